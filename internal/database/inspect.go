package database

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/latchkey-auth/latchkey/config"
)

// sqliteExisting opens a file without creating it.
const sqliteExisting = "mode=rw"

// ErrNoFile means that DATA_DIR holds no SQLite database.
var ErrNoFile = errors.New("there is no database")

// ExistingFile returns the absolute path of the SQLite database, or [ErrNoFile].
func ExistingFile(cfg config.Config) (string, error) {
	path, err := filepath.Abs(filepath.Join(cfg.DataDir, SQLiteFile))
	if err != nil {
		return "", err
	}
	if _, err = os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("%w at %s", ErrNoFile, path)
	}
	return path, err
}

// Inspect is [Open] for a caller that only reads. It creates nothing.
func Inspect(ctx context.Context, cfg config.Config) (_ *DB, err error) {
	if cfg.DatabaseURL != "" {
		return Open(ctx, cfg, time.Now)
	}
	db := &DB{Dialect: SQLite, clock: time.Now}
	if db.sqlitePath, err = ExistingFile(cfg); err != nil {
		return nil, err
	}
	if db.reader, err = db.sqlitePool(sqliteExisting+"&"+sqliteReader, 1); err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", db.sqlitePath, err)
	}
	db.writer = db.reader
	return db, nil
}

// Versions returns the database's schema version, which is 0 before the first
// migration, and the latest that this binary knows. Unlike goose, it never writes.
func (db *DB) Versions(ctx context.Context) (stored, known int64, err error) {
	provider, err := db.migrations()
	if err != nil {
		return 0, 0, err
	}
	for _, source := range provider.ListSources() {
		known = max(known, source.Version)
	}
	query := "SELECT COUNT(*) > 0 FROM sqlite_schema WHERE name = ?"
	if db.Dialect == Postgres {
		query = "SELECT to_regclass(?) IS NOT NULL"
	}
	var migrated bool
	if err := db.Read(ctx).Raw(query, migrationsTable).Scan(&migrated).Error; err != nil || !migrated {
		return 0, known, err
	}
	err = db.Read(ctx).Table(migrationsTable).Select("COALESCE(MAX(version_id), 0)").Scan(&stored).Error
	return stored, known, err
}
