package transfer

import (
	"errors"
	"fmt"
)

// ErrFirebaseParameters stops an import that would lose its passwords.
var ErrFirebaseParameters = errors.New("the file holds Firebase password hashes, which need the project's hash parameters")

// redactedHash is "REDACTED", which Firebase sends to those who may not read hashes.
const redactedHash = "UkVEQUNURUQ="

// fromFirebase rewrites a user of auth:export.
func (p *parser) fromFirebase(r *row) error {
	r.externalID = read(r, "localId", parseText)
	if r.cells["first_name"] == "" {
		r.cells["first_name"] = r.cells["displayName"]
	}
	if claims := read(r, "customAttributes", parseObject); len(claims) > 0 {
		r.keep("custom_claims", claims)
	}
	providers := read(r, "providerUserInfo", parseJSON[[]any])
	if len(providers) > 0 {
		r.keep("providers", providers)
	}
	if r.cells["email"] == "" && r.cells["phone_number"] == "" && r.cells["password_hash"] == "" && len(providers) == 0 && len(r.extra) == 0 {
		r.skipped = "user with no address, phone number or provider"
	}
	if !r.has("mfa_enabled") && !r.has("totp_secret") {
		r.note(noteMFAUnknown)
	}

	switch hash := r.cells["password_hash"]; {
	case hash == redactedHash:
		return fmt.Errorf("%s: Firebase has redacted the password hashes; export as an account with the permission firebaseauth.configs.getHashConfig", r.Position)
	case hash != "" && p.Firebase == nil:
		return ErrFirebaseParameters
	case hash != "":
		r.cells["password_hash"] = read(r, "password_hash", func(hash string) (string, error) { return p.Firebase.Encode(hash, r.cells["salt"]) })
	}
	for _, column := range []string{"displayName", "customAttributes", "providerUserInfo", "salt"} {
		delete(r.cells, column)
	}
	return nil
}
