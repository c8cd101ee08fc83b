package transfer

import (
	"context"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
)

// A batch is one transaction, which a server on SQLite has to wait for.
const (
	smallestBatch = 250
	largestBatch  = 4000
	batchBytes    = 1 << 20
)

// batchSize grows with SQLite's indexes. A commit there writes each index page that
// it touches whole, so a small batch in a large index pays two pages for every row.
// PostgreSQL may be far away, and a large batch's round trips would outlast the transaction.
func batchSize(dialect database.Dialect, done int) int {
	if dialect == database.Postgres {
		return smallestBatch
	}
	return min(max(done/8, smallestBatch), largestBatch)
}

// load is the second pass.
func (run *importRun) load(ctx context.Context) error {
	var batch []*row
	var bytes int
	err := run.each(ctx, func(r *row, size int) error {
		if run.done++; r.skipped != "" {
			run.report.Skipped.add(r.skipped)
			return nil
		}
		if batch, bytes = append(batch, r), bytes+size; len(batch) < batchSize(run.DB.Dialect, run.done) && bytes < batchBytes {
			return nil
		}
		full := batch
		batch, bytes = nil, 0
		return run.loadBatch(ctx, full)
	})
	if err != nil {
		return err
	}
	return run.loadBatch(ctx, batch)
}

func (run *importRun) loadBatch(ctx context.Context, rows []*row) error {
	// Judging outside the transaction leaves SQLite's one writer to the server meanwhile.
	var v verdict
	err := run.DB.Read(ctx).Transaction(func(query *gorm.DB) (err error) {
		if err = run.insistOnIndexes(query); err == nil {
			v, err = run.duplicates.judge(query, rows)
		}
		return err
	})
	if err == nil && !run.DryRun && len(v.fresh) > 0 {
		retrying := false // after a signup took one of the names
		err = run.DB.Tx(ctx, func(tx *database.Tx) (err error) {
			if err := run.insistOnIndexes(tx.DB); err != nil {
				return err
			}
			if retrying {
				if v, err = run.duplicates.judge(tx.DB, rows); err != nil {
					return err
				}
			}
			retrying = true
			return run.store(tx, v.fresh)
		})
	}
	if err != nil {
		return err
	}
	run.duplicates.settle()

	run.report.Imported += len(v.fresh)
	run.report.Present += v.present
	run.report.Failed += len(v.problems)
	for _, r := range v.fresh {
		for _, remark := range r.notes {
			run.report.Notes.add(remark)
		}
	}
	if run.OnProblem != nil {
		for _, problem := range v.problems {
			run.OnProblem(problem)
		}
	}
	if run.OnProgress != nil {
		run.OnProgress(run.done, run.total)
	}
	return nil
}
