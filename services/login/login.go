// Package login turns a proof of identity into a session. Every way of logging
// in ends in [Service.Gate].
package login

import (
	"log/slog"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/password"
	"github.com/latchkey-auth/latchkey/internal/secret"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/account"
	"github.com/latchkey-auth/latchkey/services/audit"
	"github.com/latchkey-auth/latchkey/services/mfa"
	"github.com/latchkey-auth/latchkey/services/session"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

// Deps is what the service needs.
type Deps struct {
	Config   config.Config
	DB       *database.DB
	Keys     *secret.Keyring
	Hasher   *password.Hasher
	Accounts *account.Service
	MFA      *mfa.Service
	Sessions *session.Service
	Throttle *throttle.Service
	Audit    *audit.Log
	Logger   *slog.Logger
}

// Service logs users in.
type Service struct {
	Deps
	secondFactor challengeKind
}

// New returns the service.
func New(deps Deps) *Service {
	kind := func(name string, life time.Duration) challengeKind {
		return challengeKind{name: name, life: life, tokens: token.NewPrivate(name, deps.Keys, deps.DB.Now, 0)}
	}
	return &Service{Deps: deps, secondFactor: kind("mfa", deps.Config.Accounts.MFATokenTTL)}
}

// Client is what an app says of itself when it logs in.
type Client struct {
	ID          string
	DeviceToken string
	Delivery    session.Delivery
}

// Step is what a login needs next.
type Step string

// The steps, in the gate's order.
const (
	StepVerifyEmail  Step = "email_unverified"
	StepSecondFactor Step = "mfa_required"
	StepDone         Step = "done"
)

// Outcome is the gate's answer to a good proof.
type Outcome struct {
	Step Step
	User *models.User
	// Challenge continues the login, within ChallengeLife.
	Challenge     string
	ChallengeLife time.Duration
	// Tokens is set at [StepDone] only.
	Tokens *session.Tokens
}
