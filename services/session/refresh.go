package session

import (
	"context"
	"encoding/json"
	"time"

	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

// rotateSQL is the whole rotation rule. The current token rotates. Its parent
// changes nothing within the grace, and after it replaces the unused successor.
// Any other token matches no row.
const rotateSQL = `
UPDATE sessions SET
    generation = CASE WHEN generation = @presented OR rotated_at <= @grace_start THEN generation + 1 ELSE generation END,
    rotated_at = CASE WHEN generation = @presented OR rotated_at <= @grace_start THEN @now ELSE rotated_at END,
    parent_generation = @presented,
    ip = @ip
WHERE id = @id AND user_id = @user_id AND rotated_at > @idle_before AND created_at > @born_before
    AND (generation = @presented OR parent_generation = @presented AND rotated_at > @retry_start)
RETURNING *`

func retryWindow(cfg config.Tokens) time.Duration {
	return max(cfg.RefreshGrace, cfg.RefreshRetryWindow)
}

// Refresh exchanges a refresh token for new tokens. A token that was stolen
// ends its session.
func (s *Service) Refresh(ctx context.Context, refreshToken string, delivery Delivery) (*Tokens, error) {
	presented, err := s.refreshTokens.Parse(refreshToken)
	if err != nil {
		return nil, err
	}
	// Read first, so that no failure comes between a rotation and its answer.
	var user models.User
	if err := s.DB.Read(ctx).Take(&user, "id = ? AND status = ?", presented.UserID, models.StatusActive).Error; err != nil {
		return nil, database.IfMissing(err, models.ErrInvalidToken)
	}
	userClaims, err := s.Serializer(ctx, &user)
	if err != nil {
		return nil, err
	}
	if err := s.checkFit(ctx, presented.ID, userClaims, delivery); err != nil {
		return nil, err
	}

	now := s.DB.Now()
	idleBefore, bornBefore := s.expiry(now)
	var session models.Session
	rotation := s.DB.Write(ctx).Raw(rotateSQL, map[string]any{
		"id": presented.ID, "user_id": presented.UserID, "presented": presented.Version,
		"now": now, "ip": caller.From(ctx).Address(), "idle_before": idleBefore, "born_before": bornBefore,
		"grace_start": windowStart(now, s.Config.Tokens.RefreshGrace),
		"retry_start": windowStart(now, retryWindow(s.Config.Tokens)),
	}).Scan(&session)
	if rotation.Error != nil {
		return nil, rotation.Error
	}
	if rotation.RowsAffected == 0 {
		return nil, s.endStolen(ctx, presented)
	}
	return s.mint(ctx, &session, userClaims, delivery)
}

// claimsThatFit is how many bytes of configurable claims fit a cookie under any algorithm.
const claimsThatFit = 2000

// checkFit mints large claims on trial, so that refusing them spends no refresh token.
func (s *Service) checkFit(ctx context.Context, sessionID string, userClaims map[string]any, delivery Delivery) error {
	encoded, err := json.Marshal([]any{userClaims, s.Config.Tokens.Issuer, s.Config.Tokens.Audience})
	if err != nil || len(encoded) <= claimsThatFit {
		return err
	}
	var session models.Session
	if err := s.DB.Read(ctx).Scopes(s.alive).Take(&session, "id = ?", sessionID).Error; err != nil {
		return database.IfMissing(err, models.ErrInvalidToken)
	}
	_, err = s.mint(ctx, &session, userClaims, delivery)
	return err
}

// windowStart keeps a window of 0 shut even against a rotation that is dated a
// little after now, by a racing request or by another replica's clock.
func windowStart(now time.Time, window time.Duration) time.Time {
	if window == 0 {
		return now.AddDate(1, 0, 0)
	}
	return now.Add(-window)
}

func (s *Service) endStolen(ctx context.Context, presented token.Claims) error {
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		ended, err := s.end(tx, presented.UserID, "refresh_token_reused", tx.Scopes(s.alive).Where("id = ?", presented.ID))
		if err == nil && len(ended) > 0 {
			err = s.Audit.Record(tx, audit.RefreshTokenReused, presented.UserID, audit.Data{"session_id": presented.ID})
		}
		return database.Refuse(models.ErrInvalidToken, err)
	})
}
