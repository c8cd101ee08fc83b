package transfer

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/internal/tabular"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/account"
)

const (
	// maxID leaves room for signups below 2^53, where JavaScript starts to round.
	maxID         = 9_000_000_000_000_000
	maxTextLength = 255
)

var (
	errText = errors.New("must be up to 255 characters, on one line")

	reformattedNumber = regexp.MustCompile(`^\d(?:[.,]\d+)?[eE]\+\d+$|^\d{1,3}(?:[.,' \x{a0}\x{202f}]\d{3})+$`)
	languageTag       = regexp.MustCompile(`^[A-Za-z0-9_-]{0,35}$`)
)

// parser turns records into rows.
type parser struct {
	ImportOptions
	accounts config.Accounts
	now      time.Time
	format   tabular.Format
	meanings map[string]meaning
	unused   Tally
	// djangoFactors holds, by user, a base32 secret, or "" for a device of another kind.
	djangoFactors map[string]string
}

// parse fails only for what must stop the whole import.
func (p *parser) parse(record tabular.Record) (*row, error) {
	r := &row{Position: record.Position, cells: make(map[string]string, len(record.Fields))}
	if record.Problem != nil {
		r.problems = []string{record.Problem.Error()}
		r.user.ID = guessID(record.Guesses)
		return r, nil //nolint:nilerr // one bad record does not stop the import
	}
	if !p.fromDjango(r, record.Fields) {
		p.fill(r, record.Fields)
	}
	if r.has("encrypted_password") && r.has("email_confirmed_at") {
		fromSupabase(r)
	} else if r.has("localId") {
		if err := p.fromFirebase(r); err != nil {
			return nil, err
		}
	}
	readID(r) // a deleted user's id is reserved too: other tables may still hold it
	if r.deleted {
		r.skipped = "deleted user"
	}
	if r.skipped != "" {
		return r, nil
	}
	p.readNames(r)
	p.readProfile(r)
	p.readGrants(r)
	readCredentials(r)
	// What is still unread belongs to a source that the record is not from.
	for _, column := range []string{"salt", "displayName", "customAttributes", "providerUserInfo", "is_anonymous", "raw_app_meta_data",
		"raw_user_meta_data", "is_superuser", "is_staff", "groups", "user_permissions"} {
		if r.has(column) {
			p.unused.add(column)
		}
	}
	r.cells = nil
	return r, nil
}

func parseID(cell string) (id int64, ok bool) {
	id, err := parseCount(strings.TrimSuffix(cell, ".0"))
	return id, err == nil && id > 0 && id <= maxID
}

// guessID finds the id of a malformed row, to keep it free until the row is mended.
func guessID(guesses []tabular.Field) int64 {
	for _, field := range guesses {
		if id, ok := parseID(strings.TrimSpace(field.Value)); ok && columnsByKey[nameKey(field.Name)] == "id" {
			return id
		}
	}
	return 0
}

func readID(r *row) {
	cell := r.cells["id"]
	if id, ok := parseID(cell); ok {
		r.user.ID = id
	} else if reformattedNumber.MatchString(cell) {
		r.fail("id", "was reformatted by a spreadsheet; write it as plain digits")
	} else if cell != "" {
		r.externalID = read(r, "id", parseText)
	}
	if r.externalID != "" {
		r.keep("external_id", r.externalID)
		r.note(noteExternalID)
	}
}

func parseText(cell string) (string, error) {
	if utf8.RuneCountInString(cell) > maxTextLength || strings.ContainsFunc(cell, unicode.IsControl) {
		return "", errText
	}
	return identifier.Trim(cell), nil
}

// readNames reads what the user logs in with.
func (p *parser) readNames(r *row) {
	user := &r.user
	user.Email = models.NullString(read(r, "email", identifier.Email))
	user.PhoneNumber = models.NullString(read(r, "phone_number", func(cell string) (string, error) {
		return identifier.Phone(cell, p.accounts.DefaultPhoneRegion)
	}))
	// The signup rule is for new names only.
	user.Username = models.NullString(read(r, "username", parseText))
	key := identifier.UsernameKey(string(user.Username))
	user.UsernameKey = models.NullString(key)
	if r.isOurs() {
		return
	}

	if r.cells["email"] == "" && !p.AllowNoEmail {
		r.fail("email", "is missing (see --allow-no-email)")
	} else if r.cells["email"] == "" && key == "" && user.PhoneNumber == "" {
		r.fail("email", "is missing, and there is no username or phone number either")
	}
	allows := func(kind identifier.Kind) bool {
		return slices.Contains(p.accounts.AuthenticationMethods, string(kind))
	}
	if strings.Contains(key, "@") {
		if address, err := identifier.Email(string(user.Username)); err != nil || address != string(user.Email) {
			r.fail("username", "has an @ but is not this user's address, so it could be taken for someone else's; change or clear it")
		} else if !allows(identifier.KindEmail) {
			r.note(noteEmailAsName)
		}
	} else if key != "" && !strings.ContainsFunc(key, unicode.IsLetter) && allows(identifier.KindPhone) {
		if identifier.Parse(key, p.accounts.AuthenticationMethods, p.accounts.DefaultPhoneRegion).Kind != identifier.KindUsername {
			r.note(noteDigitsAsPhone)
		}
	}
}

// readName cuts a long name short, and keeps the whole in the metadata.
func readName(r *row, column string) string {
	whole := r.cells[column]
	if letters := []rune(strings.Join(strings.Fields(whole), " ")); len(letters) > identifier.MaxNameLength && identifier.IsText(whole) {
		r.cells[column] = string(letters[:identifier.MaxNameLength])
		r.keep("long_"+column, whole)
		r.noteOnce(noteLongName)
	}
	return read(r, column, identifier.Name)
}

func (p *parser) readProfile(r *row) {
	user := &r.user
	user.FirstName, user.LastName = readName(r, "first_name"), readName(r, "last_name")
	// A bad picture is no reason to lock its owner out.
	if picture := r.cells["picture"]; picture != "" {
		var checked models.User
		if (account.Profile{Picture: &picture}).Apply(&checked, "") != nil {
			own, _ := r.extra["user_metadata"].(models.Object)
			kept := models.Object{"picture": picture}
			maps.Copy(kept, own)
			r.keep("user_metadata", kept)
			r.note(notePicture)
		}
		user.Picture = checked.Picture
	}
	if user.Language = r.cells["language"]; !languageTag.MatchString(user.Language) {
		r.fail("language", "must be a tag such as en or pt-BR")
	}
	if created := read(r, "created_at", parseTime); created != nil {
		user.CreatedAt = *created
	}
	user.LastLoginAt = read(r, "last_login_at", parseTime)

	switch {
	case r.cells["email_verified"] != "":
		user.EmailVerified = read(r, "email_verified", parseBool)
	case r.has("email_confirmed_at"):
		user.EmailVerified = read(r, "email_confirmed_at", parseTime) != nil
	case user.Email != "":
		if user.EmailVerified = p.EmailVerified; !p.EmailVerified {
			r.note(noteUnverified)
		}
	}

	if user.Origin = models.OriginImport; r.isOurs() {
		user.Origin = models.Origin(read(r, "origin", parseText))
	} else if r.has("origin") {
		p.unused.add("origin")
	}
}

func (p *parser) readGrants(r *row) {
	status := models.StatusActive
	if cell := r.cells["status"]; cell != "" {
		status = models.Status(strings.ToLower(cell))
	}
	if r.disabled {
		status = models.StatusDisabled
	}

	metadata := read(r, "metadata", parseObject)
	for name, value := range r.extra {
		if _, taken := metadata[name]; taken {
			r.fail("metadata", "already has a member "+name+", which the import needs")
		} else if metadata == nil {
			metadata = models.Object{name: value}
		} else {
			metadata[name] = value
		}
	}
	grants := account.Grants{Status: &status, Roles: read(r, "roles", parseRoles), Metadata: metadata}
	if err := grants.Apply(&r.user); err != nil {
		r.problems = append(r.problems, err.Error())
	}
	if r.user.HasRole(models.RoleAdmin) {
		r.note(noteAdmin)
	}
}

// parseRoles reads a JSON array, a PostgreSQL array or a plain list.
func parseRoles(cell string) ([]string, error) {
	if strings.HasPrefix(cell, "[") {
		return parseJSON[[]string](cell)
	}
	// Not at spaces: "billing admin" must not become the admin role.
	roles := strings.FieldsFunc(strings.Trim(cell, "{}"), func(r rune) bool { return r == ',' || r == ';' })
	for i := range roles {
		roles[i] = strings.TrimSpace(roles[i])
	}
	return roles, nil
}
