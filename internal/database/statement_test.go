package database_test

import (
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

func TestCallsInOneBatchKeepTheirOwnAnswers(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		const callers, unknown, faulty = 150, 7, 11
		db, _ := dbtest.Open(t, dialect, time.Now)
		for i := range callers {
			if err := db.Write(t.Context()).Exec("INSERT INTO counters VALUES (?, ?, ?)", fmt.Sprint(i), i, db.Now()).Error; err != nil {
				t.Fatal(err)
			}
		}
		add := db.WriteStatement("UPDATE counters SET hits = hits + $2 WHERE id = $1 RETURNING hits")
		read := db.ReadStatement("SELECT hits FROM counters WHERE id = $1")

		var group sync.WaitGroup
		for i := range callers {
			group.Go(func() {
				id := fmt.Sprint(i)
				args, want := []any{id, 1000}, i+1000
				switch i {
				case unknown:
					args[0], want = "nobody", i
				case faulty:
					args[1], want = nil, i // breaks NOT NULL
				}
				var returned, stored int
				err := add.Scan(id, args, &returned)
				if errors.Is(err, sql.ErrNoRows) != (i == unknown) || (err == nil) != (returned == i+1000) || (err == nil) == (want == i) {
					t.Errorf("call %d: %d, %v", i, returned, err)
				}
				if err := read.Scan(id, []any{id}, &stored); err != nil || stored != want {
					t.Errorf("call %d left %d, want %d: %v", i, stored, want, err)
				}
			})
		}
		group.Wait()
	})
}
