// Command openapi writes docs/openapi.json from the swag annotations in api/.
//
//	go -C tools run ./openapi          # write the document
//	go -C tools run ./openapi -check   # fail if it is stale
//
// CONTRIBUTING.md lists the conventions that it adds to swag's.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

var errStale = errors.New("the document does not match the handlers; run `make spec` and commit the result")

func main() {
	source := flag.String("source", filepath.Join("..", "api"), "`directory` of the annotated handlers")
	output := flag.String("output", filepath.Join("..", "docs", "openapi.json"), "`file` that holds the document")
	check := flag.Bool("check", false, "write nothing, and fail if the file is stale")
	flag.Parse()
	if err := run(*source, *output, *check); err != nil {
		fmt.Fprintln(os.Stderr, "openapi:", err)
		os.Exit(1)
	}
}

func run(source, output string, check bool) error {
	fresh, err := generate(source)
	if err != nil {
		return err
	}
	if !check {
		return os.WriteFile(output, fresh, 0o644)
	}
	stored, err := os.ReadFile(output)
	if err != nil {
		return err
	}
	if !bytes.Equal(stored, fresh) {
		return fmt.Errorf("%s: %w", output, errStale)
	}
	return nil
}
