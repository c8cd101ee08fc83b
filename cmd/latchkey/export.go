package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/latchkey-auth/latchkey/internal/tabular"
	"github.com/latchkey-auth/latchkey/services"
)

var exportFormats = map[string]tabular.Format{"csv": tabular.CSV, "json": tabular.JSON, "jsonl": tabular.JSONLines, "ndjson": tabular.JSONLines}

func usersExportCommand() *cobra.Command {
	var formatName string
	cmd := &cobra.Command{
		Use:   "export [FILE]",
		Short: "Write every user to a file that import reads",
		Long: "Write every user to a file that import reads, or without FILE to standard output.\n" +
			"It holds password hashes and unencrypted TOTP secrets: guard it, and delete it when done.",
		Example: "  latchkey users export users.csv\n  latchkey users export --format jsonl | gzip > users.jsonl.gz",
		Args:    cobra.MaximumNArgs(1),
	}
	cmd.Flags().StringVar(&formatName, "format", "", "csv, json or jsonl (default: by FILE's extension, and csv on standard output)")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path, implied := "-", "csv"
		if len(args) > 0 && args[0] != "-" {
			path, implied = args[0], strings.TrimPrefix(filepath.Ext(args[0]), ".")
		}
		format, ok := exportFormats[strings.ToLower(cmp.Or(formatName, implied))]
		if !ok {
			return withHint(errors.New("the format is unknown"), "end FILE in .csv, .json or .jsonl, or give one of these as --format")
		}
		return withExistingServices(cmd, func(ctx context.Context, set *services.Set) (err error) {
			var count int
			export := func(out io.Writer) (err error) {
				count, err = set.Transfer.Export(ctx, out, format)
				return err
			}
			if path == "-" {
				signal.Ignore(syscall.SIGPIPE) // a reader that leaves early must not skip the audit event
				err = export(cmd.OutOrStdout())
			} else {
				err = writePrivately(path, export)
			}
			if err == nil {
				cmd.PrintErrf("%d exported, with password hashes and TOTP secrets: keep the file private.\n", count)
			}
			return err
		})
	}
	return cmd
}

// writePrivately makes a file that only its owner can read. The name appears
// once the file is whole.
func writePrivately(path string, write func(io.Writer) error) error {
	exists := withHint(fmt.Errorf("%s: %w", path, fs.ErrExist), "an export never overwrites; choose another name")
	if _, err := os.Lstat(path); err == nil {
		return exists
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".latchkey-export-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if err := errors.Join(write(draft), draft.Sync(), draft.Close()); err != nil {
		return fmt.Errorf("nothing was written to %s: %w", path, err)
	}
	switch err := os.Link(draft.Name(), path); {
	case errors.Is(err, fs.ErrExist):
		return exists
	case err != nil: // the file system has no hard links
		return os.Rename(draft.Name(), path)
	}
	return nil
}
