package transfer

import "strings"

// fromSupabase rewrites a row of auth.users.
func fromSupabase(r *row) {
	if read(r, "is_anonymous", parseBool) {
		r.skipped = "anonymous user"
	}
	if phone := r.cells["phone_number"]; phone != "" && !strings.HasPrefix(phone, "+") {
		r.cells["phone_number"] = "+" + phone
	}
	// Users write their own user metadata, so it must not pass for an administrator's.
	for _, pair := range [][2]string{{"raw_app_meta_data", "app_metadata"}, {"raw_user_meta_data", "user_metadata"}} {
		column, name := pair[0], pair[1]
		if object := read(r, column, parseObject); len(object) > 0 {
			r.keep(name, object)
		}
		delete(r.cells, column)
	}
	delete(r.cells, "is_anonymous")
	if !r.has("mfa_enabled") && !r.has("totp_secret") {
		r.note(noteMFAUnknown)
	}
}
