package api

import "github.com/gin-gonic/gin"

// @Summary	List a user's passkeys
// @Tags		Admin
// @Param		id	path		int	true	"User"
// @Success	200	{object}	passkeysResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Failure	404	{object}	errorResponse	"not_found"
// @Security	AdminKey
// @Security	BearerAuth
// @Router		/admin/api/users/{id}/passkeys [get]
func (h *handlers) listUserPasskeys(c *gin.Context, id int64) error {
	passkeys, err := h.Passkeys.List(c.Request.Context(), id)
	if err != nil {
		return err
	}
	return ok(c, passkeysResponse{mapped(passkeys, newPasskey)})
}

// @Summary	Remove all of a user's passkeys
// @Tags		Admin
// @Param		id	path		int	true	"User"
// @Success	200	{object}	messageResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Failure	404	{object}	errorResponse	"not_found"
// @Security	AdminKey
// @Security	BearerAuth
// @Router		/admin/api/users/{id}/passkeys [delete]
func (h *handlers) removeUserPasskeys(c *gin.Context, id int64) error {
	return h.act(c, id, h.Passkeys.RevokeAll, "passkeys_removed")
}

// @Summary	Remove one of a user's passkeys
// @Tags		Admin
// @Param		id			path		int	true	"User"
// @Param		passkey_id	path		int	true	"Passkey"
// @Success	200			{object}	messageResponse
// @Failure	403			{object}	errorResponse	"forbidden, admin_mfa_required"
// @Failure	404			{object}	errorResponse	"not_found"
// @Security	AdminKey
// @Security	BearerAuth
// @Router		/admin/api/users/{id}/passkeys/{passkey_id} [delete]
func (h *handlers) removeUserPasskey(c *gin.Context, id int64) error {
	if err := h.Passkeys.Revoke(c.Request.Context(), id, passkeyID(c, "passkey_id")); err != nil {
		return err
	}
	return h.message(c, "passkey_removed")
}
