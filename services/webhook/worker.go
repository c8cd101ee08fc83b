package webhook

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"time"

	"github.com/riverqueue/river"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/jobs"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

const (
	lane    = "webhooks"
	workers = 32

	// The delays triple, and add up to about a day.
	maxAttempts = 11
	firstDelay  = 5 * time.Second
	maxDelay    = 10 * time.Hour
)

type deliveryArgs struct {
	WebhookID int64  `json:"webhook_id"`
	MessageID string `json:"message_id"`
	Type      string `json:"type"`
	UserID    int64  `json:"user_id"`
	// Sealed is the encrypted body.
	Sealed []byte `json:"sealed"`
}

func (deliveryArgs) Kind() string { return "webhook" }

func (deliveryArgs) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: lane} }

func (a deliveryArgs) label() string { return fmt.Sprintf("delivery/%d/%s", a.WebhookID, a.MessageID) }

// delay is the wait after a failed attempt, counted from 1.
func delay(attempt int, retryAfter time.Duration) time.Duration {
	wait := firstDelay
	for range attempt - 1 {
		wait *= 3
	}
	wait = min(max(wait, retryAfter), maxDelay)
	return wait + rand.N(wait/10) //nolint:gosec // jitter needs no secrecy
}

type worker struct {
	river.WorkerDefaults[deliveryArgs]
	*Service
}

// Work tries once, and leaves the outcome in the job's metadata.
func (w *worker) Work(ctx context.Context, job *river.Job[deliveryArgs]) error {
	outcome, final, err := w.attempt(ctx, job.Args)
	switch {
	case errors.Is(err, models.ErrNotFound): // the endpoint was deleted
		return nil
	case err != nil:
		outcome.Failure = "cannot prepare or record the delivery: " + database.Redact(err)
	case outcome.Failure == "":
		return nil
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err() // shutting down; River puts the job back
	}

	attempts := jobs.Postponements(job.JobRow) + 1
	noted := errors.Join(
		river.MetadataSet(ctx, "attempts", attempts),
		river.MetadataSet(ctx, "last_status", outcome.Status),
		river.MetadataSet(ctx, "last_error", outcome.Failure),
	)
	log := w.deps.Logger.With("webhook_id", job.Args.WebhookID, "job_id", job.ID, "error", outcome.Failure)
	if final || attempts >= maxAttempts {
		log.ErrorContext(ctx, "webhook delivery failed for good", "attempts", attempts)
		return errors.Join(noted, river.JobCancel(errors.New(outcome.Failure)))
	}
	if attempts == 1 {
		log.WarnContext(ctx, "webhook delivery failed and will be retried")
	}
	return errors.Join(noted, river.JobSnooze(delay(attempts, outcome.retryAfter)))
}

func (w *worker) attempt(ctx context.Context, args deliveryArgs) (outcome Outcome, final bool, _ error) {
	row, to, err := w.load(w.deps.DB.Read(ctx), args.WebhookID)
	if err != nil {
		return Outcome{}, false, err
	}
	if !row.Enabled {
		return Outcome{Failure: "the endpoint is disabled"}, true, nil
	}
	body, err := w.deps.Keys.Open(args.label(), args.Sealed)
	if err != nil {
		return Outcome{}, false, err
	}
	if outcome = w.send(ctx, to, args.MessageID, body); outcome.Status != http.StatusGone {
		return outcome, false, nil
	}
	return outcome, true, w.disable(ctx, row.ID, to.URL)
}

// disable turns an endpoint off, unless it has left the URL that is gone.
func (w *worker) disable(ctx context.Context, id int64, goneURL string) error {
	return w.deps.DB.Tx(ctx, func(tx *database.Tx) error {
		row, to, err := w.load(tx.Locked(), id)
		if err != nil || !row.Enabled || to.URL != goneURL {
			return err
		}
		row.Enabled = false
		if err := w.save(tx, row, to); err != nil {
			return err
		}
		return w.deps.Audit.Record(tx, audit.WebhookDisabled, 0, audit.Data{"webhook_id": id})
	})
}
