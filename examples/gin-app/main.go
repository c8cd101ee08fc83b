// Gin-app is a Gin program with Latchkey inside it, at /auth.
package main

import (
	"cmp"
	"context"
	"errors"
	"log"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/config"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	cfg, err := config.Load()
	if err != nil {
		return err
	}
	cfg.PublicURL = cmp.Or(cfg.PublicURL, "http://"+cfg.ListenAddr+"/auth")
	auth, err := latchkey.New(ctx, cfg, options())
	if err != nil {
		return err
	}

	server := &http.Server{Addr: cfg.ListenAddr, Handler: routes(auth), ReadHeaderTimeout: 10 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.ListenAndServe() }()
	log.Println("Sign up at", auth.URL()+"/account/signup")
	select {
	case err = <-failed:
	case <-ctx.Done():
		grace, cancel := context.WithTimeout(context.Background(), 20*time.Second)
		defer cancel()
		err = server.Shutdown(grace)
	}
	return errors.Join(err, auth.Close())
}
