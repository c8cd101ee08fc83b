package api

import (
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/session"
)

// profileResponse has "" for what is not set.
type profileResponse struct {
	ID            int64          `json:"id" example:"1"`
	Username      string         `json:"username" example:"ada"`
	Email         string         `json:"email" example:"ada@example.com"`
	EmailVerified bool           `json:"email_verified" example:"true"`
	PhoneNumber   string         `json:"phone_number" example:"+14155550123"`
	FirstName     string         `json:"first_name" example:"Ada"`
	LastName      string         `json:"last_name" example:"Lovelace"`
	Picture       string         `json:"picture" example:"https://example.com/ada.png"`
	Roles         []string       `json:"roles" example:"editor"`
	Metadata      map[string]any `json:"metadata"`
	MFAEnabled    bool           `json:"mfa_enabled" example:"false"`
	HasPassword   bool           `json:"has_password" example:"true"`
	CreatedAt     time.Time      `json:"created_at" format:"date-time" example:"2026-01-02T15:04:05Z"`
}

func newProfile(user *models.User) profileResponse {
	metadata := user.Metadata
	if metadata == nil {
		metadata = models.Object{}
	}
	return profileResponse{
		ID: user.ID, Username: string(user.Username), Email: string(user.Email), EmailVerified: user.EmailVerified,
		PhoneNumber: string(user.PhoneNumber), FirstName: user.FirstName, LastName: user.LastName, Picture: user.Picture,
		Roles: user.Roles.With(), Metadata: metadata, MFAEnabled: user.MFAEnabled, HasPassword: user.PasswordHash != "",
		CreatedAt: user.CreatedAt.UTC(),
	}
}

// @Summary	Show the logged-in user
// @Tags		Account
// @Success	200	{object}	profileResponse
// @Security	BearerAuth
// @Router		/me [get]
func (h *handlers) me(c *gin.Context, who *session.Principal) error {
	return ok(c, newProfile(who.User))
}
