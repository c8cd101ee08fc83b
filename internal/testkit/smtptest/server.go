// Package smtptest runs a real SMTP server on loopback and keeps what it is sent.
package smtptest

import (
	"context"
	"crypto/tls"
	"io"
	"log"
	"net"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
)

// patience covers the longest wait for a retry.
const patience = time.Minute

// Server is a listener and its mailboxes. Without options it offers neither TLS
// nor authentication, so it needs SMTP_TLS=none.
type Server struct {
	Host string
	Port int

	options options

	mu       sync.Mutex
	hangUp   func()
	received map[string][]Message
	returned map[string]int
	arrival  chan struct{}
}

// Start returns a running server, which stops when the test ends.
func Start(t testing.TB, options ...Option) *Server {
	t.Helper()
	s := &Server{Host: "127.0.0.1", received: map[string][]Message{}, returned: map[string]int{}, arrival: make(chan struct{})}
	for _, option := range options {
		option(&s.options)
	}
	s.Port = s.listen(t)
	t.Cleanup(s.Stop)
	return s
}

// Stop closes the port and every connection, and keeps the mail.
func (s *Server) Stop() {
	s.mu.Lock()
	hangUp := s.hangUp
	s.hangUp = nil
	s.mu.Unlock()
	if hangUp != nil {
		hangUp()
	}
}

// Restart listens again on the same port.
func (s *Server) Restart(t testing.TB) {
	t.Helper()
	s.Stop()
	s.listen(t)
}

func (s *Server) listen(t testing.TB) (port int) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", net.JoinHostPort(s.Host, strconv.Itoa(s.Port)))
	if err != nil {
		t.Fatal(err)
	}
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{server: s, conn: conn}, nil
	}))
	server.Domain = "localhost"
	server.AllowInsecureAuth = true
	server.EnableSMTPUTF8 = !s.options.asciiOnly
	server.ErrorLog = log.New(io.Discard, "", 0)
	if s.options.implicitTLS {
		listener = tls.NewListener(listener, serverTLS())
	} else if s.options.startTLS {
		server.TLSConfig = serverTLS()
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = server.Serve(listener)
	}()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.hangUp = func() {
		_ = listener.Close() // Serve may not have taken it over yet
		<-done
		_ = server.Close()
	}
	return listener.Addr().(*net.TCPAddr).Port
}

// Next waits for the oldest message to an address that it has not yet returned.
func (s *Server) Next(t testing.TB, to string) Message {
	t.Helper()
	deadline := time.After(patience)
	for {
		s.mu.Lock()
		unread, arrival := s.received[to][s.returned[to]:], s.arrival
		if len(unread) > 0 {
			s.returned[to]++
			s.mu.Unlock()
			return unread[0]
		}
		s.mu.Unlock()
		select {
		case <-arrival:
		case <-deadline:
			t.Fatalf("no mail for %s within %s", to, patience)
		}
	}
}

// All returns every message that an address has received so far.
func (s *Server) All(to string) []Message {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.received[to])
}

func (s *Server) deliver(message Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.received[message.To] = append(s.received[message.To], message)
	close(s.arrival)
	s.arrival = make(chan struct{})
}
