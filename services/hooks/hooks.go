// Package hooks calls the functions of a program that embeds Latchkey, always
// outside of a transaction: they may be slow, and may call Latchkey.
package hooks

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

const maxMessageLength = 500

// What a [Refusal] becomes for the caller.
var (
	ErrSignupRefused = models.NewError(models.Forbidden, "signup_refused", "The application refused this signup.")
	ErrLoginRefused  = models.NewError(models.Forbidden, "login_refused", "The application refused this login.")
)

// Refusal is a hook's no, with a message for the user.
type Refusal struct{ Message string }

func (r Refusal) Error() string { return "refused: " + r.Message }

// Login is one that has passed every other step of the gate.
type Login struct {
	User           *models.User
	Methods        []string
	OrganizationID int64
	ClientID       string
}

// Set is the program's functions. Any may be nil, and then costs nothing.
type Set struct {
	Signup func(ctx context.Context, draft *models.User, method string) error
	Login  func(context.Context, Login) error
	Claims func(context.Context, *models.User) (map[string]any, error)
}

// AskSignup returns [ErrSignupRefused] if the program refuses the account.
func (s Set) AskSignup(tx *database.Tx, draft *models.User, method string) error {
	if s.Signup == nil {
		return nil
	}
	return ask(tx, "BeforeSignup", ErrSignupRefused, func(ctx context.Context) error { return s.Signup(ctx, draft, method) })
}

// AskLogin returns [ErrLoginRefused] if the program refuses the login.
func (s Set) AskLogin(tx *database.Tx, login Login) error {
	if s.Login == nil {
		return nil
	}
	name := fmt.Sprintf("BeforeLogin for user %d in organization %d", login.User.ID, login.OrganizationID)
	return ask(tx, name, ErrLoginRefused, func(ctx context.Context) error { return s.Login(ctx, login) })
}

// Serialize returns the program's claims about a user. Claims must be set.
func (s Set) Serialize(ctx context.Context, user *models.User) (map[string]any, error) {
	name := "UserClaims for user " + user.Subject()
	return database.Outside(ctx, name, func(ctx context.Context) (map[string]any, error) {
		claims, err := s.Claims(ctx, user)
		return claims, fault(name, err)
	})
}

// Settle commits a user who was just created on the way to the gate, if the
// program will be asked about them: their id must outlast the asking.
func (s Set) Settle(tx *database.Tx) error {
	if s.Login == nil && s.Claims == nil {
		return nil
	}
	return tx.Checkpoint()
}

func ask(tx *database.Tx, name string, refused *models.Error, hook func(context.Context) error) error {
	_, err := database.Outside(tx.Context(), name, func(ctx context.Context) (none struct{}, err error) {
		err = hook(ctx)
		if no, ok := errors.AsType[Refusal](err); ok {
			return none, refused.WithMessage(strings.ToValidUTF8(no.Message[:min(len(no.Message), maxMessageLength)], ""))
		}
		return none, fault(name, err)
	})
	return err
}

// fault keeps only the text, so that no error of the program's passes for one of
// ours: a refusal to show, a conflict to retry, or an outage of our database.
func fault(name string, err error) error {
	if err == nil {
		return nil
	}
	return errors.New(name + ": " + err.Error())
}
