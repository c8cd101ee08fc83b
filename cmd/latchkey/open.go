package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/services"
	"github.com/latchkey-auth/latchkey/services/audit"
)

// operation is a command's work. Its context is audited as the command line's.
type operation func(ctx context.Context, set *services.Set) error

// withServices runs work on the database, which it creates if need be. It starts
// no jobs: queued mail is left to the server.
func withServices(cmd *cobra.Command, work operation) error {
	cfg, err := config.Load()
	if err != nil {
		return err
	}
	logger, err := newLogger(cfg)
	if err != nil {
		return err
	}
	set, err := services.Open(cmd.Context(), cfg, services.Environment{Logger: logger, Now: time.Now, Console: cmd.ErrOrStderr()})
	if err != nil {
		return err
	}
	err = work(caller.AsActor(cmd.Context(), audit.ActorCLI), set)
	return errors.Join(err, set.Close())
}

// withExistingServices is [withServices] for work that would only seem to
// succeed on a new database, made in the wrong directory.
func withExistingServices(cmd *cobra.Command, work operation) error {
	cfg, err := config.Load()
	if err == nil && cfg.DatabaseURL == "" {
		_, err = sqliteFile(cfg)
	}
	if err != nil {
		return err
	}
	return withServices(cmd, work)
}

func sqliteFile(cfg config.Config) (string, error) {
	path, err := database.ExistingFile(cfg)
	if err != nil {
		return "", withHint(err, "run this in the server's directory, with its DATA_DIR or DATABASE_URL")
	}
	return path, nil
}

func withHint(err error, hint string) error { return fmt.Errorf("%w\nhint: %s", err, hint) }

// group holds commands. A misspelt one fails, where cobra would only print help.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	parent := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() }}
	parent.AddCommand(commands...)
	return parent
}
