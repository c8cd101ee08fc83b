// Package identifier reduces what people type to the one form that is stored
// and compared, so that both databases agree on who is who.
//
// The three kinds cannot be confused: an email address has an @, a username has
// a letter and no @, and a phone number has neither. Errors continue a sentence
// that starts with the field's name.
package identifier

import (
	"errors"
	"net/mail"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nyaruka/phonenumbers"
	"golang.org/x/net/idna"
	"golang.org/x/text/cases"
	"golang.org/x/text/secure/precis"
	"golang.org/x/text/unicode/norm"
)

// Kind is a sort of identifier, named as in AUTHENTICATION_METHODS.
type Kind string

// The kinds of identifier.
const (
	KindUsername Kind = "username"
	KindEmail    Kind = "email"
	KindPhone    Kind = "phone_number"
)

const (
	maxEmailBytes     = 254
	maxLocalPartBytes = 64
	maxUsernameLength = 64
)

var (
	errEmail    = errors.New("must be an email address such as ada@example.com")
	errDomain   = errors.New("must be a domain such as example.com")
	errUsername = errors.New("must be up to 64 letters, digits and . _ - +, with at least one letter")
	errPhone    = errors.New("must be a phone number such as +14155550123")

	dnsNames = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.VerifyDNSLength(true))
)

// Identifier is a login name in its compared form.
type Identifier struct {
	// Kind is empty for text that cannot name an account.
	Kind  Kind
	Value string
}

// Parse tells which of the allowed kinds a login name is.
func Parse(typed string, allowed []string, phoneRegion string) Identifier {
	key := UsernameKey(typed)
	parsed, err := Identifier{KindUsername, key}, error(nil)
	switch {
	case strings.Contains(key, "@"):
		parsed.Kind = KindEmail
		parsed.Value, err = Email(typed)
	case !strings.ContainsFunc(key, unicode.IsLetter) && slices.Contains(allowed, string(KindPhone)):
		parsed.Kind = KindPhone
		parsed.Value, err = Phone(typed, phoneRegion)
	}
	if err != nil || !IsText(typed) || !slices.Contains(allowed, string(parsed.Kind)) {
		return Identifier{Value: key}
	}
	return parsed
}

// Email returns an address in lower case, with its domain in ASCII.
func Email(typed string) (string, error) {
	local, domain, _ := strings.Cut(norm.NFC.String(strings.ToLower(Trim(typed))), "@")
	domain, err := Domain(domain)
	if err != nil || !IsText(typed) || len(local) > maxLocalPartBytes || strings.ContainsFunc(local, isInvisible) {
		return "", errEmail
	}
	address := local + "@" + domain
	// Parsing must change nothing, which rules out display names, comments and quoting.
	if parsed, err := mail.ParseAddress(address); err != nil || parsed.Address != address || len(address) > maxEmailBytes {
		return "", errEmail
	}
	return address, nil
}

// Domain returns a mail domain in lower-case ASCII.
func Domain(typed string) (string, error) {
	domain, err := dnsNames.ToASCII(typed)
	if err != nil || !strings.Contains(domain, ".") || strings.HasSuffix(domain, ".") {
		return "", errDomain
	}
	return domain, nil
}

// Username checks a new username and returns it as it will be shown.
func Username(typed string) (string, error) {
	name, err := precis.UsernameCasePreserved.String(Trim(typed))
	forbidden := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("._-+", r)
	}
	if err != nil || utf8.RuneCountInString(name) > maxUsernameLength ||
		strings.ContainsFunc(name, forbidden) || !strings.ContainsFunc(name, unicode.IsLetter) {
		return "", errUsername
	}
	return name, nil
}

// UsernameKey is the form in which usernames are compared.
func UsernameKey(typed string) string {
	return norm.NFKC.String(cases.Fold().String(norm.NFKC.String(Trim(typed))))
}

// Phone returns a number in E.164. One without a country code is read as
// dialled in region.
func Phone(typed, region string) (string, error) {
	number, err := phonenumbers.Parse(Trim(typed), region)
	// The library skips what it cannot read, even the marks of the other kinds.
	otherKind := strings.ContainsFunc(UsernameKey(typed), func(r rune) bool { return r == '@' || unicode.IsLetter(r) })
	if err != nil || otherKind || !IsText(typed) || number.GetExtension() != "" ||
		phonenumbers.IsPossibleNumberWithReason(number) != phonenumbers.IS_POSSIBLE {
		return "", errPhone
	}
	return phonenumbers.Format(number, phonenumbers.E164), nil
}
