package session

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

// maxOpen keeps a cursor short enough for a URL.
const maxOpen = 32

// horizon is the positions at which rows could still appear at some moment: From
// and up, and those in Open. A row's position is its id on SQLite, whose one writer
// commits in order, and its transaction on PostgreSQL. Listing the open ones, where
// the oldest would do, keeps a long transaction from having everything after it resent.
type horizon struct {
	From int64   `json:"f,omitzero"`
	Open []int64 `json:"o,omitempty"`
}

// feedCursor is a reader's place in a pass over the rows beyond Since. Next is
// the horizon at which the pass began, and so where the following one starts.
type feedCursor struct {
	Since         horizon `json:"s"`
	Next          horizon `json:"n,omitzero"`
	AfterPosition int64   `json:"p,omitzero"`
	AfterID       int64   `json:"i,omitzero"`
}

func parseFeedCursor(text string) (at feedCursor, err error) {
	if text == "" {
		return at, nil
	}
	content, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || json.Unmarshal(content, &at) != nil {
		return at, models.InvalidField("cursor", "is not from this feed")
	}
	return at, nil
}

func (c feedCursor) encode() (string, error) {
	content, err := json.Marshal(c)
	return base64.RawURLEncoding.EncodeToString(content), err
}

// present is the horizon now. No cursor of this database's lies beyond end.
type present struct {
	horizon
	end int64
}

func (s *Service) horizon(ctx context.Context) (now present, err error) {
	if s.DB.Dialect == database.SQLite {
		err = s.DB.Read(ctx).Raw("SELECT COALESCE(MAX(seq), 0) + 1 FROM sqlite_sequence WHERE name = 'revocations'").Row().Scan(&now.end)
		now.From = now.end
		return now, err
	}
	var snapshot string // xmin:xmax:open,open,… with the open ones in ascending order
	if err := s.DB.Read(ctx).Raw("SELECT pg_current_snapshot()::text").Row().Scan(&snapshot); err != nil {
		return now, err
	}
	var numbers []int64
	list := strings.ReplaceAll(strings.TrimSuffix(snapshot, ":"), ":", ",")
	if err := json.Unmarshal([]byte("["+list+"]"), &numbers); err != nil {
		return now, fmt.Errorf("snapshot %q: %w", snapshot, err)
	}
	now = present{horizon{From: numbers[1], Open: numbers[2:]}, numbers[1]}
	if len(now.Open) > maxOpen {
		now.horizon = horizon{From: now.Open[maxOpen], Open: now.Open[:maxOpen]}
	}
	return now, nil
}
