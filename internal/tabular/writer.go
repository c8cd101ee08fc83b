package tabular

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
)

// Writer writes records in UTF-8. No CSV cell starts a spreadsheet formula.
type Writer struct {
	format  Format
	columns []string
	out     *bufio.Writer // keeps its first error for the next write and for Close
	table   *csv.Writer
	written bool
}

// NewWriter starts a file. Column names must need no escaping in JSON.
func NewWriter(out io.Writer, format Format, columns []string) *Writer {
	w := &Writer{format: format, columns: columns, out: bufio.NewWriterSize(out, 64<<10)}
	switch format {
	case CSV:
		_, _ = w.out.WriteString("\ufeff") // or Excel reads the file in a legacy code page
		w.table = csv.NewWriter(w.out)
		_ = w.table.Write(columns)
	case JSON:
		_, _ = w.out.WriteString("[\n")
	}
	return w
}

// Write adds a record with a value for each column. In CSV, nil is an empty
// cell, and a value other than a string is written as JSON.
func (w *Writer) Write(values ...any) error {
	if w.format == CSV {
		return w.writeRow(values)
	}
	var line []byte
	if w.format == JSON && w.written {
		line = append(line, ",\n"...)
	}
	separator := "{"
	for i, value := range values {
		encoded, err := json.Marshal(value)
		if err != nil {
			return err
		}
		line = append(append(line, separator+`"`+w.columns[i]+`":`...), encoded...)
		separator = ","
	}
	if line = append(line, '}'); w.format == JSONLines {
		line = append(line, '\n')
	}
	w.written = true
	_, err := w.out.Write(line)
	return err
}

func (w *Writer) writeRow(values []any) error {
	cells := make([]string, len(values))
	for i, value := range values {
		cell, isText := value.(string)
		if !isText && value != nil {
			encoded, err := json.Marshal(value)
			if err != nil {
				return err
			}
			cell = string(encoded)
		}
		cells[i] = guard(cell)
	}
	return w.table.Write(cells)
}

// Close ends the file and writes what is buffered.
func (w *Writer) Close() error {
	switch w.format {
	case CSV:
		w.table.Flush()
	case JSON:
		_, _ = w.out.WriteString("\n]\n")
	}
	return w.out.Flush()
}
