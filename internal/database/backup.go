package database

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/latchkey-auth/latchkey/internal/newfile"
)

// Backup copies the SQLite database at source, as of one instant, to a new file
// that only its owner can read. Writers do not wait for it. The target appears
// whole or not at all, and an existing one gives [os.ErrExist].
func Backup(ctx context.Context, source, target string) error {
	target, err := filepath.Abs(target) // SQLite would read "file:x" as a URI
	if err != nil {
		return err
	}
	return newfile.Write(target, func(draft *os.File) error { return vacuumInto(ctx, source, draft.Name()) })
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
