// Package api uses each of the generator's conventions once.
//
//	@title		Sample
//	@version	1
package api

import "time"

type errorResponse struct {
	Code string `json:"code"`
}

type loginRequest struct {
	Password string `json:"password" validate:"required,max=1024"`
	Device   device `json:"device"`
}

type device struct {
	Name string `json:"name"`
}

type logoutRequest struct {
	All bool `json:"all"`
}

type loginResponse struct {
	Tokens    tokensResponse    `extensions:"x-branch"`
	Challenge challengeResponse `extensions:"x-branch"`
}

type expiry struct {
	ExpiresAt time.Time `json:"expires_at"`
}

type tokensResponse struct {
	expiry
	Access  string         `json:"access,omitempty"`
	Refresh string         `json:"refresh,omitzero"`
	Role    *string        `json:"role" enums:"admin,member" extensions:"x-nullable"`
	User    map[string]any `json:"user"`
}

type challengeResponse struct {
	Challenge string `json:"challenge"`
}

type handlers struct{}

// @Param		body	body		loginRequest	true	"Credentials"
// @Success	200		{object}	loginResponse
// @Failure	400		{object}	errorResponse	"weak_password, invalid_request"
// @Router		/login [post]
// @Router		/sign-in [post]
func (handlers) login() {}

// @Param		body	body	logoutRequest	true	"Options"
// @Success	204
// @Failure	403	{object}	errorResponse	"not_yours"
// @Router		/logout [post]
func (handlers) logout() {}

// @Security	BearerAuth
// @Security	AdminKey
// @Success	204
// @Router		/me [get]
func (handlers) me() {}
