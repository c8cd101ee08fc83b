package database

import (
	"cmp"
	"strconv"

	"gorm.io/gorm"

	"github.com/latchkey-auth/latchkey/models"
)

const defaultPageSize = 50

// ErrBadCursor means that a cursor is not one that a listing gave out.
var ErrBadCursor = models.InvalidField("cursor", "must be the next_cursor of an earlier page")

// Page asks for the rows after a cursor. The zero value is the first page.
type Page struct {
	Cursor string
	Limit  int
}

// FindPage runs an ordered query that starts after the page's cursor, and
// returns its rows and the cursor of the next page, or "" on the last.
func FindPage[Row any](query *gorm.DB, page Page, cursorOf func(*Row) string) ([]Row, string, error) {
	size := cmp.Or(page.Limit, defaultPageSize)
	var rows []Row
	if err := query.Limit(size + 1).Find(&rows).Error; err != nil || len(rows) <= size {
		return rows, "", err
	}
	return rows[:size], cursorOf(&rows[size-1]), nil
}

// FindNewest is [FindPage] in descending order of a numeric id.
func FindNewest[Row any](query *gorm.DB, page Page, idOf func(*Row) int64) ([]Row, string, error) {
	if page.Cursor != "" {
		before, err := strconv.ParseInt(page.Cursor, 10, 64)
		if err != nil {
			return nil, "", ErrBadCursor
		}
		query = query.Where("id < ?", before)
	}
	return FindPage(query.Order("id DESC"), page, func(last *Row) string { return strconv.FormatInt(idOf(last), 10) })
}
