package newfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestAFailedOrOvertakenWriteLeavesNothingOfItsOwn(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	text := func(content string, outcome func() error) func(*os.File) error {
		return func(draft *os.File) error {
			_, err := draft.WriteString(content)
			return errors.Join(err, outcome())
		}
	}
	if err := Write(path, text("half", func() error { return io.ErrShortWrite })); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("a failed write gave %v", err)
	}
	overtake := func() error { return Write(path, text("winner", func() error { return nil })) }
	if err := Write(path, text("loser", overtake)); !errors.Is(err, fs.ErrExist) {
		t.Errorf("an overtaken write gave %v", err)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(content) != "winner" || len(entries) != 1 {
		t.Errorf("the file holds %q, among %v", content, entries)
	}
}
