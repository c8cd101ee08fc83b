package password

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha1" //nolint:gosec // the range API is keyed by it; nothing is stored
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"
)

const (
	breachTimeout = 2 * time.Second
	prefixLength  = 5
	maxRangeSize  = 1 << 20
)

var errNotARange = errors.New("the answer is not a list of hash suffixes")

// IsBreached asks a range API in the manner of Pwned Passwords, which learns only
// the first five hex digits of the password's SHA-1. No error holds even those.
func IsBreached(ctx context.Context, rangeURL, password string) (bool, error) {
	digest := fmt.Sprintf("%X", sha1.Sum([]byte(norm.NFC.String(password)))) //nolint:gosec // as at the import
	ctx, cancel := context.WithTimeout(ctx, breachTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(rangeURL, "/")+"/"+digest[:prefixLength], nil)
	if err != nil {
		return false, withoutURL(err)
	}
	request.Header.Set("User-Agent", "Latchkey")
	request.Header.Set("Add-Padding", "true") // or the answer's size would tell an onlooker the prefix
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		return false, withoutURL(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return false, fmt.Errorf("the answer has status %d", response.StatusCode)
	}
	return lists(io.LimitReader(response.Body, maxRangeSize), digest[prefixLength:])
}

// lists reads lines of SUFFIX:COUNT. Those with a count of 0 are padding.
func lists(answer io.Reader, wanted string) (found bool, err error) {
	words := bufio.NewScanner(answer)
	words.Split(bufio.ScanWords)
	err = errNotARange // no range is empty
	for words.Scan() {
		err = nil
		suffix, count, ok := strings.Cut(words.Text(), ":")
		if !ok || len(suffix) != len(wanted) {
			return found, errNotARange
		}
		found = found || strings.EqualFold(suffix, wanted) && count != "0"
	}
	return found, cmp.Or(words.Err(), err)
}

func withoutURL(err error) error {
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return failed.Err
	}
	return err
}
