package tabular_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/latchkey-auth/latchkey/internal/tabular"
)

func readAll(file, encoding string) (records []tabular.Record, err error) {
	isKey := func(name string) bool { return strings.Contains(name, "email") }
	reader, err := tabular.Open(strings.NewReader(file), tabular.Options{Encoding: encoding, IsKey: isKey, Key: "email", List: "users"})
	for err == nil {
		var record tabular.Record
		if record, err = reader.Next(); err == nil {
			records = append(records, record)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return records, err
}

func utf16(order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
	encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
	return encoded
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean, object = "email,name\na@b.c,Zoë\n", `{"email":"a@b.c","name":"Zoë"}`
	for name, test := range map[string]struct {
		file, encoding string
		line           int
	}{
		"clean":             {clean, "", 2},
		"BOM":               {"\ufeff" + clean, "", 2},
		"UTF-16":            {utf16(unicode.LittleEndian, unicode.UseBOM, clean), "", 2},
		"unmarked UTF-16":   {utf16(unicode.LittleEndian, unicode.IgnoreBOM, clean), "", 2},
		"unmarked UTF-16B":  {utf16(unicode.BigEndian, unicode.IgnoreBOM, clean), "", 2},
		"Windows-1252":      {"email,name\r\na@b.c,Zo\xeb\r\n", "", 2},
		"named encoding":    {"email,name\ra@b.c,Zo\x91\r", "macintosh", 2},
		"semicolons":        {"sep=;\nemail;name;\n;;\n\na@b.c;Zoë;\n", "", 5},
		"tabs and a title":  {"Our \"email\" list\nemail\n\nemail\tname\na@b.c\tZoë", "", 5},
		"title like header": {"by,email\n" + clean, "", 3},
		"spaces at quotes":  {"\"email\" , \"name\" \r\n\"a@b.c\"\t,\"Zoë\"  ", "", 2},
		"array":             {"[\n\n" + object + "]", "", 3},
		"list":              {`{"meta":{"users":1},"users":[` + "\n" + object + `],"next":[1]}`, "", 2},
		"lines":             {"\n" + object + "\r\n\r\n", "", 2},
		"lone object":       {"{\n" + object[1:], "", 1},
	} {
		records, err := readAll(test.file, test.encoding)
		want := []tabular.Field{{Name: "email", Value: "a@b.c"}, {Name: "name", Value: "Zoë"}}
		if err != nil || len(records) != 1 || records[0].Line != test.line || !slices.Equal(records[0].Fields, want) {
			t.Errorf("%s: got %v, %v", name, records, err)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	long := strings.Repeat("x", tabular.MaxRecordBytes+1)
	for _, test := range [][2]string{
		{" \n", "empty"},
		{"PK\x03\x04", "workbook"},
		{"a@b.c,Ada\n", "header"},
		{"email\n\xc8\xe2\xe0\xed\n", "unclear: line 2"},
		{"email\nZoë\nZo\xeb\n", "unclear: line 3"},
		{"email,name\na,\"b\nc,d\n", "line 2: a quote is opened"},
		{"email\na\n" + long, "after line 2: .*1 MiB"},
		{"{}\n" + long, "line 2: .*1 MiB"},
		{`[{"a":"` + long + `"}]`, "1 MiB"},
		{"[{},\n{}", "line 2: .*cut off"},
		{`{"users":[{}]`, "cut off"},
		{"[{}\n{}]", "broken"},
		{"[{}]\n[{}]", "more follows"},
	} {
		if _, err := readAll(test[0], ""); !regexp.MustCompile(test[1]).MatchString(fmt.Sprint(err)) {
			t.Errorf("%.40q: got %v, want %s", test[0], err, test[1])
		}
	}
}

func TestABadRecordSparesTheNext(t *testing.T) {
	for _, file := range []string{
		"email,name\na,b,c\nd,e", "email,name\na\nd,e", "email,name\na,\"b\" \"c\"\n\"d\" ,e", "email,name\na,b\"c\nd,e", "\ufeffemail,name\na,\xeb\nd,e",
		"{\"email\":\n{\"email\":\"d\"}", `[{"email":"a"},7,{"email":"d"}]`,
	} {
		records, err := readAll(file, "")
		if n := len(records); err != nil || n < 2 || records[n-2].Problem == nil || records[n-1].Fields[0].Value != "d" {
			t.Errorf("%q: got %v, %v", file, records, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"email;a\n\"b\";c\n", `{"users":[{"a":[1]}]}`, "{\"a\":null}\n{}", "[{},{}]", "\xff\xfee\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		records, _ := readAll(file, "")
		line := 1
		for _, record := range records {
			if record.Line < line || record.Line > len(file) {
				t.Fatalf("line %d follows line %d", record.Line, line)
			}
			line = record.Line
			if slices.ContainsFunc(record.Fields, func(field tabular.Field) bool { return !utf8.ValidString(field.Value) }) {
				t.Fatalf("not UTF-8: %#v", record.Fields)
			}
		}
	})
}

func FuzzRoundTrip(f *testing.F) {
	for _, seed := range []string{"=x", "'x", "'=x", "''=x", "+14155550123", "-1", "@a", "\t=x", " =x", "a;=x", `a;"=x`, "a\n'+b", "＝x", `"`, `a" ,"  b`} {
		f.Add(seed)
	}
	formula := regexp.MustCompile(`(?m)(^k,|^|[;\t])[ "]*[=+\-@＝]`)
	f.Fuzz(func(t *testing.T, value string) {
		if !utf8.ValidString(value) || strings.Contains(value, "\r") { // CSV folds CRLF
			t.Skip()
		}
		for _, format := range []tabular.Format{tabular.CSV, tabular.JSON, tabular.JSONLines} {
			var file bytes.Buffer
			writer := tabular.NewWriter(&file, format, []string{"email", "name"})
			if err := errors.Join(writer.Write("k", value), writer.Close()); err != nil {
				t.Fatal(err)
			}
			records, err := readAll(file.String(), "")
			if err != nil || len(records) != 1 || records[0].Fields[1].Value != value || format == tabular.CSV && formula.Match(file.Bytes()) {
				t.Fatalf("%q as %q came back as %v, %v", value, file.String(), records, err)
			}
		}
	})
}
