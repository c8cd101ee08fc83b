package transfer

import (
	"encoding/hex"
	"regexp"
	"slices"

	"github.com/latchkey-auth/latchkey/internal/tabular"
	"github.com/latchkey-auth/latchkey/models"
)

// The second factors of django-otp, django-two-factor-auth, django-allauth and django-mfa2.
var djangoDevice = regexp.MustCompile(`^(otp_\w+|two_factor\w*|phonenumber)\.\w*device$|^mfa\.(authenticator|user_keys)$`)

func valueOf(fields []tabular.Field, name string) (value string, ok bool) {
	if i := slices.IndexFunc(fields, func(field tabular.Field) bool { return field.Name == name }); i >= 0 {
		return fields[i].Value, true
	}
	return "", false
}

// fromDjango reads the record if it is from dumpdata, and reports whether it was.
func (p *parser) fromDjango(r *row, record []tabular.Field) bool {
	model, _ := valueOf(record, "model")
	object, _ := valueOf(record, "fields")
	if model == "" || object == "" {
		return false
	}
	fields, err := tabular.Fields([]byte(object))
	if err != nil {
		return false
	}
	// A custom user model has any name, but these fields. django-simple-history copies them.
	_, hasPassword := valueOf(fields, "password")
	_, hasLastLogin := valueOf(fields, "last_login")
	if _, isHistory := valueOf(fields, "history_date"); model != "auth.user" && (!hasPassword || !hasLastLogin || isHistory) {
		if r.skipped = model; djangoDevice.MatchString(model) {
			p.rememberDevice(model, fields)
		}
		return true
	}

	pk, _ := valueOf(record, "pk")
	p.fill(r, append(fields, tabular.Field{Name: "id", Value: pk}))
	rights := models.Object{}
	for _, column := range []string{"is_superuser", "is_staff"} {
		if read(r, column, parseBool) {
			rights[column] = true
		}
		delete(r.cells, column)
	}
	if len(rights) > 0 {
		r.note(noteDjangoStaff)
	}
	for _, column := range []string{"groups", "user_permissions"} {
		if list := read(r, column, parseJSON[[]any]); len(list) > 0 {
			rights[column] = list
		}
		delete(r.cells, column)
	}
	if len(rights) > 0 {
		r.keep("django", rights)
	}
	for _, owner := range []string{"pk " + pk, "name " + r.cells["username"], "name " + r.cells["email"]} {
		if secret, ok := p.djangoFactors[owner]; ok {
			if r.otherFactor = "a device in the dump"; secret != "" {
				r.cells["totp_secret"] = secret
			}
		}
	}
	return true
}

// rememberDevice runs in the first pass too, so a device may follow its user.
func (p *parser) rememberDevice(model string, fields []tabular.Field) {
	get := func(name string) string {
		value, _ := valueOf(fields, name)
		return value
	}
	if get("confirmed") == "false" || get("enabled") == "false" {
		return
	}
	owner := "pk " + get("user")
	if natural, err := parseJSON[[]string](get("user")); err == nil && len(natural) == 1 {
		owner = "name " + natural[0]
	} else if get("user") == "" {
		owner = "name " + get("username")
	}
	if owner == "name " || p.djangoFactors[owner] != "" {
		return
	}
	p.djangoFactors[owner] = ""
	standard := model == "otp_totp.totpdevice" && get("step") == "30" && get("digits") == "6" && get("t0") == "0"
	if secret, err := hex.DecodeString(get("key")); err == nil && standard {
		p.djangoFactors[owner] = unpadded.EncodeToString(secret)
	}
}
