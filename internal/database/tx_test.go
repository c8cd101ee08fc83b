package database_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

func TestTxOutcomes(t *testing.T) {
	failure, reason := errors.New("failure"), errors.New("reason")
	eachDatabase(t, func(t *testing.T, db *database.DB) {
		hungUp, hangUp := context.WithCancel(t.Context())
		hangUp()
		for name, test := range map[string]struct {
			returned, want error
			commits        int64
		}{
			"success":             {nil, nil, 1},
			"failure":             {failure, failure, 0},
			"refusal":             {database.Refuse(reason, nil), reason, 1},
			"refusal not written": {database.Refuse(reason, failure), failure, 0},
			"refused duplicate":   {database.Refuse(gorm.ErrDuplicatedKey, nil), gorm.ErrDuplicatedKey, 1},
		} {
			var callbacks, rows int64
			err := db.Tx(hungUp, func(tx *database.Tx) error {
				must(t, tx.Create(&models.AuditEvent{Type: name}).Error)
				tx.AfterCommit(func() { callbacks++ })
				return test.returned
			})
			must(t, db.Read(t.Context()).Model(&models.AuditEvent{}).Where("type = ?", name).Count(&rows).Error)
			if !errors.Is(err, test.want) || rows != test.commits || callbacks != test.commits {
				t.Errorf("%s: got %v, %d rows and %d callbacks; want %v and %d of each", name, err, rows, callbacks, test.want, test.commits)
			}
		}
	})
}

func TestReadInsideATransactionTakesNoConnection(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *database.DB) {
		db.SQL().SetMaxOpenConns(1)
		must(t, db.Tx(t.Context(), func(tx *database.Tx) error {
			read := func() { must(t, db.Read(tx.Context()).Take(&models.Counter{}).Error) }
			must(t, tx.Create(&models.Counter{ID: "a", ExpiresAt: tx.Now}).Error)
			read()
			tx.AfterCommit(read)
			return nil
		}))
	})
}

func TestTxRetries(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *database.DB) {
		var attempts, callbacks int
		create := func(tx *database.Tx) error { return tx.Create(&models.Counter{ID: "a", ExpiresAt: tx.Now}).Error }
		must(t, db.Tx(t.Context(), func(tx *database.Tx) error {
			tx.AfterCommit(func() { callbacks++ })
			must(t, create(tx))
			switch attempts++; attempts {
			case 1:
				return create(tx)
			case 2:
				return &pgconn.PgError{Code: "40P01"}
			}
			return nil
		}))
		if attempts != 3 || callbacks != 1 {
			t.Errorf("%d attempts and %d callbacks, want 3 and 1", attempts, callbacks)
		}
		if err := db.Tx(t.Context(), create); !database.IsDuplicate(err) {
			t.Errorf("a lasting duplicate gave %v", err)
		}
	})
}

func TestParallelWritersLoseNothing(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *database.DB) {
		var writers sync.WaitGroup
		for range 50 {
			writers.Go(func() {
				err := db.Tx(t.Context(), func(tx *database.Tx) error {
					var counter models.Counter
					err := tx.Locked().Take(&counter).Error
					if database.IsMissing(err) {
						return tx.Create(&models.Counter{ID: "a", Hits: 1, ExpiresAt: tx.Now}).Error
					}
					return errors.Join(err, tx.Model(&counter).Update("hits", counter.Hits+1).Error)
				})
				if err != nil {
					t.Error(err)
				}
			})
		}
		writers.Wait()
		var counter models.Counter
		must(t, db.Read(t.Context()).Take(&counter).Error)
		if counter.Hits != 50 {
			t.Errorf("%d hits, want 50", counter.Hits)
		}
	})
}

// SQLite compares times as text, where zones and fractions could upset the order.
func TestTimesCompareAsInstants(t *testing.T) {
	eachDatabase(t, func(t *testing.T, db *database.DB) {
		zones := []*time.Location{time.FixedZone("east", 14*3600), time.UTC, time.FixedZone("west", -8*3600)}
		var times []time.Time
		for i, micros := range []int{0, 1, 100_000, 100_001, 120_000, 999_999, 1_000_000} {
			at := time.Date(2030, 12, 31, 23, 59, 59, 0, time.UTC).Add(time.Duration(micros) * time.Microsecond)
			times = append(times, at)
			must(t, db.Write(t.Context()).Create(&models.Counter{ID: at.String(), ExpiresAt: at.In(zones[i%len(zones)])}).Error)
		}
		for i, at := range times {
			for _, zone := range zones {
				var rows []models.Counter
				must(t, db.Read(t.Context()).Order("expires_at DESC").Find(&rows, "expires_at <= ?", at.In(zone)).Error)
				if len(rows) != i+1 || !rows[0].ExpiresAt.Equal(at) {
					t.Errorf("up to %s: got %v, want %d rows", at.In(zone), rows, i+1)
				}
			}
		}
	})
}
