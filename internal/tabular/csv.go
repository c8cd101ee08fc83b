package tabular

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const maxHeaderLine = 20

func newCSVReader(text io.Reader, delimiter rune) *csv.Reader {
	rows := csv.NewReader(text)
	rows.Comma, rows.FieldsPerRecord, rows.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	return rows
}

type header struct {
	names     []string
	delimiter rune
	// linesAbove and offset say where it starts.
	linesAbove, offset int
}

// findHeader takes the widest line that names the key column, since a title may name it too.
func findHeader(head []byte, isKey func(string) bool) (best header) {
	var above, offset, tried, widest int
	for line := range bytes.Lines(head) {
		if len(bytes.Trim(line, ",;|\t\r\n ")) > 0 {
			if tried++; tried > maxHeaderLine || widest > 1 {
				break
			}
			for _, delimiter := range ",;\t|" {
				names, err := newCSVReader(bytes.NewReader(line), delimiter).Read()
				width := len(slices.DeleteFunc(slices.Clone(names), isBlank))
				if err == nil && width > widest && slices.ContainsFunc(names, isKey) {
					best, widest = header{names, delimiter, above, offset}, width
				}
			}
		}
		above, offset = above+1, offset+len(line)
	}
	return best
}

func isBlank(cell string) bool { return strings.TrimSpace(cell) == "" }

func allBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isBlank(cell) })
}

func (r *Reader) openCSV(text io.Reader, head []byte, options Options) error {
	found := findHeader(head, options.IsKey)
	if found.names == nil {
		return fmt.Errorf("the file is not JSON, and none of its first %d lines is a CSV header with a column %s", maxHeaderLine, options.Key)
	}
	if len(bytes.Trim(head[:found.offset], ",;|\t\r\n ")) > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("The header is on line %d; the text above it was not read.", found.linesAbove+1))
	}
	if _, err := io.CopyN(io.Discard, text, int64(found.offset)); err != nil {
		return err
	}
	input := &rationed{Reader: text, limit: MaxRecordBytes}
	table := &csvTable{header: found, input: input, rows: newCSVReader(input, found.delimiter), lastLine: found.linesAbove + 1}
	r.Format, r.next = CSV, table.next
	_, err := table.rows.Read()
	return err
}

type csvTable struct {
	header
	input    *rationed
	rows     *csv.Reader
	lastLine int
}

func (t *csvTable) next() (Record, error) {
	for {
		t.input.allowRecordAt(t.rows.InputOffset())
		cells, err := t.rows.Read()
		if broken, ok := errors.AsType[*csv.ParseError](err); ok {
			at := Position{Line: t.linesAbove + broken.StartLine}
			if broken.Line != broken.StartLine {
				return Record{}, fmt.Errorf("%s: a quote is opened and not closed", at)
			}
			return Record{Position: at, Problem: errors.New(`a quote is out of place; put the cell in quotes and write each " inside it twice`)}, nil
		}
		if errors.Is(err, errTooLong) {
			return Record{}, fmt.Errorf("after line %d: %w", t.lastLine, err)
		}
		if err != nil {
			return Record{}, err
		}
		line, _ := t.rows.FieldPos(0)
		if t.lastLine = t.linesAbove + line; !allBlank(cells) && !slices.Equal(cells, []string{"\x1a"}) { // DOS's end-of-file mark
			record := Record{Position: Position{Line: t.lastLine}}
			record.Fields, record.Problem = t.name(cells)
			return record, nil
		}
	}
}

func (t *csvTable) name(cells []string) ([]Field, error) {
	shared := min(len(cells), len(t.names))
	// A short row may have been cut off, and have lost what restricts it.
	if !allBlank(cells[shared:]) || !allBlank(t.names[shared:]) {
		return nil, fmt.Errorf("the row has %d cells and the header %d; a cell that holds %q needs quotes, and an empty one its separator",
			len(cells), len(t.names), t.delimiter)
	}
	fields := make([]Field, 0, shared)
	for i, cell := range cells[:shared] {
		switch {
		case !utf8.ValidString(cell):
			return nil, errEncoding
		case !isBlank(t.names[i]):
			fields = append(fields, Field{t.names[i], unguard(cell)})
		case !isBlank(cell):
			fields = append(fields, Field{fmt.Sprintf("(column %d)", i+1), cell})
		}
	}
	return fields, nil
}
