package tabular

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

var (
	errNotObject = errors.New("the record is not a JSON object")

	// The first line may be the broken one, so the second counts too.
	startsLines = regexp.MustCompile(`^\{.*\}[ \t\r]*(\n|$)|^\{.*\S.*\n\s*\{"`)
)

func (r *Reader) openJSON(text *bufio.Reader, head []byte, list string) error {
	wrapped := head[0] == '{' && enterList(json.NewDecoder(bytes.NewReader(head)), list)
	if !wrapped && startsLines.Match(head) {
		r.Format, r.next = JSONLines, (&jsonLines{text: text}).next
		return nil
	}
	doc := &jsonDocument{input: rationed{Reader: text, limit: MaxRecordBytes}, wrapped: wrapped, inArray: wrapped || head[0] == '['}
	doc.decoder = json.NewDecoder(io.TeeReader(&doc.input, &doc.uncounted))
	r.Format, r.next = JSON, doc.next
	if wrapped {
		enterList(doc.decoder, list)
	} else if doc.inArray {
		_, err := doc.decoder.Token()
		return err
	}
	return nil
}

// enterList reads an object up to the first item of the named array.
func enterList(decoder *json.Decoder, list string) bool {
	if _, err := decoder.Token(); err != nil {
		return false
	}
	for decoder.More() {
		key, _ := decoder.Token()
		if name, _ := key.(string); strings.EqualFold(name, list) {
			open, _ := decoder.Token()
			return open == json.Delim('[')
		}
		if decoder.Decode(new(json.RawMessage)) != nil {
			break
		}
	}
	return false
}

// jsonDocument is an array of records, or records that follow one another.
type jsonDocument struct {
	input            rationed
	decoder          *json.Decoder
	wrapped, inArray bool
	// uncounted is the input from the offset counted on, before which lie breaks line breaks.
	uncounted     bytes.Buffer
	counted       int64
	breaks, items int
}

func (d *jsonDocument) lineAt(offset int64) int {
	d.breaks += bytes.Count(d.uncounted.Next(int(offset-d.counted)), []byte("\n"))
	d.counted = offset
	return d.breaks + 1
}

func (d *jsonDocument) next() (Record, error) {
	d.input.allowRecordAt(d.decoder.InputOffset())
	var raw json.RawMessage
	var err error
	if d.decoder.More() {
		err = d.decoder.Decode(&raw)
	} else if err = d.finish(); err == nil {
		return Record{}, io.EOF
	}
	if err != nil {
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = errors.New("the JSON is cut off")
		} else if errors.As(err, new(*json.SyntaxError)) {
			err = errors.New("the JSON is broken here or in the record that follows; look for a missing or extra comma, quote or bracket")
		}
		return Record{}, fmt.Errorf("line %d: %w", d.lineAt(d.decoder.InputOffset()), err)
	}
	d.items++
	record := Record{Position: Position{Line: d.lineAt(d.decoder.InputOffset() - int64(len(raw))), Item: d.items}}
	record.Fields, record.Problem = Fields(raw)
	return record, nil
}

// finish checks that no records hide after the last one.
func (d *jsonDocument) finish() error {
	if d.inArray {
		if _, err := d.decoder.Token(); err != nil {
			return err
		}
	}
	for d.wrapped {
		key, err := d.decoder.Token()
		if d.wrapped = key != json.Delim('}'); err == nil && d.wrapped {
			err = d.decoder.Decode(new(json.RawMessage))
		}
		if err != nil {
			return err
		}
	}
	switch _, err := d.decoder.Token(); {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		return errors.New("more follows the end of the JSON document")
	default:
		return err
	}
}

type jsonLines struct {
	text *bufio.Reader
	line int
}

func (l *jsonLines) next() (Record, error) {
	for {
		l.line++
		record := Record{Position: Position{Line: l.line}}
		line, err := l.text.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			return Record{}, fmt.Errorf("%s: %w", record.Position, errTooLong)
		}
		if err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)) {
			return Record{}, err
		}
		if line = bytes.TrimSpace(line); len(line) > 0 {
			record.Fields, record.Problem = Fields(line)
			return record, nil
		}
	}
}

// Fields returns the members of a JSON object in order, repeated ones included.
func Fields(object []byte) ([]Field, error) {
	if !utf8.Valid(object) {
		return nil, errEncoding
	}
	decoder := json.NewDecoder(bytes.NewReader(object))
	if open, _ := decoder.Token(); open != json.Delim('{') || !json.Valid(object) {
		return nil, errNotObject
	}
	var fields []Field
	for decoder.More() {
		key, _ := decoder.Token()
		var value jsonText
		if err := decoder.Decode(&value); err != nil {
			return nil, errNotObject
		}
		name, _ := key.(string)
		fields = append(fields, Field{Name: name, Value: value.text, Nested: value.nested})
	}
	return fields, nil
}

type jsonText struct {
	text   string
	nested bool
}

func (t *jsonText) UnmarshalJSON(value []byte) error {
	if value[0] == '"' {
		return json.Unmarshal(value, &t.text)
	}
	if string(value) != "null" {
		t.text, t.nested = string(value), value[0] == '{' || value[0] == '['
	}
	return nil
}
