package admin

import (
	"context"
	"strconv"
	"strings"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
)

// afterEveryRune sorts behind any text that shares its prefix.
const afterEveryRune = "\U0010FFFF"

var escapeLike = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// UserFilter picks users. A zero field matches everyone.
type UserFilter struct {
	// Text is an id, or the start of a username, address or phone number. If it
	// starts with * or @ it may stand anywhere, in names too, which reads every row.
	Text   string
	Status models.Status
	Role   string
	Page   database.Page
}

// SearchUsers returns a page of users, newest first, and the cursor of the next page or "".
func (s *Service) SearchUsers(ctx context.Context, filter UserFilter) ([]models.User, string, error) {
	if !identifier.IsText(filter.Text) {
		return nil, "", models.InvalidField("q", "must be text")
	}
	query := s.DB.Read(ctx)
	if text := identifier.Trim(filter.Text); text != "" {
		query = matching(query, text)
	}
	if filter.Status != "" {
		query = query.Where("status = ?", filter.Status)
	}
	if filter.Role != "" {
		if !models.IsRoleName(filter.Role) {
			return nil, "", models.InvalidField("role", models.RoleRule)
		}
		// Not LIKE, which ignores case on SQLite only.
		query = query.Where("REPLACE(roles, ?, '') <> roles", `"`+filter.Role+`"`)
	}
	return database.FindNewest(query, filter.Page, func(user *models.User) int64 { return user.ID })
}

func matching(query *gorm.DB, text string) *gorm.DB {
	if text[0] == '*' || text[0] == '@' {
		text = strings.Trim(text, "*")
		anywhere := func(part string) string { return "%" + escapeLike.Replace(part) + "%" }
		return query.Where(`username_key LIKE @key ESCAPE '\' OR email LIKE @lower ESCAPE '\' OR phone_number LIKE @key ESCAPE '\'
			OR LOWER(first_name || ' ' || last_name) LIKE LOWER(@typed) ESCAPE '\'`,
			map[string]any{"key": anywhere(identifier.UsernameKey(text)), "lower": anywhere(strings.ToLower(text)), "typed": anywhere(text)})
	}
	id, _ := strconv.ParseInt(text, 10, 64)
	key := identifier.UsernameKey(text)
	email, err := identifier.Email(text)
	if err != nil {
		email = strings.ToLower(text)
	}
	return query.Where("id = ? OR username_key BETWEEN ? AND ? OR email BETWEEN ? AND ? OR phone_number BETWEEN ? AND ?",
		id, key, key+afterEveryRune, email, email+afterEveryRune, key, key+afterEveryRune)
}
