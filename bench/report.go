package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"
)

// row is every run of one operation on one server.
type row struct {
	operation, server string
	runs              []result
	// ratio is the first server's rate over this one's, and 0 for the first.
	ratio float64
}

func (r row) sorted(figure func(result) float64) []float64 {
	var figures []float64
	for _, run := range r.runs {
		figures = append(figures, figure(run))
	}
	slices.Sort(figures)
	return figures
}

func (r row) median(figure func(result) float64) float64 {
	figures := r.sorted(figure)
	return (figures[(len(figures)-1)/2] + figures[len(figures)/2]) / 2
}

func (r row) rate() float64 { return r.median(result.rate) }

// report prints the medians over the runs, and fails if any request did.
func report(out io.Writer, rows []row) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "operation\tserver\tper second\tslowest run\tfastest run\tp50 ms\tp99 ms\tfailures\tratio\t")
	var problems []error
	for _, r := range rows {
		failures, ratio, rates := 0, "", r.sorted(result.rate)
		for _, run := range r.runs {
			if failures == 0 && run.failures > 0 {
				problems = append(problems, fmt.Errorf("%s on %s: %w", r.operation, r.server, run.firstFailure))
			}
			failures += run.failures
		}
		if r.ratio != 0 {
			ratio = fmt.Sprintf("%.2fx", r.ratio)
		}
		fmt.Fprintf(table, "%s\t%s\t%.1f\t%.1f\t%.1f\t%.2f\t%.2f\t%d\t%s\t\n", r.operation, r.server, r.rate(), rates[0], rates[len(rates)-1],
			r.median(func(run result) float64 { return run.percentile(50) }),
			r.median(func(run result) float64 { return run.percentile(99) }), failures, ratio)
	}
	return errors.Join(table.Flush(), errors.Join(problems...))
}
