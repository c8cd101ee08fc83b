// Package latchkey is a token API for mobile apps and single-page apps, as an
// [http.Handler].
package latchkey

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"os"
	"time"

	"github.com/latchkey-auth/latchkey/api"
	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/services"
	"github.com/latchkey-auth/latchkey/web"
)

// Options is what cannot be said in settings. The zero value is ready to use.
type Options struct {
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
	// Console receives mail when no SMTP server is set. It defaults to standard output.
	Console io.Writer
	// HTTPClient lends its Transport and Timeout to requests to identity
	// providers, say for a proxy or a private certificate authority.
	HTTPClient *http.Client
	// Now replaces the clock, for tests.
	Now func() time.Time
}

// Server serves every route and works the background jobs.
type Server struct {
	services *services.Set
	handler  http.Handler
}

// New migrates the database and starts the background jobs. The context bounds
// only the start; call [Server.Close] to stop.
func New(ctx context.Context, cfg config.Config, options Options) (*Server, error) {
	env := services.Environment{
		Logger:     cmp.Or(options.Logger, slog.Default()),
		Console:    cmp.Or[io.Writer](options.Console, os.Stdout),
		Now:        options.Now,
		HTTPClient: options.HTTPClient,
	}
	if env.Now == nil {
		env.Now = time.Now
	}
	set, err := services.Open(ctx, cfg, env)
	if err != nil {
		return nil, err
	}
	if err := set.SQLLogin.Connect(ctx); err != nil {
		return nil, errors.Join(err, set.Close())
	}
	engine := api.New(set)
	web.Mount(engine, set)
	if err := api.ServeSQLLogin(engine, set); err != nil {
		return nil, errors.Join(err, set.Close())
	}
	if err := set.Queue.Start(ctx); err != nil {
		return nil, errors.Join(err, set.Close())
	}
	if set.Config.SMTP.Host == "" {
		env.Logger.Warn("SMTP_HOST is not set: mail, with its codes, is printed to the console and not sent")
	}
	return &Server{services: set, handler: engine}, nil
}

// URL is where users reach the server: PUBLIC_URL.
func (s *Server) URL() string { return s.services.Config.PublicURL }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.handler.ServeHTTP(w, r) }

// Metrics serves Prometheus metrics. It asks for no credentials, so mount it
// where only your monitoring can reach it.
func (s *Server) Metrics() http.Handler { return s.services.Metrics.Handler() }

// Close stops the background jobs and closes the database. Let the requests in
// flight finish first.
func (s *Server) Close() error { return s.services.Close() }
