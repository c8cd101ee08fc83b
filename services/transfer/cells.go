package transfer

import (
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey-auth/latchkey/models"
)

var (
	errBool  = errors.New("must be true or false, yes or no, or 1 or 0")
	errTime  = errors.New("must be a time such as 2024-01-31 09:30:00, year first, or a Unix time")
	errCount = errors.New("must be a whole number")
	errJSON  = errors.New("must be JSON of the shape that an export has")

	unixTime   = regexp.MustCompile(`^\d{9,13}$`)
	writtenOut = regexp.MustCompile(`^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d?:\d\d)(:\d\d(?:\.\d+)?)? ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?)?$`)
)

func parseBool(cell string) (bool, error) {
	switch strings.ToLower(cell) {
	case "true", "t", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero":
		return true, nil
	case "false", "f", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso":
		return false, nil
	}
	return false, errBool
}

func parseCount(cell string) (int64, error) {
	count, err := strconv.ParseInt(cell, 10, 54)
	if err != nil || count < 0 {
		return 0, errCount
	}
	return count, nil
}

// parseTime takes a time without a zone as UTC. It refuses 01/02/2024, which is two dates.
func parseTime(cell string) (*time.Time, error) {
	at, err := time.Parse(time.RFC3339, cell)
	if err != nil && unixTime.MatchString(cell) {
		var number int64
		number, err = strconv.ParseInt(cell, 10, 64)
		if at = time.UnixMilli(number); len(cell) <= 10 {
			at = time.Unix(number, 0)
		}
	} else if err != nil {
		part := writtenOut.FindStringSubmatch(cell)
		if part == nil {
			return nil, errTime
		}
		for i, missing := range map[int]string{4: "00:00", 5: ":00", 6: "+00", 7: "00"} {
			if part[i] == "" {
				part[i] = missing
			}
		}
		at, err = time.Parse("20060102 15:04:05-0700", part[1]+part[2]+part[3]+" "+strings.Join(part[4:], ""))
	}
	if at = at.UTC().Truncate(time.Microsecond); err != nil || !inCalendar(at) {
		return nil, errTime
	}
	return &at, nil
}

// inCalendar reports whether both databases and JSON can hold the time.
func inCalendar(at time.Time) bool { return at.UTC().Year() >= 1 && at.UTC().Year() <= 9999 }

func parseJSON[T any](cell string) (value T, err error) {
	decoder := json.NewDecoder(strings.NewReader(cell))
	decoder.UseNumber()
	if decoder.Decode(&value) != nil || decoder.InputOffset() != int64(len(cell)) {
		return value, errJSON
	}
	return value, nil
}

func parseObject(cell string) (models.Object, error) {
	object, err := parseJSON[models.Object](cell)
	if err != nil {
		return nil, errors.New("must be a JSON object")
	}
	return object, nil
}
