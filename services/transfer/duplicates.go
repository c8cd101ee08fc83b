package transfer

import (
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/latchkey-auth/latchkey/internal/tabular"
	"github.com/latchkey-auth/latchkey/models"
)

// key is a value that only one user may have.
type key struct{ column, value string }

func (i identity) key() key { return key{"identity", i.Issuer + "\x00" + i.Subject} }

func (k key) String() string {
	switch k.column {
	case "identity":
		return "the outside id"
	case "username":
		return "username" // a misplaced cell could have put anything there
	}
	return k.column + " " + k.value
}

func keysOf(user *models.User, identities []identity) []key {
	keys := make([]key, 0, 4+len(identities))
	if user.ID != 0 {
		keys = append(keys, key{"id", strconv.FormatInt(user.ID, 10)})
	}
	for _, k := range []key{{"email", string(user.Email)}, {"username", string(user.UsernameKey)}, {"phone_number", string(user.PhoneNumber)}} {
		if k.value != "" {
			keys = append(keys, k)
		}
	}
	for _, linked := range identities {
		keys = append(keys, linked.key())
	}
	return keys
}

// duplicates finds the keys that a file repeats, in four bytes a key. The first
// pass notes a short hash of each, and the second tracks only those seen twice.
type duplicates struct {
	seed    maphash.Seed
	hashes  []uint32
	claimed map[uint64]tabular.Position
	// recent is what was claimed since the last settle.
	recent []uint64
}

func newDuplicates() *duplicates {
	return &duplicates{seed: maphash.MakeSeed(), claimed: map[uint64]tabular.Position{}}
}

func (d *duplicates) hash(k key) (long uint64, short uint32) {
	long = maphash.Comparable(d.seed, k)
	return long, uint32(long >> 32)
}

func (d *duplicates) see(k key) {
	_, short := d.hash(k)
	d.hashes = append(d.hashes, short)
}

// endSurvey forgets the hashes that were seen once.
func (d *duplicates) endSurvey() {
	slices.Sort(d.hashes)
	var repeated []uint32
	for i := 1; i < len(d.hashes); i++ {
		if d.hashes[i] == d.hashes[i-1] {
			repeated = append(repeated, d.hashes[i])
		}
	}
	d.hashes = slices.Compact(repeated)
}

func (d *duplicates) claimant(k key) (tabular.Position, bool) {
	long, _ := d.hash(k)
	at, ok := d.claimed[long]
	return at, ok
}

func (d *duplicates) claim(k key, at tabular.Position) {
	long, short := d.hash(k)
	if _, repeated := slices.BinarySearch(d.hashes, short); repeated {
		d.claimed[long] = at
		d.recent = append(d.recent, long)
	}
}

func (d *duplicates) settle() { d.recent = d.recent[:0] }

// undo takes back the claims of a batch that must be judged again.
func (d *duplicates) undo() {
	for _, long := range d.recent {
		delete(d.claimed, long)
	}
	d.settle()
}
