package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/secret"
)

func backupCommand() *cobra.Command {
	return &cobra.Command{Use: "backup FILE", Short: "Copy the SQLite database, even while it is in use", Args: cobra.ExactArgs(1), RunE: backup}
}

func backup(cmd *cobra.Command, args []string) error {
	cfg, err := config.Load()
	if err != nil {
		return err
	}
	if cfg.DatabaseURL != "" {
		return withHint(errors.New("backup copies SQLite only, and DATABASE_URL names PostgreSQL"),
			`run pg_dump --format=custom --file=FILE "$DATABASE_URL", and keep SECRET_KEY too`)
	}
	source, err := sqliteFile(cfg)
	if err != nil {
		return err
	}
	switch err := database.Backup(cmd.Context(), source, args[0]); {
	case errors.Is(err, fs.ErrExist):
		return withHint(err, "a backup never overwrites; choose another name")
	case err != nil:
		return fmt.Errorf("no backup was written to %s: %w", args[0], err)
	}
	key := "SECRET_KEY"
	if cfg.SecretKey == "" {
		key = filepath.Join(filepath.Dir(source), secret.FileName)
	}
	cmd.Printf("Wrote %s.\nIt cannot be restored without %s: keep a copy of that, in another place.\n", args[0], key)
	return nil
}
