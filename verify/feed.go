package verify

import (
	"context"
	"errors"
	"maps"
	"net/url"
	"sync"
	"time"
)

const (
	feedEvery  = 900 * time.Millisecond // just under four ticks
	sweepEvery = time.Minute
)

// feed is a copy of the sessions that ended while their tokens are unexpired.
type feed struct {
	*source
	cursor  string
	sweptAt time.Time

	mu    sync.RWMutex
	ended map[string]time.Time
}

type feedPage struct {
	Revocations []struct {
		SessionID string    `json:"sid"`
		ExpiresAt time.Time `json:"expires_at"`
	} `json:"revocations"`
	Cursor string `json:"cursor"`
	More   bool   `json:"more"`
}

func newFeed(cfg Config) *feed {
	f := &feed{ended: map[string]time.Time{}}
	f.source = newSource(cfg, "revocations", feedEvery, f.catchUp)
	return f
}

func (f *feed) catchUp(ctx context.Context) error {
	for {
		var page feedPage
		err := f.get(ctx, "/revocations?cursor="+url.QueryEscape(f.cursor), f.cfg.APIKey, &page)
		if err == nil && page.Cursor == "" {
			err = errors.New("the answer is not the revocation feed")
		}
		if err != nil {
			f.cursor = "" // Latchkey may come back from a backup, where the cursor means something else
			return err
		}
		f.add(page)
		if f.cursor = page.Cursor; !page.More {
			return nil
		}
	}
}

func (f *feed) add(page feedPage) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, entry := range page.Revocations {
		f.ended[entry.SessionID] = entry.ExpiresAt
	}
	if f.age(f.sweptAt) >= sweepEvery {
		f.sweptAt = f.cfg.Now()
		maps.DeleteFunc(f.ended, func(_ string, expiresAt time.Time) bool { return expiresAt.Before(f.sweptAt) })
	}
}

func (f *feed) hasEnded(sessionID string) bool {
	f.mu.RLock()
	defer f.mu.RUnlock()
	_, ended := f.ended[sessionID]
	return ended
}
