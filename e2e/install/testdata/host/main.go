// Host is the smallest program that embeds Latchkey.
package main

import (
	"context"
	"log"
	"net"
	"net/http"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/config"
)

func main() {
	cfg := must(config.Load())
	cfg.PublicURL = "http://" + cfg.ListenAddr + "/auth"
	http.Handle("/auth/", must(latchkey.New(context.Background(), cfg, latchkey.Options{})))
	listener := must(net.Listen("tcp", cfg.ListenAddr))
	log.Print("Latchkey is ready")
	log.Fatal(http.Serve(listener, nil))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
