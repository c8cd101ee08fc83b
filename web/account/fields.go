package account

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/latchkey-auth/latchkey/models"
)

// maxLengths are those of the API's fields, in characters.
var maxLengths = map[string]int{
	"login_field": 320, "email": 320, "username": 320, "phone_number": 64,
	"password": 4096, "new_password": 4096, "code": 64, "challenge": 1024, "verification_token": 1024, "provider": 64,
}

// fieldsAtFault says beside which field to show an error that names none.
var fieldsAtFault = map[string]string{
	"authentication_failed": "password",
	"signup_replaced":       "password",
	"invalid_code":          "code",
	"mfa_locked":            "code",
}

// check names every field that is too long, or required and empty.
func (v *visit) check(required ...string) error {
	invalid := models.ErrInvalidRequest
	for name, limit := range maxLengths {
		switch length := utf8.RuneCountInString(v.form.Get(name)); {
		case length > limit:
			invalid = invalid.WithField(name, fmt.Sprintf("must be at most %d characters", limit))
		case length == 0 && slices.Contains(required, name):
			invalid = invalid.WithField(name, "is required")
		}
	}
	if len(invalid.Fields) > 0 {
		return invalid
	}
	return nil
}
