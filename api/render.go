package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/caller"
)

type messageResponse struct {
	// What to show the user, in their language.
	Msg string `json:"msg" example:"Done."`
}

type emailResponse struct {
	// The address in the form in which it is stored.
	Email string `json:"email" example:"ada@example.com"`
	// What to show the user, in their language.
	Msg string `json:"msg" example:"Check your email for a six-digit code."`
}

// text looks a message up in the caller's language.
func (h *handlers) text(c *gin.Context, key string) string {
	return h.Catalog.Message(caller.From(c.Request.Context()).Language, key)
}

func (h *handlers) message(c *gin.Context, key string) error {
	return ok(c, messageResponse{Msg: h.text(c, key)})
}

func respond(c *gin.Context, status int, body any) error {
	c.JSON(status, body)
	return nil
}

func ok(c *gin.Context, body any) error { return respond(c, http.StatusOK, body) }

func created(c *gin.Context, body any) error { return respond(c, http.StatusCreated, body) }

// mapped converts rows to their wire form. The result is never null in JSON.
func mapped[Row, Wire any](rows []Row, convert func(*Row) Wire) []Wire {
	list := make([]Wire, len(rows))
	for i := range rows {
		list[i] = convert(&rows[i])
	}
	return list
}

// orNull is for a field that is null when it is not set.
func orNull[T comparable](value T) *T {
	var unset T
	if value == unset {
		return nil
	}
	return &value
}
