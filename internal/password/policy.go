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
	// So many digits or signs after a guessable word leave it guessable.
	shortSuffix = 5
	// Nothing longer than this is on anybody's list of guesses.
	longestGuess = 24
)

var (
	errLength   = errors.New("must have 8 to 1024 characters")
	errEncoding = errors.New("must be UTF-8 text")
	errCommon   = errors.New("is too common")
	errContext  = errors.New("is too close to the username, the email address or the name of this service")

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

// CheckContext refuses, in the manner of [Check], a password that is one of the
// words, alone or with a few digits or signs after it. Case and spaces are ignored.
func CheckContext(password string, words ...string) error {
	password = squeeze(password)
	for _, word := range words {
		word = squeeze(word)
		suffix, found := strings.CutPrefix(password, word)
		if found && word != "" && utf8.RuneCountInString(suffix) <= shortSuffix && !strings.ContainsFunc(suffix, unicode.IsLetter) {
			return errContext
		}
	}
	return nil
}

func squeeze(text string) string {
	return strings.ToLower(norm.NFC.String(strings.Join(strings.Fields(text), "")))
}

func isCommon(password string) bool {
	common := frequency.FrequencyLists["passwords"]
	stem := strings.TrimRightFunc(password, func(r rune) bool { return !unicode.IsLetter(r) })
	// The first place at which a string recurs in itself doubled is its period.
	unit := password[:strings.Index((password + password)[1:], password)+1]
	return slices.Contains(common, password) ||
		len(password)-len(stem) <= shortSuffix && slices.Contains(common[:commonStems], stem) ||
		utf8.RuneCountInString(unit) <= 4 || slices.Contains(common, unit) ||
		slices.ContainsFunc(runs, func(run string) bool { return strings.Contains(run, password) })
}
