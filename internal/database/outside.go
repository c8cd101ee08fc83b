package database

import (
	"context"
	"errors"

	"gorm.io/gorm"
)

var errInterrupted = errors.New("the transaction was interrupted more often than it may run")

// run is what lasts across the attempts of one call of [DB.Tx].
type run struct {
	// open is the transaction while work runs in it.
	open    *gorm.DB
	answers map[string]any
	// interlude, once set, rolls the attempt back whatever its work returns.
	interlude func(context.Context)
	// checkpoint says that the work asked to be committed and run again.
	checkpoint bool
}

type runKey struct{}

type answer[T any] struct {
	value T
	err   error
}

// Outside returns what ask returns, and never calls it inside a transaction.
//
// Given a transaction's context, it first returns an error that the work must
// pass up. The transaction then rolls back, ask runs with the request's context,
// and the work runs again and gets the answer. The key names the question, so it
// must be the same in both runs: see [Tx.Checkpoint].
func Outside[T any](ctx context.Context, key string, ask func(context.Context) (T, error)) (T, error) {
	current, inTx := ctx.Value(runKey{}).(*run)
	if !inTx {
		return ask(ctx)
	}
	known, asked := current.answers[key].(answer[T])
	if asked {
		return known.value, known.err
	}
	if current.answers == nil {
		current.answers = map[string]any{}
	}
	current.interlude = func(ctx context.Context) {
		value, err := ask(ctx)
		current.answers[key] = answer[T]{value, err}
	}
	return known.value, errInterrupted
}

// Checkpoint returns an error that, passed up, commits what has been written and
// runs the work again. It keeps a new row's id across a later [Outside].
func (tx *Tx) Checkpoint() error {
	tx.run.checkpoint = true
	return refusal{errInterrupted}
}
