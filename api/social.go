package api

import (
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/session"
	"github.com/latchkey-auth/latchkey/services/sso"
)

type socialLoginRequest struct {
	Provider string `json:"provider" validate:"required,max=64" example:"apple"`
	IDToken  string `json:"id_token" validate:"required,max=16384" example:"eyJhbGciOiJSUzI1NiIs..."`
	// New for each login. The SDK was given it, or its SHA-256 in hex.
	Nonce string `json:"nonce" validate:"required,max=256" example:"Zk3vQ8mXw1RrT5uYb7NcLg"`
	// For a new account, if the token has no name.
	FirstName string `json:"first_name" validate:"max=400" example:"Ada"`
	LastName  string `json:"last_name" validate:"max=400" example:"Lovelace"`
	clientFields
}

// @Summary		Log in with a native SDK's id_token
// @Description	Answers like POST /login. Each token works once.
// @Tags			Login
// @Param			request		body		socialLoginRequest	true	"Token and nonce"
// @Param			X-Auth-Mode	header		string				false	"Where the tokens go; both by default"	Enums(bearer, cookie)
// @Success		200			{object}	loginResponse
// @Failure		401			{object}	errorResponse	"authentication_failed"
// @Failure		403			{object}	errorResponse	"not_a_member, signup_refused, login_refused"
// @Failure		404			{object}	errorResponse	"unknown_provider"
// @Failure		422			{object}	errorResponse	"claims_too_large"
// @Failure		429			{object}	errorResponse	"rate_limited"
// @Failure		503			{object}	errorResponse	"provider_unavailable"
// @Router			/login/social [post]
func (h *handlers) loginWithIDToken(c *gin.Context) error {
	var in socialLoginRequest
	mode, err := bindWithMode(c, &in)
	if err != nil {
		return err
	}
	token := sso.NativeToken{Provider: in.Provider, IDToken: in.IDToken, Nonce: in.Nonce, FirstName: in.FirstName, LastName: in.LastName}
	outcome, err := h.SSO.WithIDToken(c.Request.Context(), token, h.client(c, in.clientFields, mode))
	if err != nil {
		return err
	}
	return ok(c, h.deliver(c, mode, outcome))
}

type socialProviderResponse struct {
	// The provider of GET /sso/start.
	Name  string `json:"name" example:"google"`
	Label string `json:"label" example:"Google"`
}

type socialProvidersResponse struct {
	Providers []socialProviderResponse `json:"providers"`
}

// @Summary	List the social providers that have a browser login
// @Tags		SSO
// @Success	200	{object}	socialProvidersResponse
// @Router		/sso/providers [get]
func (h *handlers) listSocialProviders(c *gin.Context) error {
	return ok(c, socialProvidersResponse{mapped(h.SSO.SocialProviders(), func(p *sso.SocialProvider) socialProviderResponse {
		return socialProviderResponse(*p)
	})})
}

type identityResponse struct {
	Issuer    string    `json:"issuer" example:"https://accounts.google.com"`
	Subject   string    `json:"subject" example:"104729"`
	CreatedAt time.Time `json:"created_at" format:"date-time" example:"2026-01-02T15:04:05Z"`
}

type identitiesResponse struct {
	// The 500 oldest.
	Identities []identityResponse `json:"identities"`
}

// @Summary	List the user's social identities
// @Tags		Account
// @Success	200	{object}	identitiesResponse
// @Security	BearerAuth
// @Router		/identities [get]
func (h *handlers) listIdentities(c *gin.Context, who *session.Principal) error {
	identities, err := h.SSO.Identities(c.Request.Context(), who.User.ID)
	if err != nil {
		return err
	}
	return ok(c, identitiesResponse{mapped(identities, func(i *models.Identity) identityResponse {
		return identityResponse{Issuer: i.Issuer, Subject: i.Subject, CreatedAt: i.CreatedAt}
	})})
}

type unlinkRequest struct {
	Issuer  string `json:"issuer" validate:"required,max=2048" example:"https://accounts.google.com"`
	Subject string `json:"subject" validate:"required,max=512" example:"104729"`
	fullReauthRequest
}

// @Summary		Unlink a social identity
// @Description	Its next login links it again if the provider still vouches for the account's address.
// @Tags			Account
// @Param			request	body		unlinkRequest	true	"Identity, and proof of the user"
// @Success		200		{object}	messageResponse
// @Failure		400		{object}	errorResponse	"invalid_code, invalid_request"
// @Failure		403		{object}	errorResponse	"wrong_password, reauthentication_required, forbidden"
// @Failure		404		{object}	errorResponse	"not_found"
// @Failure		429		{object}	errorResponse	"mfa_locked"
// @Security		BearerAuth
// @Router			/identities/unlink [post]
func (h *handlers) unlinkIdentity(c *gin.Context, who *session.Principal) error {
	var in unlinkRequest
	if err := bind(c, &in); err != nil {
		return err
	}
	if err := h.SSO.Unlink(c.Request.Context(), who, in.proof(), in.Issuer, in.Subject); err != nil {
		return err
	}
	return h.message(c, "identity_unlinked")
}
