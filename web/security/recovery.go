package security

import (
	"encoding/base64"
	"html/template"
	"strings"
)

const recoveryPath = "/recovery-codes"

var recoveryPage = page{name: "recovery", path: recoveryPath, reauthenticates: true, load: func(v *visit) error {
	if err := needMFA(v); err != nil {
		return err
	}
	left, err := v.MFA.RecoveryCodesLeft(v.ctx(), v.Who.User.ID)
	v.Details = codesLeft(left)
	return err
}}

type newCodes struct {
	// Lines has a code on each, and File the same as a download.
	Lines string
	File  template.URL
}

func renewRecoveryCodes(v *visit) error {
	codes, err := v.Accounts.RenewRecoveryCodes(v.ctx(), v.Who, v.proof())
	if err != nil {
		return err
	}
	return showCodes(v, codes, "security_codes_renewed")
}

// showCodes answers the form itself, since the codes are kept nowhere for a redirect to find.
func showCodes(v *visit, codes []string, notice string) error {
	lines := strings.Join(codes, "\n")
	file := v.Config.PlatformName + " (" + v.LoginName() + ")\n\n" + lines + "\n"
	address := "data:text/plain;charset=utf-8;base64," + base64.StdEncoding.EncodeToString([]byte(file))
	v.Details = newCodes{Lines: lines, File: template.URL(address)} //nolint:gosec // plain text runs no script
	shown := v.page("recovery_codes")
	shown.Notice = notice
	return v.Show(v.c, shown)
}
