package sso

import (
	"context"
	"errors"
	"net/url"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/once"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/hooks"
	"github.com/latchkey-auth/latchkey/services/org"
)

// returnRefusal is the app's redirect URI with a refusal's code and any message
// of its own. The hosted pages get a ticket for the message, since they must not
// show text that a link chose.
func (s *Service) returnRefusal(ctx context.Context, app App, refusal *models.Error) (string, error) {
	address := app.Return("error", refusal.Code)
	switch {
	case refusal.Message == "":
		return address, nil
	case app.ClientID != org.OwnClientID:
		return address + "&error_description=" + url.QueryEscape(refusal.Message), nil
	}
	ticket := once.NewHandle()
	return address + "&ticket=" + ticket, s.DB.Tx(ctx, func(tx *database.Tx) error { return s.refused.Put(tx, ticket, refusal.Message) })
}

// SignupRefusal returns [hooks.ErrSignupRefused], with its message if the ticket is still good.
func (s *Service) SignupRefusal(ctx context.Context, ticket string) error {
	message, err := database.InTx(ctx, s.DB, func(tx *database.Tx) (string, error) { return s.refused.Take(tx, ticket, ErrUnknownFlow) })
	if err != nil && !errors.Is(err, ErrUnknownFlow) {
		return err
	}
	return hooks.ErrSignupRefused.WithMessage(message)
}
