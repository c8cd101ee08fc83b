package models

import (
	"maps"
	"slices"
	"strings"
	"time"
)

// ErrorKind says what sort of refusal an [Error] is. The HTTP edge maps each
// kind to one status.
type ErrorKind int

// The kinds of error.
const (
	Invalid ErrorKind = iota + 1
	Unauthenticated
	Forbidden
	NotFound
	NotAllowed
	Conflict
	TooLarge
	Unprocessable
	RateLimited
	Internal
	Unavailable
)

// Error is a refusal that is safe to show to the caller.
type Error struct {
	Kind ErrorKind
	// Code is stable, and is the key of the end user's message.
	Code string
	// Detail is for the developer.
	Detail string
	// Message, if set, is shown to the end user in place of the code's message.
	Message string
	// Fields says, per request field, what is wrong with it.
	Fields map[string]string
	// RetryAfter, when not zero, is how long to wait before trying again.
	RetryAfter time.Duration
}

// NewError returns an error to declare once and compare with [errors.Is].
func NewError(kind ErrorKind, code, detail string) *Error {
	return &Error{Kind: kind, Code: code, Detail: detail}
}

func (e *Error) Error() string {
	if len(e.Fields) == 0 {
		return e.Detail
	}
	var reasons []string
	for _, name := range slices.Sorted(maps.Keys(e.Fields)) {
		reasons = append(reasons, name+" "+e.Fields[name])
	}
	return strings.Join(reasons, "; ")
}

// Is matches errors by code, so that copies with fields still match.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other.Code == e.Code
}

// WithField returns a copy that also blames a request field.
func (e *Error) WithField(name, why string) *Error {
	blamed := *e
	blamed.Fields = map[string]string{name: why}
	maps.Copy(blamed.Fields, e.Fields)
	return &blamed
}

// WithDetail returns a copy with another detail.
func (e *Error) WithDetail(detail string) *Error {
	detailed := *e
	detailed.Detail = detail
	return &detailed
}

// WithMessage returns a copy with its own message for the end user.
func (e *Error) WithMessage(message string) *Error {
	worded := *e
	worded.Message = message
	return &worded
}

// WithRetryAfter returns a copy that says when to try again.
func (e *Error) WithRetryAfter(wait time.Duration) *Error {
	delayed := *e
	delayed.RetryAfter = wait
	return &delayed
}

// Errors that more than one area returns.
var (
	ErrInvalidRequest       = NewError(Invalid, "invalid_request", "The request is not valid.")
	ErrInvalidCode          = NewError(Invalid, "invalid_code", "The code is wrong, expired or used.")
	ErrAuthenticationFailed = NewError(Unauthenticated, "authentication_failed", "Incorrect authentication credentials.")
	ErrInvalidToken         = NewError(Unauthenticated, "invalid_token", "The token is missing, invalid, expired or revoked.")
	ErrForbidden            = NewError(Forbidden, "forbidden", "The caller is not allowed to do this.")
	ErrNotFound             = NewError(NotFound, "not_found", "There is no such resource.")
	ErrRateLimited          = NewError(RateLimited, "rate_limited", "Too many requests.")
)

// InvalidField reports one bad request field. The reason continues a sentence
// that starts with the field's name.
func InvalidField(name, why string) *Error {
	return ErrInvalidRequest.WithField(name, why)
}
