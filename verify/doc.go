// Package verify guards a Go service's routes with Latchkey's access tokens.
//
// A [Guard] is the middleware. A program that embeds Latchkey gets one from the
// server; a separate service builds one on a [Verifier]. The package links
// neither the server, nor a database driver, nor Gin: see package ginverify.
package verify
