package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/doctor"
)

func doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check the settings, database and mail server, and say how to mend them",
		Long:  "Check the settings, database and mail server, and say how to mend them.\nIt changes nothing. It fails on an error, but not on warnings.",
		Args:  cobra.NoArgs,
		RunE:  examine,
	}
}

func examine(cmd *cobra.Command, _ []string) error {
	counts := map[doctor.Level]int{}
	for _, finding := range doctor.Examine(cmd.Context(), config.Load) {
		counts[finding.Level]++
		// The text may quote another server, over several lines.
		cmd.Printf("%-8s %-11s %s\n", finding.Level, finding.Area, printable(strings.Join(strings.Fields(finding.Text), " ")))
		if finding.Mend != "" {
			cmd.Printf("%20s %s\n", "fix:", finding.Mend)
		}
	}
	if counts[doctor.Error] > 0 {
		return fmt.Errorf("errors: %d, warnings: %d", counts[doctor.Error], counts[doctor.Warning])
	}
	cmd.Printf("\nNo errors. Warnings: %d.\n", counts[doctor.Warning])
	return nil
}
