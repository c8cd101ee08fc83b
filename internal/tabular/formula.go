package tabular

import (
	"regexp"
	"strings"
)

// A formula may also start after a semicolon, tab or line break, where a
// spreadsheet that expects another separator begins a cell. Apostrophes already
// before one get one more, which makes the guard reversible.
const (
	cellStart = `(^|[;\t\r\n])`
	formula   = `('*[ "]*[=+\-@＝＋－＠])`
)

var (
	unguarded = regexp.MustCompile(cellStart + formula)
	guarded   = regexp.MustCompile(cellStart + `'` + formula)
)

// guard makes a spreadsheet show the cell as text.
func guard(cell string) string { return unguarded.ReplaceAllString(cell, "$1'$2") }

func unguard(cell string) string {
	if !strings.Contains(cell, "'") {
		return cell
	}
	return guarded.ReplaceAllString(cell, "$1$2")
}
