package main

import (
	"os"
	"syscall"
)

// ballastSize is address space, not memory: it is never written to.
const ballastSize = 24 << 20

// ballast makes the collector wait for more garbage than a small heap would let it.
// A higher GOGC would instead multiply the 19 MiB of each hash in flight.
var ballast []byte

// paceCollector is for the command alone: a program that embeds Latchkey has its
// own heap, and an operator who sets GOGC or GOMEMLIMIT has their own plan.
func paceCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		ballast = make([]byte, ballastSize)
		// The runtime may have zeroed it, which makes it resident.
		_ = syscall.Madvise(ballast, syscall.MADV_DONTNEED)
	}
}
