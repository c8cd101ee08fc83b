package ui

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/session"
)

const maxFormSize = 64 << 10

var errFormTooLarge = models.NewError(models.TooLarge, "request_too_large", "The form is larger than 64 KiB.")

// ReadForm returns the fields of a submitted form, and never those of the query.
func ReadForm(c *gin.Context) (url.Values, error) {
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, maxFormSize)
	err := c.Request.ParseForm()
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, errFormTooLarge
	}
	if err != nil {
		return nil, models.ErrInvalidRequest
	}
	return c.Request.PostForm, nil
}

// Visitor returns who is logged in by cookie, as authenticate judges them, or
// [models.ErrInvalidToken]. A page has no script to refresh an expired access
// token, so this does.
func (s *Site) Visitor(c *gin.Context, authenticate func(context.Context, string) (*session.Principal, error)) (*session.Principal, error) {
	ctx := c.Request.Context()
	who, err := authenticate(ctx, s.Cookies.AccessToken(c.Request))
	if !errors.Is(err, models.ErrInvalidToken) {
		return who, err
	}
	tokens, err := s.Sessions.Refresh(ctx, s.Cookies.Refresh.Read(c.Request), 0, session.Delivery{Cookies: true})
	if err != nil {
		return nil, err
	}
	s.Cookies.SetSession(c.Writer, tokens.Cookies())
	return authenticate(ctx, tokens.Access)
}
