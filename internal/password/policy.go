package password

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn/frequency"
	"golang.org/x/text/unicode/norm"
)

const (
	minLength = 8
	maxLength = 1024
	// A word this high on the list stays common with digits or signs after it.
	commonStems = 100
	// Nothing longer than this is on anybody's list of guesses.
	longestGuess = 24
)

var (
	errLength   = errors.New("must have 8 to 1024 characters")
	errEncoding = errors.New("must be UTF-8 text")
	errCommon   = errors.New("is too common")

	runs = []string{"01234567890123456789", "98765432109876543210", "abcdefghijklmnopqrstuvwxyz", "qwertyuiopasdfghjklzxcvbnm"}
)

// Check says why a new password is refused, continuing a sentence that starts
// with the field's name.
func Check(password string) error {
	password = norm.NFC.String(password)
	length := utf8.RuneCountInString(password)
	switch {
	case !utf8.ValidString(password): // a form can carry such bytes, but no JSON login could repeat them
		return errEncoding
	case length < minLength || length > maxLength:
		return errLength
	case length <= longestGuess && isCommon(strings.ToLower(password)):
		return errCommon
	}
	return nil
}

func isCommon(password string) bool {
	common := frequency.FrequencyLists["passwords"]
	stem := strings.TrimRightFunc(password, func(r rune) bool { return !unicode.IsLetter(r) })
	// The first place at which a string recurs in itself doubled is its period.
	unit := password[:strings.Index((password + password)[1:], password)+1]
	return slices.Contains(common, password) ||
		len(password)-len(stem) <= 5 && slices.Contains(common[:commonStems], stem) ||
		utf8.RuneCountInString(unit) <= 4 || slices.Contains(common, unit) ||
		slices.ContainsFunc(runs, func(run string) bool { return strings.Contains(run, password) })
}
