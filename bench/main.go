// Bench measures login, refresh and "who am I" on servers that are already
// running on loopback, taking turns between them.
//
//	go run ./bench latchkey=http://127.0.0.1:8080 supabase=http://127.0.0.1:9999
//
// Each server must let anyone sign up and log in without verifying an address.
// Ratios are the first server's rate over each other's.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
)

// The bounds that keep a typo from becoming an endless load.
const (
	maxClients  = 1000
	maxAccounts = 10_000
	maxRuns     = 20
	minDuration = 50 * time.Millisecond
	maxDuration = time.Minute
)

type options struct {
	operations              []string
	clients, accounts, runs int
	floodClients            int
	duration                time.Duration
	servers                 []*server
}

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	o, err := parse(args)
	if err != nil {
		return err
	}
	for _, s := range o.servers {
		if err := s.signUp(max(o.accounts, o.clients)); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	var rows []row
	for _, name := range o.operations {
		rows = append(rows, compare(o, name)...)
	}
	return report(out, rows)
}

// compare alternates between the servers, so that a drift of the machine
// reaches them all alike.
func compare(o options, name string) []row {
	rows := make([]row, len(o.servers))
	for round := range o.runs + 1 {
		for i, s := range o.servers {
			rows[i].operation, rows[i].server = name, s.name
			if round == 0 {
				operations[name](s, o, o.duration/5) // warms the server up
				continue
			}
			rows[i].runs = append(rows[i].runs, operations[name](s, o, o.duration))
		}
	}
	for i := range rows[1:] {
		rows[i+1].ratio = rows[0].rate() / rows[i+1].rate()
	}
	return rows
}

func parse(args []string) (options, error) {
	var o options
	flags := flag.NewFlagSet("bench [flags] latchkey=URL [supabase=URL] [pocketbase=URL]", flag.ContinueOnError)
	names := flags.String("ops", "login,refresh,me", "what to measure; also flood, which is /me during a flood of logins")
	flags.IntVar(&o.clients, "clients", 16, "parallel clients, each with one connection")
	flags.IntVar(&o.accounts, "accounts", 0, "accounts that the clients take turns with (default one each)")
	flags.IntVar(&o.floodClients, "flood", 200, "parallel logins of the flood")
	flags.IntVar(&o.runs, "runs", 3, "runs of each measurement")
	flags.DurationVar(&o.duration, "duration", 5*time.Second, "length of a run")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	o.operations = strings.Split(*names, ",")
	switch {
	case slices.ContainsFunc(o.operations, func(name string) bool { return operations[name] == nil }):
		return o, errors.New("-ops takes login, refresh, me and flood")
	case min(o.clients, o.floodClients) < 1 || max(o.clients, o.floodClients) > maxClients || o.accounts > maxAccounts:
		return o, fmt.Errorf("-clients and -flood take 1 to %d, and -accounts up to %d", maxClients, maxAccounts)
	case o.runs < 1 || o.runs > maxRuns || o.duration < minDuration || o.duration > maxDuration:
		return o, fmt.Errorf("-runs takes 1 to %d, and -duration %s to %s", maxRuns, minDuration, maxDuration)
	case flags.NArg() == 0:
		return o, errors.New("name a server, as in latchkey=http://127.0.0.1:8080")
	}
	for _, argument := range flags.Args() {
		s, err := newServer(argument)
		if err != nil {
			return o, err
		}
		o.servers = append(o.servers, s)
	}
	return o, nil
}
