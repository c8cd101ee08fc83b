package security

import (
	"errors"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/account"
)

// proofKind is what a form must ask for. It is empty while a recent login is enough.
type proofKind string

const (
	byPassword  proofKind = "password"
	byEmailCode proofKind = "email_code"
	byNewLogin  proofKind = "login"
)

// findProof offers the service no proof, which counts as no guess, and sees what it asks for.
func (v *visit) findProof() error {
	err := v.Accounts.Reauthenticated(v.ctx(), v.Who, account.Reauth{}, func(*database.Tx, *models.User) error { return nil })
	switch {
	case errors.Is(err, models.ErrInvalidRequest):
		v.Proof = byPassword
	case !errors.Is(err, account.ErrStaleLogin):
		return err
	case v.Who.User.EmailVerified && v.Who.User.Email != "":
		v.Proof = byEmailCode
	default:
		v.Proof = byNewLogin
	}
	return nil
}

func (v *visit) proof() account.Reauth {
	return account.Reauth{Password: v.form.Get("password"), EmailCode: v.form.Get("email_code")}
}

func sendEmailCode(v *visit) error {
	if err := v.Accounts.RequestReauthCode(v.ctx(), v.Who); err != nil {
		return err
	}
	return v.redirect(v.path, "reauthentication_code_sent")
}
