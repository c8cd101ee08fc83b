package tabular

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrUnknownEncoding means that the caller must name the file's encoding.
var ErrUnknownEncoding = errors.New("the encoding is unclear")

// UTF-8 is passed on unchanged, since decoding would hide its bad bytes.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf\xef\xbb\xbf", encoding.Nop},
	{"\xef\xbb\xbf", encoding.Nop},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var notText = map[string]string{
	"PK\x03\x04":       "a workbook or a ZIP archive; save it as CSV, or unpack it",
	"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
	"\x1f\x8b":         "compressed with gzip; unpack it",
}

func (r *Reader) decode(file io.ReadSeeker, name string) (io.Reader, error) {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.LimitReader(file, 512))
	if err != nil {
		return nil, err
	}
	from := func(offset int, found encoding.Encoding) (io.Reader, error) {
		_, err := file.Seek(int64(offset), io.SeekStart)
		return found.NewDecoder().Reader(file), err
	}
	for magic, kind := range notText {
		if bytes.HasPrefix(head, []byte(magic)) {
			return nil, errors.New("the file is " + kind)
		}
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			return from(len(bom.mark), bom.encoding)
		}
	}
	if name != "" {
		named, err := byName(name)
		if err != nil {
			return nil, err
		}
		return from(0, named)
	}
	if bytes.Count(head, []byte{0}) > len(head)/4 {
		return from(0, unicode.UTF16(bytes.IndexByte(head, 0)%2 == 1, unicode.IgnoreBOM)) // true is little-endian
	}
	guessed, err := r.guess(io.MultiReader(bytes.NewReader(head), file))
	if err != nil {
		return nil, err
	}
	return from(0, guessed)
}

func byName(name string) (encoding.Encoding, error) {
	if dos, ok := map[string]encoding.Encoding{"cp437": charmap.CodePage437, "cp850": charmap.CodePage850}[strings.ToLower(name)]; ok {
		return dos, nil
	}
	named, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("%w: none is called %q", ErrUnknownEncoding, name)
	}
	if named == unicode.UTF8 {
		return encoding.Nop, nil
	}
	return named, nil
}

// guess reads the whole file, whose first accent may be on its last line. Text
// that is not UTF-8 passes for Windows-1252 only if it looks Western European.
func (r *Reader) guess(file io.Reader) (encoding.Encoding, error) {
	const longestAccentRun = 3
	text := bufio.NewReaderSize(file, 64<<10)
	var firstLegacy, run int
	var sawUTF8, foreign bool
	for line := 1; ; {
		char, size, err := text.ReadRune()
		switch {
		case errors.Is(err, io.EOF) && firstLegacy == 0:
			return encoding.Nop, nil
		case errors.Is(err, io.EOF):
			r.Notes = append(r.Notes, fmt.Sprintf("The file is not UTF-8 (see line %d) and was read as Windows-1252.", firstLegacy))
			return charmap.Windows1252, nil
		case err != nil:
			return nil, err
		case char < utf8.RuneSelf:
			if run = 0; char == '\n' {
				line++
			}
			continue
		case size > 1:
			sawUTF8 = true
		default:
			if run++; firstLegacy == 0 {
				firstLegacy = line
			}
			_ = text.UnreadRune() // neither call can fail after a read
			b, _ := text.ReadByte()
			foreign = run > longestAccentRun || strings.ContainsRune("\ufffdƒ„†‡ˆ‰‚¥³¹", charmap.Windows1252.DecodeByte(b))
		}
		if foreign || sawUTF8 && firstLegacy != 0 {
			return nil, fmt.Errorf("%w: line %d is not UTF-8, and the file does not look like Windows-1252", ErrUnknownEncoding, firstLegacy)
		}
	}
}
