package models

import "time"

// Webhook is an endpoint that is sent audit events.
type Webhook struct {
	ID int64
	// Events holds exact types, and patterns that end in "*".
	Events  Strings
	Enabled bool
	// Sealed is the encrypted JSON of the signing secrets, and of the URL, which
	// may hold a token.
	Sealed    []byte
	CreatedAt time.Time
}
