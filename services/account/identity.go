package account

import (
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

// LockByIdentity is [Lock] by an outside identity. The user's id is 0 if none is linked.
func LockByIdentity(tx *database.Tx, issuer, subject string) (*models.User, error) {
	var user models.User
	linked := tx.Model(&models.Identity{}).Select("user_id").Where("issuer = ? AND subject = ?", issuer, subject)
	return &user, database.IfMissing(tx.Locked().Take(&user, "id = (?)", linked).Error, nil)
}

// Link lets an outside identity log in as its user from now on.
func (s *Service) Link(tx *database.Tx, identity models.Identity) error {
	if err := tx.Create(&identity).Error; err != nil {
		return err
	}
	return s.Audit.Record(tx, audit.IdentityLinked, identity.UserID, audit.Data{"issuer": identity.Issuer})
}
