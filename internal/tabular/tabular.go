// Package tabular streams records from CSV, JSON and JSON Lines files as people
// and spreadsheets save them, and writes files that read back exactly.
//
// No error quotes a file's content, which may be secret.
package tabular

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
)

// MaxRecordBytes is the size of the largest record, in UTF-8.
const MaxRecordBytes = 1 << 20

// Format is a way of writing records, named as its file extension.
type Format string

// The formats.
const (
	CSV       Format = "csv"
	JSON      Format = "json"
	JSONLines Format = "jsonl"
)

var (
	errTooLong  = errors.New("the record is over 1 MiB; is a closing quote missing?")
	errEncoding = errors.New("the record is not valid UTF-8")

	startsArray = regexp.MustCompile(`^\s*\[\s*[{\]]`)
)

// Position is where a record starts.
type Position struct {
	Line int
	// Item counts the records of a JSON document, which may share a line. It is 0 in other formats.
	Item int
}

func (p Position) String() string {
	if p.Item == 0 {
		return fmt.Sprintf("line %d", p.Line)
	}
	return fmt.Sprintf("line %d (record %d)", p.Line, p.Item)
}

// Field is a named value. A JSON null is empty, and a JSON value other than a
// string is its JSON text.
type Field struct {
	Name, Value string
	// Nested marks a JSON object or array.
	Nested bool
}

// Record is a row or an object.
type Record struct {
	Position
	Fields []Field
	// Problem says why this record cannot be read. The next ones still can.
	Problem error
	// Guesses are what the fields of a malformed CSV row may be, the likelier first.
	Guesses []Field
}

// Options say what to look for in a file.
type Options struct {
	// Encoding is a name such as windows-1250, or empty to detect it. A byte-order mark wins.
	Encoding string
	// IsKey recognizes the column that marks a CSV file's header, and Key is its name in errors.
	IsKey func(name string) bool
	Key   string
	// IsKnown, if set, recognizes every column that the caller reads. That tells a header from a title.
	IsKnown func(name string) bool
	// List is the member of a JSON object that holds the records.
	List string
}

// Reader reads the records of a file.
type Reader struct {
	Format Format
	// Notes say what was assumed or passed over.
	Notes []string
	next  func() (Record, error)
}

// Open reads a file from its start, and tells its format by its content.
func Open(file io.ReadSeeker, options Options) (*Reader, error) {
	r := &Reader{}
	decoded, err := r.decode(file, options.Encoding)
	if err != nil {
		return nil, err
	}
	text := bufio.NewReaderSize(decoded, MaxRecordBytes)
	head, err := text.Peek(MaxRecordBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.Contains(head, []byte("\r")) && !bytes.Contains(head, []byte("\r\n")) && bytes.Count(head, []byte("\r")) > bytes.Count(head, []byte("\n")) {
		head = bytes.ReplaceAll(head, []byte("\r"), []byte("\n"))
		text = bufio.NewReaderSize(macLines{text}, MaxRecordBytes)
	}
	switch start := bytes.TrimSpace(head); {
	case len(start) == 0:
		return nil, errors.New("the file is empty")
	case start[0] == '{' || startsArray.Match(start):
		return r, r.openJSON(text, start, options.List)
	default:
		return r, r.openCSV(text, head, options)
	}
}

// Next returns the next record that is not blank, or [io.EOF]. Any other error
// means that the rest of the file cannot be read.
func (r *Reader) Next() (Record, error) { return r.next() }

// macLines reads a file whose lines end in a carriage return alone.
type macLines struct{ io.Reader }

func (m macLines) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	for i, b := range p[:n] {
		if b == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// rationed keeps a parser from buffering a record without end.
type rationed struct {
	io.Reader
	// limit is the offset up to which the parser may read.
	offset, limit int64
}

func (r *rationed) allowRecordAt(offset int64) { r.limit = offset + MaxRecordBytes }

func (r *rationed) Read(p []byte) (int, error) {
	if r.offset >= r.limit {
		return 0, errTooLong
	}
	n, err := r.Reader.Read(p[:min(int64(len(p)), r.limit-r.offset)])
	r.offset += int64(n)
	return n, err
}
