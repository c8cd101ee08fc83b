package sqllogin

import (
	"cmp"
	"maps"
	"slices"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
)

// metadataKey is where administrators see who a linked user is.
const metadataKey = "sql_login"

// createUser stores a linked user. It has no username and no address, so that it
// can neither take a local account's nor be merged with one.
func (s *Service) createUser(tx *database.Tx, try attempt) (*models.User, error) {
	user := &models.User{
		Status: models.StatusActive, Origin: models.OriginSQL, Metadata: models.Object{metadataKey: try.description()},
		FirstName: label(try.claims["first_name"]), LastName: label(try.claims["last_name"]),
	}
	if user.FirstName == "" && user.LastName == "" {
		user.FirstName = cmp.Or(label(try.name), label(try.claims["email"]), label(try.subject))
	}
	if err := s.Accounts.Create(tx, user); err != nil {
		return nil, err
	}
	identity := models.Identity{Issuer: issuer, Subject: try.subject, UserID: user.ID, LoginName: models.NullString(try.counter)}
	if err := s.Accounts.Link(tx, identity); err != nil {
		return nil, err
	}
	return user, s.Login.Hooks.Settle(tx)
}

// remember keeps what a login showed: who the user is, and how they are addressed.
func (s *Service) remember(tx *database.Tx, user *models.User, try attempt, expectedID int64) error {
	described := *user
	described.Metadata = models.Object{}
	maps.Copy(described.Metadata, user.Metadata)
	described.Metadata[metadataKey] = try.description()
	if err := s.Accounts.Save(tx, user, &described); err != nil || user.ID == expectedID {
		return err
	}
	err := tx.Model(&models.Identity{}).Where("issuer = ? AND subject = ?", issuer, try.subject).Update("login_name", try.counter).Error
	if err != nil {
		return err
	}
	err = tx.Where("issuer = ? AND (user_id = ? OR subject = ?)", addresseeIssuer, user.ID, try.addressee).Delete(&models.Identity{}).Error
	if err != nil {
		return err
	}
	return tx.Create(&models.Identity{Issuer: addresseeIssuer, Subject: try.addressee, UserID: user.ID}).Error
}

func (a answer) description() map[string]any {
	return map[string]any{"id": a.subject, "name": label(a.name), "email": label(a.claims["email"])}
}

// label is a column as a name on one line, and "" if it cannot be one.
func label(value any) string {
	name, _ := identifier.Name(textOf(value))
	return name
}

// sharedClaims names the claims that both a function's row and a local account fill.
func (s *Service) sharedClaims(f *Function) (shared []string) {
	c := f.columns
	for _, claim := range s.userClaims {
		isColumn := slices.Contains(f.outputs, claim.Name) && !slices.Contains(c.notClaims(), claim.Name)
		if isColumn || claim.Field == "username" && c.name != "" || claim.Field == "email" && slices.Contains(f.outputs, "email") {
			shared = append(shared, claim.Name)
		}
	}
	return shared
}

// claims also fills in the username and address that USER_CLAIM_SERIALIZER asks
// for, which would be empty for a linked user. They are null if the row has none.
func (s *Service) claims(said answer) models.Object {
	claims := models.Object{}
	standIns := map[string]any{"username": nil, "email": said.claims["email"]}
	if said.name != "" {
		standIns["username"] = said.name
	}
	for _, claim := range s.userClaims {
		if value, ok := standIns[claim.Field]; ok {
			claims[claim.Name] = value
		}
	}
	maps.Copy(claims, said.claims)
	return claims
}
