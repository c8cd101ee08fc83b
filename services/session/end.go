package session

import (
	"context"
	"errors"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/token"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

// Logout ends the sessions of whichever tokens are good, and with all set, the
// other sessions of their user too. Dead tokens are no error.
func (s *Service) Logout(ctx context.Context, accessToken, refreshToken string, all bool) error {
	var held []token.Claims
	if claims, err := s.refreshTokens.Parse(refreshToken); err == nil {
		held = append(held, claims)
	}
	if grant, err := s.Access.VerifyForLogout(ctx, accessToken); err == nil {
		held = append(held, token.Claims{UserID: grant.UserID, ID: grant.SessionID})
	} else if !errors.Is(err, models.ErrInvalidToken) {
		return err
	}
	if len(held) == 0 {
		return nil
	}
	return s.DB.Tx(ctx, func(tx *database.Tx) error {
		for _, claims := range held {
			ended, err := s.end(tx, claims.UserID, "logout", tx.Scopes(s.alive).Where("id = ?", claims.ID))
			if err == nil && all && len(ended) > 0 {
				err = s.EndAll(tx, claims.UserID, "logout")
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// EndAll ends every session of a user, and forgets their devices and their
// logins in progress.
func (s *Service) EndAll(tx *database.Tx, userID int64, reason string) error {
	return s.EndOthers(tx, &models.Session{UserID: userID}, reason)
}

// EndOthers is [Service.EndAll] but for one session and its device, which no
// longer skips the second factor.
func (s *Service) EndOthers(tx *database.Tx, kept *models.Session, reason string) error {
	if _, err := s.end(tx, kept.UserID, reason, tx.Where("id <> ?", kept.ID)); err != nil {
		return err
	}
	if err := tx.Where("user_id = ?", kept.UserID).Delete(&models.Challenge{}).Error; err != nil {
		return err
	}
	if err := tx.Where("user_id = ? AND id <> ?", kept.UserID, string(kept.DeviceID)).Delete(&models.Device{}).Error; err != nil {
		return err
	}
	return s.StopSkippingMFA(tx, kept.UserID)
}

// endSurplus ends the least recently used sessions over MAX_SESSIONS_PER_USER.
func (s *Service) endSurplus(tx *database.Tx, newest *models.Session) error {
	allowed := s.Config.Limits.SessionsPerUser
	if allowed == 0 {
		return nil
	}
	kept := tx.Model(&models.Session{}).Select("id").Scopes(s.alive).
		Where("user_id = ? AND id <> ?", newest.UserID, newest.ID).Order("rotated_at DESC").Limit(allowed - 1)
	_, err := s.end(tx, newest.UserID, "session_limit", tx.Where("id <> ? AND id NOT IN (?)", newest.ID, kept))
	return err
}

// end deletes those of a user's sessions that match, and is the only place that
// ends a live one.
func (s *Service) end(tx *database.Tx, userID int64, reason string, matching *gorm.DB) ([]models.Session, error) {
	var ended []models.Session
	err := matching.Clauses(clause.Returning{}).Where("user_id = ?", userID).Delete(&ended).Error
	if err != nil || len(ended) == 0 {
		return nil, err
	}
	data := audit.Data{"reason": reason, "count": len(ended)}
	if len(ended) == 1 {
		data["session_id"] = ended[0].ID
	}
	return ended, s.Audit.Record(tx, audit.SessionEnded, userID, data)
}
