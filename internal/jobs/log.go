package jobs

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"github.com/latchkey-auth/latchkey/internal/database"
)

const repeatAfter = time.Minute

// quietHandler passes on River's warnings and errors, each once a minute: with
// the database away, every poll fails.
type quietHandler struct {
	slog.Handler
	lastSeen *sync.Map
}

func newQuietHandler(next slog.Handler) quietHandler {
	return quietHandler{Handler: next, lastSeen: new(sync.Map)}
}

func (h quietHandler) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

func (h quietHandler) Handle(ctx context.Context, record slog.Record) error {
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil // a query that shutting down cut short
	}
	if last, seen := h.lastSeen.Load(record.Message); seen && record.Time.Sub(last.(time.Time)) < repeatAfter {
		return nil
	}
	h.lastSeen.Store(record.Message, record.Time)

	safe := slog.NewRecord(record.Time, record.Level, "job queue: "+record.Message, record.PC)
	for attr := range record.Attrs {
		if attr.Key != "panic_val" { // it may quote the job
			safe.AddAttrs(attr)
		}
	}
	return h.Handler.Handle(ctx, safe)
}

func (h quietHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return quietHandler{h.Handler.WithAttrs(attrs), h.lastSeen}
}

func (h quietHandler) WithGroup(name string) slog.Handler {
	return quietHandler{h.Handler.WithGroup(name), h.lastSeen}
}

// failureLog reports failed jobs, which River mentions only at info level.
type failureLog struct{ logger *slog.Logger }

func (l failureLog) HandleError(ctx context.Context, job *rivertype.JobRow, err error) *river.ErrorHandlerResult {
	l.logger.WarnContext(ctx, "job failed", "kind", job.Kind, "job_id", job.ID, "attempt", job.Attempt, "error", database.Redact(err))
	return nil
}

func (l failureLog) HandlePanic(ctx context.Context, job *rivertype.JobRow, _ any, trace string) *river.ErrorHandlerResult {
	l.logger.ErrorContext(ctx, "job panicked", "kind", job.Kind, "job_id", job.ID, "attempt", job.Attempt, "stack", trace)
	return nil
}
