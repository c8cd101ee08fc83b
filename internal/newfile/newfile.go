// Package newfile writes a private file that appears whole or not at all.
package newfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write has fill write a draft that only its owner can read, syncs it and names
// it path. It replaces nothing: a path that is taken gives [fs.ErrExist].
func Write(path string, fill func(draft *os.File) error) error {
	if err := absent(path); err != nil {
		return err
	}
	dir := filepath.Dir(path)
	draft, err := os.CreateTemp(dir, ".latchkey-draft-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if err := errors.Join(fill(draft), draft.Sync(), draft.Close()); err != nil {
		return fmt.Errorf("nothing was written to %s: %w", path, err)
	}
	if os.Link(draft.Name(), path) != nil {
		// The name was taken meanwhile, or the file system has no hard links.
		if err := absent(path); err != nil {
			return err
		}
		if err := os.Rename(draft.Name(), path); err != nil {
			return err
		}
	}
	if folder, err := os.Open(dir); err == nil { //nolint:gosec // the operator names the path
		_ = folder.Sync() // Windows cannot sync a directory
		return folder.Close()
	}
	return nil
}

func absent(path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	return nil
}
