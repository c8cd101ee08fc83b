package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/latchkey-auth/latchkey/internal/password"
)

// firebaseFlags is a Firebase project's hash parameters. A flag wins over the file.
type firebaseFlags struct{ file, signerKey, saltSeparator, rounds, memCost string }

func addFirebaseFlags(cmd *cobra.Command) *firebaseFlags {
	f, flags := &firebaseFlags{}, cmd.Flags()
	flags.StringVar(&f.file, "firebase-hash-config", "", "a file with the hash_config block from the Firebase console")
	flags.StringVar(&f.signerKey, "firebase-signer-key", "", "its base64_signer_key; warning: the process list shows it")
	flags.StringVar(&f.saltSeparator, "firebase-salt-separator", "", "its base64_salt_separator")
	flags.StringVar(&f.rounds, "firebase-rounds", "", "its rounds")
	flags.StringVar(&f.memCost, "firebase-mem-cost", "", "its mem_cost")
	return f
}

// parameters is nil if none was given. None has a default: a wrong one would
// show only when every login fails.
func (f *firebaseFlags) parameters() (*password.Firebase, error) {
	if *f == (firebaseFlags{}) {
		return nil, nil
	}
	var block []byte
	if f.file != "" {
		file, err := os.Open(f.file)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		if block, err = io.ReadAll(io.LimitReader(file, maxPipedBytes)); err != nil {
			return nil, err
		}
	}
	var missing []string
	value := func(flag, name string) string {
		found := regexp.MustCompile(name + `"?\s*:[ \t]*"?([\w+/=-]+)`).FindStringSubmatch(strings.ReplaceAll(string(block), "\x00", "")) // UTF-16 too
		if found == nil {
			found = []string{"", ""}
		}
		if flag == "" && found[1] == "" {
			missing = append(missing, name)
		}
		return cmp.Or(flag, found[1])
	}
	parameters := &password.Firebase{SignerKey: value(f.signerKey, "base64_signer_key"), SaltSeparator: value(f.saltSeparator, "base64_salt_separator")}
	parameters.Rounds, _ = strconv.Atoi(value(f.rounds, "rounds")) // 0 is refused below
	parameters.MemCost, _ = strconv.Atoi(value(f.memCost, "mem_cost"))
	if len(missing) > 0 {
		return nil, withHint(fmt.Errorf("the Firebase hash parameters lack %s", strings.Join(missing, ", ")), "give all four, by --firebase-hash-config or by their flags")
	}
	// A hash is as long as the signer key, so the key can stand in for one.
	if _, err := parameters.Encode(parameters.SignerKey, "c2FsdHNhbHQ="); err != nil {
		return nil, fmt.Errorf("with these Firebase parameters, every password hash %w", err)
	}
	return parameters, nil
}
