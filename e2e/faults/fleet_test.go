package faults

import (
	"context"
	"net/http"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/proctest"
	"github.com/latchkey-auth/latchkey/internal/testkit/smtptest"
)

// fleet is an installation under test.
type fleet struct {
	t        *testing.T
	replicas []*replica
	mail     *smtptest.Server
	db       *database.DB
	ledger   *ledger
	load     load
	http     *http.Client
	// requests picks the next replica, and clients the next name.
	requests, clients atomic.Int64
}

type replica struct {
	site     *proctest.Site
	process  *proctest.Process
	inFlight atomic.Int64
}

// newFleet starts replicas on a database, which is SQLite if the URL is empty.
func newFleet(t *testing.T, size int, databaseURL string) *fleet {
	storage := config.Default()
	storage.DataDir, storage.DatabaseURL = t.TempDir(), databaseURL
	f := &fleet{
		t: t, mail: smtptest.Start(t), ledger: &ledger{counts: map[event]int{}},
		http: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}, Timeout: 30 * time.Second},
	}
	t.Cleanup(f.http.CloseIdleConnections)
	for range size {
		site := proctest.New(t, "DATA_DIR="+storage.DataDir, "DATABASE_URL="+databaseURL,
			"SECRET_KEY="+testkit.SecretKey, "PUBLIC_URL=https://auth.example.com", "LOG_LEVEL=warn",
			"SMTP_HOST="+f.mail.Host, "SMTP_PORT="+strconv.Itoa(f.mail.Port), "SMTP_TLS=none",
			// All clients share one address, from which the checker also replays codes.
			"SIGNUP_MAX_PER_IP=0", "SIGNUP_MAX_PER_CLIENT=0", "LOGIN_MAX_STARTS_PER_IP=0",
			"LOGIN_MAX_FAILURES_PER_IP=0", "LOGIN_MAX_FAILURES_PER_DEVICE=0")
		f.replicas = append(f.replicas, &replica{site: site, process: site.Launch()})
	}
	for _, r := range f.replicas {
		r.process.Ready()
	}
	var err error
	f.db, err = database.Open(t.Context(), storage, time.Now)
	testkit.Must(t, err)
	t.Cleanup(func() { _ = f.db.Close() })
	return f
}

// stored repeats its query, since the pool may hold connections to a dead server.
func (f *fleet) stored(query string, args ...any) (numbers []int64) {
	var err error
	ctx, cancel := context.WithTimeout(f.t.Context(), 2*prompt)
	defer cancel()
	within(2*prompt, func() bool {
		err = f.db.Write(ctx).Raw(query, args...).Scan(&numbers).Error
		return err == nil
	})
	testkit.Must(f.t, err)
	return numbers
}

// awaitMore ends the test unless each of these happens again.
func (f *fleet) awaitMore(events ...event) {
	f.t.Helper()
	before := map[event]int{}
	for _, e := range events {
		before[e] = f.ledger.count(e)
	}
	for _, e := range events {
		await(f.t, "more "+string(e), func() bool { return f.ledger.count(e) > before[e] })
	}
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	if !within(patience, done) {
		t.Fatalf("waited %s for %s", patience, what)
	}
}

func within(limit time.Duration, done func() bool) bool {
	for deadline := time.Now().Add(limit); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
