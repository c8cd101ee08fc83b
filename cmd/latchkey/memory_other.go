//go:build !linux

package main

// paceCollector leaves the defaults, where a ballast might take real memory.
func paceCollector() {}
