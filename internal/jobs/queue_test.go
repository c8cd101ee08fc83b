package jobs

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type testArgs struct{ N int }

func (testArgs) Kind() string { return "test" }

type testJob = river.Job[testArgs]

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newQueue(t *testing.T, db *database.DB, work func(context.Context, *testJob) error) *Queue {
	t.Helper()
	q := New(db, slog.New(slog.DiscardHandler))
	Register(q, river.WorkFunc(work))
	t.Cleanup(func() { check(t, q.Stop(context.Background())) })
	return q
}

// start ends its context at once, which must not stop the queue.
func start(t *testing.T, q *Queue) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	check(t, q.Open())
	check(t, q.Start(ctx))
}

func enqueue(t *testing.T, db *database.DB, q *Queue, n int) {
	t.Helper()
	check(t, db.Tx(t.Context(), func(tx *database.Tx) error { return q.Enqueue(tx, testArgs{n}) }))
}

func receive[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(time.Minute):
		t.Fatal("nothing ran within a minute")
		panic("unreachable")
	}
}

func reportTo(ran chan<- *testJob) func(context.Context, *testJob) error {
	return func(_ context.Context, job *testJob) error {
		ran <- job
		return nil
	}
}

func TestAProcessThatNeverStartsCanEnqueue(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		db, _ := dbtest.Open(t, dialect, time.Now)
		ran := make(chan *testJob, 1)
		cli := newQueue(t, db, reportTo(nil))
		if err := cli.Start(t.Context()); !errors.Is(err, errNotOpen) {
			t.Fatalf("Start before Open: %v", err)
		}
		check(t, cli.Stop(t.Context()))
		check(t, cli.Open())
		enqueue(t, db, cli, 7)

		start(t, newQueue(t, db, reportTo(ran)))
		if job := receive(t, ran); job.Args.N != 7 {
			t.Errorf("ran %+v", job.Args)
		}
	})
}

// The pilot hangs on an interface that River does not export, so an upgrade of
// River could drop it without a compile error.
func TestACommitWakesTheQueueAndARollbackDoesNot(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		db, _ := dbtest.Open(t, dialect, time.Now)
		ran := make(chan *testJob, 2)
		q := newQueue(t, db, reportTo(ran))
		start(t, q)
		wakes, notify := 0, q.driver.pilot.notify
		q.driver.pilot.notify = func(ctx context.Context, jobs []*rivertype.JobInsertResult) {
			wakes++
			notify(ctx, jobs)
		}
		undo := errors.New("undo")
		err := db.Tx(t.Context(), func(tx *database.Tx) error { return errors.Join(q.Enqueue(tx, testArgs{1}), undo) })
		if !errors.Is(err, undo) {
			t.Fatal(err)
		}
		enqueue(t, db, q, 2)
		if job := receive(t, ran); job.Args.N != 2 || wakes != 1 {
			t.Errorf("ran %+v after %d wakes", job.Args, wakes)
		}
	})
}

func TestPostponingSpendsNoAttemptAndKeepsOneError(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		db, _ := dbtest.Open(t, dialect, time.Now)
		ran := make(chan *testJob, 1)
		q := newQueue(t, db, func(ctx context.Context, job *testJob) error {
			if Postponements(job.JobRow) == 0 {
				return Postpone(ctx, job.JobRow, errors.New("server away"))
			}
			return reportTo(ran)(ctx, job)
		})
		start(t, q)
		enqueue(t, db, q, 1)
		job := receive(t, ran)
		if job.Attempt != 1 || len(job.Errors) != 0 || !strings.Contains(string(job.Metadata), "server away") {
			t.Errorf("attempt %d, errors %v, metadata %s", job.Attempt, job.Errors, job.Metadata)
		}
	})
}

func TestStopPutsARunningJobBack(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		db, _ := dbtest.Open(t, dialect, time.Now)
		ran := make(chan *testJob, 1)
		q := newQueue(t, db, func(ctx context.Context, job *testJob) error {
			ran <- job
			<-ctx.Done()
			return ctx.Err()
		})
		start(t, q)
		enqueue(t, db, q, 1)
		receive(t, ran)
		expired, cancel := context.WithCancel(t.Context())
		cancel()
		check(t, q.Stop(expired))

		start(t, newQueue(t, db, reportTo(ran)))
		if job := receive(t, ran); job.Attempt != 1 {
			t.Errorf("the job came back as attempt %d", job.Attempt)
		}
	})
}

func TestTheLeaderRescuesAbandonedJobsAndRunsPeriodicOnes(t *testing.T) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, dialect database.Dialect) {
		db, _ := dbtest.Open(t, dialect, time.Now)
		killed := newQueue(t, db, reportTo(nil))
		check(t, killed.Open())
		enqueue(t, db, killed, 1)
		began := db.Now().Add(-rescueAfter).Format(time.DateTime)
		if dialect == database.Postgres {
			began += "Z"
		}
		check(t, db.Write(t.Context()).Exec("UPDATE river_job SET state = 'running', attempt = 1, attempted_at = ?", began).Error)

		ran, swept := make(chan *testJob, 1), make(chan bool, 1)
		q := newQueue(t, db, reportTo(ran))
		q.Every("sweep", time.Hour, func(context.Context) error {
			swept <- true
			return nil
		})
		start(t, q)
		receive(t, swept)
		if job := receive(t, ran); job.Attempt != 2 {
			t.Errorf("the job came back as attempt %d", job.Attempt)
		}
	})
}

func TestWorkResumesWithinAMinute(t *testing.T) {
	const rescuer, scheduler = 30 * time.Second, 5 * time.Second // River's, and not settable
	if crash := rescueAfter + rescuer + scheduler + pollInterval; crash >= time.Minute {
		t.Errorf("after a crash: %s", crash)
	}
	for failures := range 3000 {
		if outage := Timeout + backoff(failures) + scheduler + pollInterval; outage >= time.Minute || backoff(failures) < time.Second {
			t.Fatalf("after %d failures: %s", failures, outage)
		}
	}
}

func TestRiversLogIsQuiet(t *testing.T) {
	var out strings.Builder
	log := slog.New(newQuietHandler(slog.NewTextHandler(&out, &slog.HandlerOptions{Level: slog.LevelDebug})))
	log.Info("started")
	for range 3 {
		log.With("queue", "default").Error("panic recovery", "panic_val", "135790", "job_id", 4)
	}
	if got := out.String(); strings.Count(got, "\n") != 1 || !strings.Contains(got, "job_id=4") || strings.Contains(got, "135790") {
		t.Errorf("logged %q", got)
	}
}
