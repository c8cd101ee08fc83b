package api

import (
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/org"
)

func (h *handlers) adminOrganizationRoutes(r gin.IRouter) {
	r.POST("/organizations", h.public(h.createOrganization))
	r.GET("/organizations", h.public(h.listOrganizations))
	r.GET("/organizations/:id", h.byID(h.getOrganization))
	r.PATCH("/organizations/:id", h.byID(h.updateOrganization))
	r.DELETE("/organizations/:id", h.byID(h.deleteOrganization))

	r.POST("/organizations/:id/members", h.byID(h.addMember))
	r.GET("/organizations/:id/members", h.byID(h.listMembers))
	r.PATCH("/organizations/:id/members/:user_id", h.byID(h.updateMember))
	r.DELETE("/organizations/:id/members/:user_id", h.byID(h.removeMember))

	r.POST("/organizations/:id/domains", h.byID(h.addDomain))
	r.GET("/organizations/:id/domains", h.byID(h.listDomains))
	r.PATCH("/organizations/:id/domains/:domain", h.byID(h.updateDomain))
	r.DELETE("/organizations/:id/domains/:domain", h.byID(h.removeDomain))

	r.POST("/clients", h.public(h.createClient))
	r.GET("/clients", h.public(h.listClients))
	r.GET("/clients/:client_id", h.public(h.getClient))
	r.PATCH("/clients/:client_id", h.public(h.updateClient))
	r.DELETE("/clients/:client_id", h.public(h.deleteClient))
}

// organizationRequest leaves what is absent or null as it is.
type organizationRequest struct {
	// Required for a new organization.
	Name *string `json:"name" validate:"omitnil,max=100" example:"Acme"`
	// Gives members without a second factor a token for enrolment only.
	RequireMFA *bool `json:"require_mfa" example:"false"`
}

type organizationResponse struct {
	ID         int64     `json:"id" example:"1"`
	Name       string    `json:"name" example:"Acme"`
	RequireMFA bool      `json:"require_mfa" example:"false"`
	CreatedAt  time.Time `json:"created_at" format:"date-time" example:"2026-01-02T15:04:05Z"`
}

func newOrganization(organization *models.Organization) organizationResponse {
	return organizationResponse(*organization)
}

// @Summary	Create an organization
// @Tags	Admin
// @Param	request	body	organizationRequest	true	"The organization"
// @Success	201	{object}	organizationResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Security	AdminKey
// @Security	BearerAuth
// @Router	/admin/api/organizations [post]
func (h *handlers) createOrganization(c *gin.Context) error {
	var in organizationRequest
	if err := bind(c, &in); err != nil {
		return err
	}
	organization, err := h.Orgs.Create(c.Request.Context(), org.Fields(in))
	if err != nil {
		return err
	}
	return created(c, newOrganization(organization))
}

type organizationsResponse struct {
	Organizations []organizationResponse `json:"organizations"`
	// Null on the last page.
	NextCursor *string `json:"next_cursor" extensions:"x-nullable" example:"41"`
}

// @Summary	List organizations, newest first
// @Tags	Admin
// @Param	page	query	pageQuery	false	"Page"
// @Success	200	{object}	organizationsResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Security	AdminKey
// @Security	BearerAuth
// @Router	/admin/api/organizations [get]
func (h *handlers) listOrganizations(c *gin.Context) error {
	var in pageQuery
	if err := bindQuery(c, &in); err != nil {
		return err
	}
	organizations, next, err := h.Orgs.List(c.Request.Context(), database.Page(in))
	if err != nil {
		return err
	}
	return ok(c, organizationsResponse{Organizations: mapped(organizations, newOrganization), NextCursor: orNull(next)})
}

// @Summary	Show an organization
// @Tags	Admin
// @Param	id	path	int	true	"Organization"
// @Success	200	{object}	organizationResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Failure	404	{object}	errorResponse	"not_found"
// @Security	AdminKey
// @Security	BearerAuth
// @Router	/admin/api/organizations/{id} [get]
func (h *handlers) getOrganization(c *gin.Context, id int64) error {
	organization, err := h.Orgs.Get(c.Request.Context(), id)
	if err != nil {
		return err
	}
	return ok(c, newOrganization(organization))
}

// @Summary	Edit an organization
// @Tags	Admin
// @Param	id	path	int	true	"Organization"
// @Param	request	body	organizationRequest	true	"Changes"
// @Success	200	{object}	organizationResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Failure	404	{object}	errorResponse	"not_found"
// @Security	AdminKey
// @Security	BearerAuth
// @Router	/admin/api/organizations/{id} [patch]
func (h *handlers) updateOrganization(c *gin.Context, id int64) error {
	var in organizationRequest
	if err := bind(c, &in); err != nil {
		return err
	}
	organization, err := h.Orgs.Update(c.Request.Context(), id, org.Fields(in))
	if err != nil {
		return err
	}
	return ok(c, newOrganization(organization))
}

// @Summary	Delete an organization
// @Description	Its memberships, domains and SSO connections go with it. The users stay.
// @Tags	Admin
// @Param	id	path	int	true	"Organization"
// @Success	200	{object}	messageResponse
// @Failure	403	{object}	errorResponse	"forbidden, admin_mfa_required"
// @Failure	404	{object}	errorResponse	"not_found"
// @Security	AdminKey
// @Security	BearerAuth
// @Router	/admin/api/organizations/{id} [delete]
func (h *handlers) deleteOrganization(c *gin.Context, id int64) error {
	return h.act(c, id, h.Orgs.Delete, "organization_deleted")
}
