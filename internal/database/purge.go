package database

import (
	"context"
	"slices"
)

const purgeBatch = 500

// Stale describes rows that are no longer needed.
type Stale struct {
	Table string
	// Key is the leading column of the table's primary key.
	Key   string
	Where string
	Args  []any
	// Indexed says that an index serves Where. Otherwise the table is walked once,
	// in the order of its key.
	Indexed bool
}

// Purge deletes stale rows in small batches. It searches outside of any
// transaction, so that no writer waits for the search.
func (db *DB) Purge(ctx context.Context, stale Stale) error {
	var last any
	for {
		search := db.Read(ctx).Table(stale.Table).Where(stale.Where, stale.Args...).Limit(purgeBatch)
		if !stale.Indexed {
			search = search.Order(stale.Key)
			if last != nil {
				search = search.Where(stale.Key+" >= ?", last)
			}
		}
		var keys []any
		if err := search.Pluck(stale.Key, &keys).Error; err != nil || len(keys) == 0 {
			return err
		}
		// The condition again, since a row may have been renewed in between.
		statement := "DELETE FROM " + stale.Table + " WHERE " + stale.Key + " IN ? AND (" + stale.Where + ")"
		if err := db.Write(ctx).Exec(statement, slices.Concat([]any{keys}, stale.Args)...).Error; err != nil || len(keys) < purgeBatch {
			return err
		}
		last = keys[len(keys)-1]
	}
}
