package database

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
)

// A server counts as silent once it has sent nothing for the sum of the two.
const (
	suspectAfter = time.Second
	probeTimeout = 2 * time.Second
)

// server is what a [watchdog] knows of one address.
type server struct {
	dial func(context.Context) (net.Conn, error)
	life atomic.Pointer[life]
	// heard is when any of its connections last got a byte, counted from known.
	known   time.Time
	heard   atomic.Int64
	probing atomic.Bool
}

// life ends when a server is found silent, and its connections end with it.
type life struct {
	context.Context
	end context.CancelFunc
}

func newServer(dial func(context.Context) (net.Conn, error)) *server {
	s := &server{dial: dial, known: time.Now().Add(-suspectAfter)}
	s.revive()
	return s
}

func (s *server) revive() {
	l := new(life)
	l.Context, l.end = context.WithCancel(context.Background())
	s.life.Store(l)
}

func (s *server) hear() { s.heard.Store(int64(time.Since(s.known))) }

func (s *server) isQuiet() bool {
	return time.Since(s.known)-time.Duration(s.heard.Load()) >= suspectAfter
}

func (s *server) needsProbe() bool { return s.isQuiet() && !s.probing.Load() }

// probe settles whether a quiet server is silent, unless another probe is at it.
func (s *server) probe() {
	if !s.isQuiet() || s.probing.Swap(true) {
		return
	}
	defer s.probing.Store(false)
	before := s.heard.Load()
	if s.answers() {
		s.hear()
	}
	if current := s.life.Load(); s.heard.Load() == before {
		current.end()
	} else if current.Err() != nil {
		s.revive()
	}
}

// answers opens a handshake and drops it. PostgreSQL and PgBouncer reply before
// any login, so it needs no free connection and waits for no lock.
func (s *server) answers() bool {
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	conn, err := s.dial(ctx)
	if err != nil {
		return false
	}
	defer conn.Close()
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	// A dropped TLS handshake would leave a line in the server's log.
	greeting, _ := new(pgproto3.GSSEncRequest).Encode(nil)
	// A proxy that hangs up on it has answered too, so only the time counts.
	_, _ = conn.Write(greeting)
	_, _ = conn.Read(make([]byte, 1))
	return ctx.Err() == nil
}
