package api

import "github.com/latchkey-auth/latchkey/services/account"

type reauthRequest struct {
	// Required if the account has one. Otherwise a login in the last ten minutes serves.
	Password string `json:"password" validate:"max=4096" example:"plum-Harbour-7-lantern"`
}

func (r reauthRequest) proof() account.Reauth { return account.Reauth(r) }
