package models

import "time"

// Passkey is a WebAuthn credential. It holds nothing secret.
type Passkey struct {
	ID     int64
	UserID int64
	Name   string
	// CredentialID is the authenticator's name for the key.
	CredentialID []byte
	// UserHandle is the random name under which the authenticator knows the user.
	UserHandle []byte
	// PublicKey is in COSE form.
	PublicKey  []byte
	Transports Strings
	// SignCount stays 0 for an authenticator that does not count.
	SignCount int64
	// UserVerified means that a PIN or biometric guarded the key when it was added.
	UserVerified   bool
	BackupEligible bool
	BackedUp       bool
	CreatedAt      time.Time
	LastUsedAt     *time.Time
}
