package tabular

import (
	"bytes"
	"slices"
)

const maxHeaderLine = 20

type header struct {
	names     []string
	delimiter rune
	// linesAbove and offset say where it starts.
	linesAbove, offset int
}

// findHeader takes, of the lines that name the key column, the one with the most
// known columns and then the widest, since a title may name the key too.
func findHeader(head []byte, options Options) (best header) {
	var above, offset, tried int
	var bestScore []int
	var rowsBegan bool
	for line := range bytes.Lines(head) {
		if len(bytes.Trim(line, ",;|\t\r\n ")) > 0 {
			if tried++; tried > maxHeaderLine {
				break
			}
			// A row's cells can read like names, such as "email" and "active". Its address gives it away.
			isRow := best.names != nil && bytes.ContainsRune(line, '@')
			rowsBegan = rowsBegan || isRow
			for _, delimiter := range ",;\t|" {
				names, err := newCSVReader(trimAfterQuotes(bytes.NewReader(line), delimiter), delimiter).Read()
				if isRow || err != nil || !slices.ContainsFunc(names, options.IsKey) {
					continue
				}
				score := scoreHeader(names, options.IsKnown)
				// Of two equal lines above the rows, the first is the title.
				if order := slices.Compare(score, bestScore); order > 0 || order == 0 && !rowsBegan && above > best.linesAbove {
					best, bestScore, rowsBegan = header{names, delimiter, above, offset}, score, false
				}
			}
		}
		above, offset = above+1, offset+len(line)
	}
	return best
}

func scoreHeader(names []string, isKnown func(string) bool) []int {
	var known, width int
	for _, name := range names {
		if isKnown != nil && isKnown(name) {
			known++
		}
		if !isBlank(name) {
			width++
		}
	}
	return []int{known, width}
}
