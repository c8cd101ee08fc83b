package database

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Backup copies the SQLite database at source, as of one instant, to a new file
// that only its owner can read. Writers do not wait for it. The target appears
// whole or not at all, and an existing one gives [fs.ErrExist].
func Backup(ctx context.Context, source, target string) error {
	target, err := filepath.Abs(target) // SQLite would read "file:x" as a URI
	if err != nil {
		return err
	}
	if err := absent(target); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(target), ".latchkey-backup-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	err = vacuumInto(ctx, source, draft.Name())
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return publish(draft.Name(), target)
}

func vacuumInto(ctx context.Context, source, target string) error {
	conns, err := openSQLiteFile(source, sqliteExisting)
	if err != nil {
		return err
	}
	defer conns.Close()
	// An empty file is a valid database, and its copy would pass for a backup.
	if _, err := conns.ExecContext(ctx, "SELECT 1 FROM "+migrationsTable); err != nil {
		return fmt.Errorf("cannot read %s as a Latchkey database: %w", source, err)
	}
	_, err = conns.ExecContext(ctx, "VACUUM INTO ?", target)
	return err
}

// publish prefers a link, which unlike a rename replaces nothing.
func publish(draft, target string) error {
	if os.Link(draft, target) != nil {
		// The name is taken, or the file system has no hard links.
		if err := absent(target); err != nil {
			return err
		}
		if err := os.Rename(draft, target); err != nil {
			return err
		}
	}
	if folder, err := os.Open(filepath.Dir(target)); err == nil {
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
