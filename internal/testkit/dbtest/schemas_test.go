package dbtest

import (
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

func TestMain(m *testing.M) { Main(m) }

func TestASchemaIsLentAgainOnlyEmptyAndUnaltered(t *testing.T) {
	PostgresURL(t)
	borrow := func(change string) (url string) {
		t.Run("borrower", func(t *testing.T) {
			db, cfg := Open(t, database.Postgres, time.Now)
			user := models.User{Email: "ada@example.com", Status: models.StatusActive, Origin: models.OriginSignup}
			check(t, db.Write(t.Context()).Create(&user).Error)
			if user.ID != 1 {
				t.Errorf("the first user has id %d", user.ID)
			}
			check(t, db.Write(t.Context()).Exec(change).Error)
			url = cfg.DatabaseURL
		})
		return url
	}
	first, second, third := borrow("SELECT 1"), borrow("ALTER TABLE users RENAME COLUMN first_name TO gone"), borrow("SELECT 1")
	if first != second || second == third {
		t.Errorf("want one schema twice and then a new one, got\n%s\n%s\n%s", first, second, third)
	}
}
