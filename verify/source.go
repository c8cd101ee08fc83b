package verify

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

const (
	tick           = 250 * time.Millisecond
	retryEvery     = time.Second
	requestTimeout = 5 * time.Second
	maxAnswerSize  = 1 << 20
)

var errMisconfigured = errors.New("the Config does not match Latchkey's settings")

// source keeps a local copy of something of Latchkey's fresh, and knows its age.
type source struct {
	cfg   Config
	name  string
	every time.Duration
	// fetch updates the copy. Only one goroutine calls it.
	fetch func(context.Context) error
	// early has the poller fetch ahead of time, and close the channel when it has.
	early chan chan struct{}
	state atomic.Pointer[sourceState]
}

type sourceState struct {
	// fetchedAt is when the last fetch that succeeded began, and triedAt when the last ended.
	fetchedAt, triedAt time.Time
	err                error
}

func newSource(cfg Config, name string, every time.Duration, fetch func(context.Context) error) *source {
	s := &source{cfg: cfg, name: name, every: every, fetch: fetch, early: make(chan chan struct{})}
	s.state.Store(&sourceState{})
	return s
}

func (s *source) age(of time.Time) time.Duration { return s.cfg.Now().Sub(of).Abs() }

func (s *source) poll(ctx context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case done := <-s.early:
			if s.age(s.state.Load().triedAt) >= retryEvery {
				_ = s.refresh(ctx) // the state has the error
			}
			close(done)
		case <-ticker.C:
			if state := s.state.Load(); state.err == nil && s.age(state.fetchedAt) >= s.every || state.err != nil && s.age(state.triedAt) >= retryEvery {
				_ = s.refresh(ctx) // the state has the error
			}
		}
	}
}

func (s *source) refresh(ctx context.Context) error {
	before, began := s.state.Load(), s.cfg.Now()
	err := s.fetch(ctx)
	after := &sourceState{fetchedAt: began, triedAt: s.cfg.Now(), err: err}
	if err != nil {
		after.fetchedAt = before.fetchedAt
	}
	s.state.Store(after)
	switch {
	case err != nil && before.err == nil && !errors.Is(err, context.Canceled):
		s.cfg.Logger.WarnContext(ctx, "cannot fetch from Latchkey", "what", s.name, "error", err)
	case err == nil && before.err != nil:
		s.cfg.Logger.InfoContext(ctx, "fetching from Latchkey again", "what", s.name)
	}
	return err
}

// hurry fetches now unless that was tried within a second, and returns how the last try went.
func (s *source) hurry(ctx context.Context) error {
	if s.age(s.state.Load().triedAt) >= retryEvery {
		ctx, cancel := context.WithTimeout(ctx, requestTimeout)
		defer cancel()
		done := make(chan struct{})
		select {
		case s.early <- done:
		case <-ctx.Done():
		}
		select {
		case <-done:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return s.state.Load().err
}

// usable fails before the first fetch, and once the next is overdue by MaxOutage.
func (s *source) usable() error {
	state := s.state.Load()
	if !state.fetchedAt.IsZero() && s.age(state.fetchedAt)-s.every-retryEvery <= s.cfg.MaxOutage {
		return nil
	}
	return errors.Join(fmt.Errorf("%w: no fresh %s from Latchkey", ErrUnavailable, s.name), state.err)
}

func (s *source) get(ctx context.Context, path, credential string, answer any) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.cfg.URL+path, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Cache-Control", "no-cache")
	if credential != "" {
		request.Header.Set("Authorization", "Bearer "+credential)
	}
	response, err := s.cfg.HTTPClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	switch response.StatusCode {
	case http.StatusOK:
		return json.NewDecoder(io.LimitReader(response.Body, maxAnswerSize)).Decode(answer)
	case http.StatusUnauthorized:
		return fmt.Errorf("%w: %s answered 401; APIKey must be VERIFIER_API_KEY", errMisconfigured, request.URL.Path)
	}
	return fmt.Errorf("%s answered %s", request.URL.Path, response.Status)
}
