package transfer

import (
	"encoding/base32"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/internal/password"
)

// What a cell's parser accepts is within its limits, and reads the same once exported.
func FuzzCells(f *testing.F) {
	for _, seed := range []string{"2024/01/31 9:30 +05", "2024-01-31T09:30:00.1234567Z", "1706693400123", "5.0", "jbsw y3dp-ehpk 3pxp==", `{"n":1e400}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		if at, err := parseTime(cell); err == nil {
			if again, err := parseTime(moment(at).(string)); err != nil || !again.Equal(*at) {
				t.Errorf("the time %v comes back as %v, %v", at, again, err)
			}
		}
		if id, ok := parseID(cell); ok && (id < 1 || int64(float64(id+1)) != id+1) {
			t.Errorf("the id %d is not one that JavaScript can count from", id)
		}
		if key, err := parseTOTPKey(cell); err == nil {
			padded := key + strings.Repeat("=", -len(key)&7)
			if secret, err := base32.StdEncoding.DecodeString(padded); err != nil || len(secret) < 10 {
				t.Errorf("the TOTP secret %q gives %d bytes, %v", key, len(secret), err)
			}
		}
		if object, err := parseObject(cell); err == nil {
			if _, err := json.Marshal(object); err != nil || !json.Valid([]byte(cell)) {
				t.Errorf("%q passed for an object: %v", cell, err)
			}
		}
	})
}

// Whatever a file holds, a row that passes can be stored, and keeps its restrictions.
func FuzzFile(f *testing.F) {
	for _, name := range []string{"users.csv", "aspnet.csv", "supabase.csv", "django.json"} {
		content, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(content))
	}
	f.Add(`{"localId":"x","email":"a@example.com","displayName":"A","photoUrl":"https://example.com/a","disabled":true}`)
	f.Add(`{"email":"a@example.com","origin":"sql","credential_version":1,"roles":"{a,b}","identities":[{"issuer":"i","subject":"s","created_at":"2024-01-31T09:30:00Z"}]}`)
	f.Add(`{"email":"a@example.com","identities":[{"issuer":"i","subject":"s","created_at":"9999-12-31T23:30:00-01:00"}]}`)
	accounts := config.Default().Accounts
	f.Fuzz(func(t *testing.T, file string) {
		run := importRun{file: strings.NewReader(file), parser: newParser(ImportOptions{AllowNoEmail: true}, accounts, time.Now())}
		_ = run.each(t.Context(), func(r *row, _ int) error { // a file may well be refused
			if r.skipped == "" && len(r.problems) == 0 {
				checkRow(t, r)
			}
			return nil
		})
	})
}

func checkRow(t *testing.T, r *row) {
	u := &r.user
	if !identifier.IsText(string(u.Username+u.UsernameKey+u.Email+u.PhoneNumber) + u.FirstName + u.LastName + u.Picture + u.Language + string(u.Origin) + u.PasswordHash) {
		t.Errorf("PostgreSQL would refuse %+v", u)
	}
	if email, _ := identifier.Email(string(u.Email)); email != string(u.Email) {
		t.Errorf("the address %q is looked up as %q", u.Email, email)
	}
	if u.PasswordHash != "" && password.CheckHash(u.PasswordHash) != nil {
		t.Errorf("the hash %q cannot be checked", u.PasswordHash)
	}
	if r.deleted || r.disabled && u.Active() || u.MFAEnabled != (r.totpKey != "") {
		t.Errorf("a restriction is lost in %+v", r)
	}
	if u.ID == 0 && len(r.identities) == 0 {
		t.Errorf("a rerun would not find %+v", u)
	}
	for _, linked := range r.identities {
		if _, err := json.Marshal(linked.CreatedAt.UTC()); err != nil {
			t.Errorf("an export would fail: %v", err)
		}
	}
}
