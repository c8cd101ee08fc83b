package faults

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

const retryPause = 100 * time.Millisecond

type request struct {
	// route is a method and a path.
	route, bearer string
	body          testkit.JSON
}

type reply struct {
	Code          string   `json:"code"`
	Access        string   `json:"access_token"`
	Refresh       string   `json:"refresh_token"`
	MFAToken      string   `json:"mfa_token"`
	Key           string   `json:"key"`
	RecoveryCodes []string `json:"recovery_codes"`

	route string
	// status is 0 if no answer came.
	status int
	// retried says that an earlier attempt may have taken effect.
	retried bool
}

func (r reply) String() string { return fmt.Sprintf("%s answered %d %s", r.route, r.status, r.Code) }

// send asks one replica once.
func (f *fleet) send(ctx context.Context, to *replica, in request) reply {
	silence := reply{route: in.route}
	method, path, _ := strings.Cut(in.route, " ")
	var body []byte
	if in.body != nil {
		body, _ = json.Marshal(in.body) // it holds only strings
	}
	outgoing, err := http.NewRequestWithContext(ctx, method, to.site.URL+path, bytes.NewReader(body))
	if err != nil {
		return silence
	}
	outgoing.Header.Set("Content-Type", "application/json")
	if in.bearer != "" {
		outgoing.Header.Set("Authorization", "Bearer "+in.bearer)
	}
	to.inFlight.Add(1)
	defer to.inFlight.Add(-1)
	began := time.Now()
	response, err := f.http.Do(outgoing)
	if err != nil {
		if time.Since(began) >= f.http.Timeout {
			f.ledger.report(wrongAnswer, "%s hung for %s", in.route, f.http.Timeout)
		}
		return silence
	}
	defer response.Body.Close()
	out := reply{route: in.route, status: response.StatusCode}
	if json.NewDecoder(response.Body).Decode(&out) != nil {
		return silence
	}
	return out
}

// call does what an app should: after silence or a 503, and only then, it sends
// the same request to the next replica.
func (f *fleet) call(ctx context.Context, in request) reply {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for retried := false; ; retried = true {
		out := f.send(ctx, f.replicas[int(f.requests.Add(1))%len(f.replicas)], in)
		out.retried = retried
		switch out.status {
		case 0:
			f.ledger.note(unanswered)
		case http.StatusServiceUnavailable:
			f.ledger.note(unavailable)
		default:
			return out
		}
		if !pause(ctx, retryPause) {
			return out
		}
	}
}

// pause reports whether the time passed before the context ended.
func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(length):
		return true
	}
}
