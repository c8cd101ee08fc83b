package api

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/failure"
	"github.com/latchkey-auth/latchkey/models"
)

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
	refusal := failure.Explain(c.Request.Context(), h.Logger, c.FullPath(), err)
	if refusal.RetryAfter > 0 {
		c.Header("Retry-After", strconv.Itoa(seconds(refusal.RetryAfter)))
	}
	if refusal.Kind == models.Unauthenticated {
		c.Writer.Header().Add("WWW-Authenticate", "Bearer")
	}
	c.AbortWithStatusJSON(failure.Status(refusal), errorResponse{
		Detail: refusal.Detail, Code: refusal.Code, Msg: cmp.Or(refusal.Message, h.text(c, refusal.Code)), Fields: refusal.Fields,
	})
}

func seconds(span time.Duration) int { return int(math.Ceil(span.Seconds())) }
