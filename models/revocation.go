package models

import "time"

// Revocation is a session that has ended while its access tokens may be unexpired.
type Revocation struct {
	ID int64
	// TransactionID is PostgreSQL's id of the transaction that wrote the row, and 0 on SQLite.
	TransactionID int64
	SessionID     string
	// ExpiresAt is when the last of those tokens has expired.
	ExpiresAt time.Time
}
