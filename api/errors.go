package api

import (
	"errors"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

var (
	errInternal    = models.NewError(models.Internal, "internal_error", "An unexpected error occurred; the server's log has it under the X-Request-Id.")
	errUnavailable = models.NewError(models.Unavailable, "service_unavailable", "The database is not available. Keep your tokens and try again.").
			WithRetryAfter(2 * time.Second)
)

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

type errorResponse struct {
	// What went wrong, for the developer.
	Detail string `json:"detail" example:"Incorrect authentication credentials."`
	// A stable name to branch on.
	Code string `json:"code" example:"authentication_failed"`
	// What to show the user, in their language.
	Msg string `json:"msg" example:"The login or the password is not right."`
	// What is wrong with each field of the request.
	Fields map[string]string `json:"fields,omitempty"`
}

// public adapts a handler that returns its error.
func (h *handlers) public(handle func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handle(c); err != nil {
			h.fail(c, err)
		}
	}
}

func (h *handlers) fail(c *gin.Context, err error) {
	refusal := h.explain(c, err)
	if refusal.RetryAfter > 0 {
		c.Header("Retry-After", strconv.Itoa(seconds(refusal.RetryAfter)))
	}
	if refusal.Kind == models.Unauthenticated {
		c.Header("WWW-Authenticate", "Bearer")
	}
	c.AbortWithStatusJSON(statuses[refusal.Kind], errorResponse{
		Detail: refusal.Detail, Code: refusal.Code, Msg: h.text(c, refusal.Code), Fields: refusal.Fields,
	})
}

// explain returns what the caller may know of an error, and logs the rest.
func (h *handlers) explain(c *gin.Context, err error) *models.Error {
	if refusal, ok := errors.AsType[*models.Error](err); ok {
		return refusal
	}
	if c.Request.Context().Err() == nil || !database.IsUnavailable(err) {
		h.Logger.Error("request failed", "route", c.FullPath(), "error", database.Redact(err),
			"request_id", caller.From(c.Request.Context()).RequestID)
	}
	if database.IsUnavailable(err) {
		return errUnavailable
	}
	return errInternal
}

func seconds(span time.Duration) int { return int(math.Ceil(span.Seconds())) }
