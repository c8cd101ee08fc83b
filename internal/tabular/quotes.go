package tabular

import "io"

type cellState int

const (
	beforeCell cellState = iota
	inBareCell
	inQuotes
	afterQuote
	afterQuoteAndSpace
	inBrokenLine
)

// quoteTrimmer drops the spaces between a closing quote and the end of its
// cell, which encoding/csv refuses.
type quoteTrimmer struct {
	io.Reader
	delimiter rune
	state     cellState
}

func trimAfterQuotes(text io.Reader, delimiter rune) io.Reader {
	return &quoteTrimmer{Reader: text, delimiter: delimiter}
}

func (q *quoteTrimmer) Read(p []byte) (kept int, err error) {
	for kept == 0 && err == nil && len(p) > 0 {
		var n int
		n, err = q.Reader.Read(p)
		for _, b := range p[:n] {
			before := q.state
			if q.state = q.after(b); q.state == afterQuoteAndSpace {
				continue
			}
			if before == afterQuoteAndSpace && q.state == inBrokenLine {
				b = ' ' // or "a" "b" would pass for one cell with a quote in it
			}
			p[kept] = b
			kept++
		}
	}
	return kept, err
}

func (q *quoteTrimmer) after(b byte) cellState {
	isSpace, closed := b == ' ' || b == '\t', q.state == afterQuote || q.state == afterQuoteAndSpace
	switch {
	case q.state == inQuotes && b == '"':
		return afterQuote
	case q.state == inQuotes, q.state == inBrokenLine && b != '\n':
		return q.state
	case b == '\n', rune(b) == q.delimiter:
		return beforeCell
	case b == '"' && (q.state == beforeCell || q.state == afterQuote):
		return inQuotes
	case closed && isSpace:
		return afterQuoteAndSpace
	case closed && b == '\r':
		return inBareCell
	case closed, b == '"':
		return inBrokenLine
	case q.state == beforeCell && isSpace && q.delimiter != '\t':
		return beforeCell
	}
	return inBareCell
}
