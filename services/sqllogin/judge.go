package sqllogin

import (
	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/account"
	"github.com/latchkey-auth/latchkey/services/login"
	"github.com/latchkey-auth/latchkey/services/throttle"
)

const (
	// issuer is one for all functions, or a second function would be a way around
	// a user's second factor.
	issuer = "sql"
	// addresseeIssuer notes the arguments of a user's last login. It logs nobody in.
	addresseeIssuer = "sql-arguments"
)

// attempt is an answer on its way to the throttles.
type attempt struct {
	answer
	counter, addressee string
	client             login.Client
}

// judge takes an attempt through the throttles to the gate.
//
// A wrong password often yields no row, and so no user. A device therefore
// counts as known only for the very arguments with which its user last logged
// in: then the wrong guesses and the right one meet on the same counter.
func (s *Service) judge(tx *database.Tx, try attempt) (login.Outcome, error) {
	expected, err := account.LockByIdentity(tx, addresseeIssuer, try.addressee)
	if err != nil {
		return login.Outcome{}, err
	}
	user, err := lockTarget(tx, try, expected)
	if err != nil {
		return login.Outcome{}, err
	}
	guess := throttle.Guess{Name: try.counter, ClientID: try.client.ID, Right: try.refusal == nil}
	proof := s.Login.NewProof(try.client, models.MethodPassword, models.MethodSQL)
	proof.Claims = s.claims(try.answer)

	if user.ID == 0 || user.ID != expected.ID {
		if guess.Right {
			if err := s.admitUnexpected(tx, guess, user, expected, proof.DeviceID); err != nil {
				return login.Outcome{}, err
			}
		}
		proof.DeviceID = ""
	}
	if user.ID == 0 && guess.Right {
		if user, err = s.createUser(tx, try); err != nil {
			return login.Outcome{}, err
		}
	}
	if user.ID != 0 {
		guess.User = user
	}
	outcome, err := s.Login.JudgePassword(tx, guess, proof, try.client)
	if err != nil {
		return login.Outcome{}, err
	}
	return outcome, s.remember(tx, user, try, expected.ID)
}

// lockTarget returns the user whom an attempt is about; the id is 0 if none is
// linked. Without an id in the row, it is whoever has logged in by that name.
func lockTarget(tx *database.Tx, try attempt, expected *models.User) (*models.User, error) {
	subject := try.subject
	if subject == "" && expected.ID != 0 {
		return expected, nil
	}
	if subject == "" {
		var holder models.Identity
		err := tx.Where("issuer = ? AND login_name = ?", issuer, try.counter).Order("user_id").Take(&holder).Error
		if err := database.IfMissing(err, nil); err != nil {
			return nil, err
		}
		subject = holder.Subject
	}
	return account.LockByIdentity(tx, issuer, subject)
}

// admitUnexpected judges a right guess that led to a new user, or to another
// than last time, on the counters that the wrong guesses before it would have hit.
func (s *Service) admitUnexpected(tx *database.Tx, guess throttle.Guess, user, expected *models.User, deviceID string) error {
	device, err := s.Sessions.KnownDevice(tx, expected.ID, deviceID)
	if err != nil {
		return err
	}
	// A stand-in, so that no user is stored for a caller who is locked out.
	guess.User = &models.User{Status: models.StatusActive}
	var devices []string
	if device.ID != "" {
		devices = append(devices, device.ID)
	}
	if user.ID == 0 {
		devices = append(devices, "")
	}
	for _, guess.DeviceID = range devices {
		if verdict, err := s.Throttle.Judge(tx, guess); err != nil || verdict != throttle.Stands {
			return database.Refuse(models.ErrAuthenticationFailed, err)
		}
	}
	return nil
}
