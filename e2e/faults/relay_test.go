package faults

import (
	"fmt"
	"io"
	"net"
	"sync"
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

// relay is the network in front of a loopback port.
type relay struct {
	port int

	mu     sync.Mutex
	silent bool
	// upstream holds the connections to the target that are being forwarded.
	upstream map[net.Conn]bool
}

func newRelay(t *testing.T, target int) *relay {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	r := &relay{port: listener.Addr().(*net.TCPAddr).Port, upstream: map[net.Conn]bool{}}
	dial := func() (net.Conn, error) {
		return new(net.Dialer).DialContext(t.Context(), "tcp", fmt.Sprint("127.0.0.1:", target))
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go r.serve(client, dial)
		}
	}()
	return r
}

func (r *relay) serve(client net.Conn, dial func() (net.Conn, error)) {
	defer client.Close()
	r.mu.Lock()
	if r.silent {
		r.mu.Unlock()
		_, _ = io.Copy(io.Discard, client)
		return
	}
	server, err := dial()
	if err != nil {
		r.mu.Unlock()
		return
	}
	r.upstream[server] = true
	r.mu.Unlock()

	go func() {
		_, _ = io.Copy(client, server)
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.upstream[server] { // the target itself hung up
			delete(r.upstream, server)
			_ = client.Close()
		}
	}()
	_, _ = io.Copy(server, client)
	_ = server.Close()
	_, _ = io.Copy(io.Discard, client)
}

// silence leaves every client's connection open, and never answers on it again.
func (r *relay) silence() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.silent = true
	for server := range r.upstream {
		_ = server.Close()
	}
	clear(r.upstream)
}

// resume forwards new connections. The old ones go on hanging.
func (r *relay) resume() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.silent = false
}
