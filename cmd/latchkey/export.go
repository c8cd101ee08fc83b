package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/latchkey-auth/latchkey/internal/newfile"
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
				err = newfile.Write(path, func(draft *os.File) error { return export(draft) })
			}
			if errors.Is(err, fs.ErrExist) {
				return withHint(err, "an export never overwrites; choose another name")
			}
			if err == nil {
				cmd.PrintErrf("%d exported, with password hashes and TOTP secrets: keep the file private.\n", count)
			}
			return err
		})
	}
	return cmd
}
