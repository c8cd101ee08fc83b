// Package failure decides what a caller may know of an error, for the API and
// the pages alike.
package failure

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

var errInternal = models.NewError(models.Internal, "internal_error", "An unexpected error occurred; the server's log has it under the X-Request-Id.")

// ErrUnavailable means that the database is away.
var ErrUnavailable = models.NewError(models.Unavailable, "service_unavailable", "The database is not available. Keep your tokens and try again.").
	WithRetryAfter(2 * time.Second)

var statuses = map[models.ErrorKind]int{
	models.Invalid:         http.StatusBadRequest,
	models.Unauthenticated: http.StatusUnauthorized,
	models.Forbidden:       http.StatusForbidden,
	models.NotFound:        http.StatusNotFound,
	models.NotAllowed:      http.StatusMethodNotAllowed,
	models.Conflict:        http.StatusConflict,
	models.TooLarge:        http.StatusRequestEntityTooLarge,
	models.Unprocessable:   http.StatusUnprocessableEntity,
	models.RateLimited:     http.StatusTooManyRequests,
	models.Internal:        http.StatusInternalServerError,
	models.Unavailable:     http.StatusServiceUnavailable,
}

// Status is the HTTP status of a refusal.
func Status(refusal *models.Error) int {
	if status, known := statuses[refusal.Kind]; known {
		return status
	}
	return http.StatusInternalServerError
}

// Explain returns a refusal as it is. Any other error is logged and replaced.
func Explain(ctx context.Context, logger *slog.Logger, route string, err error) *models.Error {
	if refusal, ok := errors.AsType[*models.Error](err); ok {
		return refusal
	}
	unavailable := database.IsUnavailable(err)
	if hungUp := errors.Is(ctx.Err(), context.Canceled); !hungUp || !unavailable {
		logger.ErrorContext(ctx, "request failed", "route", route, "error", database.Redact(err), "request_id", caller.From(ctx).RequestID)
	}
	if unavailable {
		return ErrUnavailable
	}
	return errInternal
}
