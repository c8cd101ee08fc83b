package transfer

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/internal/tabular"
)

// spellings lists, for each column that is read, its other names.
var spellings = map[string]string{
	"id":                 "user_id uid",
	"username":           "",
	"email":              "email_address mail",
	"email_verified":     "EmailConfirmed is_email_verified",
	"phone_number":       "phone",
	"first_name":         "given_name",
	"last_name":          "family_name surname",
	"status":             "",
	"password_hash":      "password hashed_password password_digest",
	"totp_secret":        "AuthenticatorKey",
	"mfa_enabled":        "TwoFactorEnabled",
	"roles":              "",
	"metadata":           "",
	"picture":            "photoUrl",
	"language":           "",
	"created_at":         "date_joined",
	"last_login_at":      "last_login last_sign_in_at lastSignedInAt",
	"origin":             "",
	"credential_version": "",
	"totp_last_step":     "",
	"recovery_codes":     "",
	"identities":         "",
	"is_active":          "active enabled is_enabled",
	"disabled":           "is_disabled blocked is_blocked banned is_banned suspended",
	"banned_until":       "LockoutEnd LockoutEndDateUtc",
	"deleted_at":         "",

	// Django
	"is_superuser": "", "is_staff": "", "groups": "", "user_permissions": "",
	// Supabase
	"encrypted_password": "", "email_confirmed_at": "", "is_anonymous": "", "raw_app_meta_data": "", "raw_user_meta_data": "",
	// Firebase
	"localId": "", "salt": "", "displayName": "", "customAttributes": "", "providerUserInfo": "",
}

var columnsByKey = func() map[string]string {
	columns := map[string]string{}
	for column, others := range spellings {
		for _, name := range append(strings.Fields(others), column) {
			columns[nameKey(name)] = column
		}
	}
	return columns
}()

var soundsLikeMFA = regexp.MustCompile(`totp|^(is|has|uses?)?(mfa|otp)|mfa$|2fa|(two|multi|second)factor|authenticator`)

// nameKey is a column's name without case, spaces or punctuation.
func nameKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func isEmailColumn(name string) bool { return columnsByKey[nameKey(name)] == "email" }

// fill sorts a record's fields into the row's cells.
func (p *parser) fill(r *row, fields []tabular.Field) {
	for _, field := range fields {
		key, cached := p.keys[field.Name]
		if !cached {
			if key = nameKey(field.Name); len(p.keys) < maxNames {
				p.keys[field.Name] = key
			}
		}
		column, known := columnsByKey[key]
		value := strings.TrimSpace(field.Value)
		switch earlier := r.cells[column]; {
		case !known:
			p.unused.add(identifier.Trim(field.Name))
			if on, err := parseBool(value); (on || err != nil) && !isNull(value) && value != "[]" && soundsLikeMFA.MatchString(key) {
				r.otherFactor = "the column " + field.Name
			}
		case earlier == "":
			r.cells[column] = value
		case value != "" && value != earlier:
			r.fail(column, "is given twice, with different values")
		}
	}
	if p.format != tabular.CSV {
		return
	}
	// Databases spell out a missing value, but Null is also a surname.
	for column, value := range r.cells {
		isName := column == "username" || column == "first_name" || column == "last_name"
		if isNull(value) && (!isName || !r.isOurs() && (value == "NULL" || value == `\N`)) {
			r.cells[column] = ""
		}
	}
}

func isNull(value string) bool {
	return value == "" || value == `\N` || strings.EqualFold(value, "null")
}
