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

var errQuote = errors.New(`a quote is out of place; put the cell in quotes and write each " inside it twice`)

func newCSVReader(text io.Reader, delimiter rune) *csv.Reader {
	rows := csv.NewReader(text)
	rows.Comma, rows.FieldsPerRecord, rows.TrimLeadingSpace = delimiter, -1, delimiter != '\t'
	return rows
}

func isBlank(cell string) bool { return strings.TrimSpace(cell) == "" }

func allBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isBlank(cell) })
}

func (r *Reader) openCSV(text io.Reader, head []byte, options Options) error {
	found := findHeader(head, options)
	if found.names == nil {
		return fmt.Errorf("the file is not JSON, and none of its first %d lines is a CSV header with a column %s", maxHeaderLine, options.Key)
	}
	if len(bytes.Trim(head[:found.offset], ",;|\t\r\n ")) > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("The header is on line %d; the text above it was not read.", found.linesAbove+1))
	}
	if _, err := io.CopyN(io.Discard, text, int64(found.offset)); err != nil {
		return err
	}
	input := &rationed{Reader: trimAfterQuotes(text, found.delimiter), limit: MaxRecordBytes}
	table := &csvTable{header: found, input: input, lastLine: found.linesAbove + 1}
	table.rows = newCSVReader(io.TeeReader(input, &table.unread), found.delimiter)
	r.Format, r.next = CSV, table.next
	_, _, err := table.read()
	return err
}

type csvTable struct {
	header
	input    *rationed
	rows     *csv.Reader
	lastLine int
	// unread is the input that rows has buffered and not yet returned.
	unread bytes.Buffer
}

// read also returns the row's text, which is valid until the next call.
func (t *csvTable) read() (cells []string, text []byte, err error) {
	start := t.rows.InputOffset()
	t.input.allowRecordAt(start)
	cells, err = t.rows.Read()
	return cells, t.unread.Next(int(t.rows.InputOffset() - start)), err
}

func (t *csvTable) next() (Record, error) {
	for {
		cells, text, err := t.read()
		if broken, ok := errors.AsType[*csv.ParseError](err); ok {
			at := Position{Line: t.linesAbove + broken.StartLine}
			if broken.Line != broken.StartLine {
				return Record{}, fmt.Errorf("%s: a quote is opened and not closed", at)
			}
			cells = strings.Split(strings.ReplaceAll(string(text), `"`, ""), string(t.delimiter))
			return Record{Position: at, Problem: errQuote, Guesses: t.guess(cells)}, nil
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
			if record.Fields, record.Problem = t.name(cells); record.Problem != nil {
				record.Guesses = t.guess(cells)
			}
			return record, nil
		}
	}
}

// guess counts each column from both ends of a malformed row, the nearer end first.
func (t *csvTable) guess(cells []string) (fields []Field) {
	for i, name := range t.names {
		places := []int{i, i + len(cells) - len(t.names)}
		if i == 0 {
			places = places[:1]
		} else if 2*i >= len(t.names) {
			slices.Reverse(places)
		}
		for _, place := range places {
			if place >= 0 && place < len(cells) {
				fields = append(fields, Field{Name: name, Value: cells[place]})
			}
		}
	}
	return fields
}

func (t *csvTable) name(cells []string) ([]Field, error) {
	shared := min(len(cells), len(t.names))
	// A short row may have been cut off, and have lost what restricts it.
	if !allBlank(cells[shared:]) || !allBlank(t.names[shared:]) {
		return nil, fmt.Errorf("the row's count of cells is %d and the header's, on line %d, is %d; a cell that holds %q needs quotes, and an empty one its separator",
			len(cells), t.linesAbove+1, len(t.names), t.delimiter)
	}
	fields := make([]Field, 0, shared)
	for i, cell := range cells[:shared] {
		switch {
		case !utf8.ValidString(cell):
			return nil, errEncoding
		case !isBlank(t.names[i]):
			fields = append(fields, Field{Name: t.names[i], Value: unguard(cell)})
		case !isBlank(cell):
			fields = append(fields, Field{Name: fmt.Sprintf("(column %d)", i+1), Value: cell})
		}
	}
	return fields, nil
}
