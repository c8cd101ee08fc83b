package account

import (
	"errors"
	"strconv"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/login"
	"github.com/latchkey-auth/latchkey/services/session"
)

// proceed shows what the gate asks for next, or ends the login.
func (v *visit) proceed(outcome login.Outcome) error {
	v.form.Del("code")
	switch outcome.Step {
	case login.StepVerifyEmail:
		v.form.Set("email", string(outcome.User.Email))
		v.form.Set("verification_token", outcome.Challenge)
		return v.advance(verifyStage)
	case login.StepSecondFactor:
		v.form.Set("challenge", outcome.Challenge)
		return v.advance(mfaStage)
	case login.StepOrganization:
		v.form.Set("challenge", outcome.Challenge)
		v.view.Organizations = outcome.Organizations
		return v.show("organization")
	case login.StepHandOff:
		v.forgetProgress()
		return v.Leave(v.c, v.to.Return("code", outcome.Challenge))
	case login.StepEnrolment:
		v.keepSession(outcome.Tokens)
		return v.toSecurity()
	default:
		v.keepSession(outcome.Tokens)
		return v.arrive()
	}
}

func (v *visit) keepSession(tokens *session.Tokens) {
	v.forgetProgress()
	v.Cookies.SetSession(v.c.Writer, tokens.Cookies())
}

func (v *visit) passSecondFactor() error {
	if v.form.Has("switch") { // between the app and a recovery code, which need different keyboards
		return v.advance(mfaStage)
	}
	err := v.check("code")
	var outcome login.Outcome
	if err == nil {
		outcome, err = v.Login.WithSecondFactor(v.ctx(), login.SecondFactor{
			Challenge: v.form.Get("challenge"), Code: v.form.Get("code"),
			RememberDevice: v.form.Has("remember_device"), Delivery: v.client().Delivery,
		})
	}
	switch {
	case errors.Is(err, models.ErrInvalidToken), errors.Is(err, models.ErrAuthenticationFailed):
		return v.startOver(err)
	case err != nil:
		v.form.Del("code") // a mistyped recovery code is nearly a secret
		return v.refuse("mfa", err, "code")
	}
	return v.proceed(outcome)
}

func (v *visit) chooseOrganization() error {
	id, err := strconv.ParseInt(v.form.Get("organization_id"), 10, 64)
	if err != nil || id <= 0 {
		return models.InvalidField("organization_id", "must be an organization's id")
	}
	outcome, err := v.Login.SelectOrganization(v.ctx(), v.form.Get("challenge"), id, v.client().Delivery)
	if err != nil {
		return v.startOver(err)
	}
	return v.proceed(outcome)
}
