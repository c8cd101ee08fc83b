package transfer

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/database"
)

func TestABatchOnPostgreSQLStaysAFewRoundTrips(t *testing.T) {
	const late = 1_000_000
	if statements := batchSize(database.Postgres, late) / insertSize; statements > 5 {
		t.Errorf("a batch takes %d statements for each table", statements)
	}
	if size := batchSize(database.SQLite, late); size != largestBatch {
		t.Errorf("a batch on SQLite grows to %d rows", size)
	}
}
