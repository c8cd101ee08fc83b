package dashboard

import (
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/identifier"
	"github.com/latchkey-auth/latchkey/models"
)

func (d dashboard) addDomain(c *gin.Context, id int64, form url.Values) error {
	_, err := d.Orgs.AddDomain(c.Request.Context(), id, form.Get("domain"), form.Has("require_sso"))
	return err
}

func (d dashboard) updateDomain(c *gin.Context, id int64, form url.Values) error {
	_, err := d.Orgs.UpdateDomain(c.Request.Context(), id, c.Param("domain"), new(form.Has("require_sso")))
	return err
}

func (d dashboard) confirmRemoveDomain(c *gin.Context, organization *models.Organization) error {
	name, err := identifier.Domain(c.Param("domain"))
	if err != nil {
		return models.ErrNotFound
	}
	return d.confirm(c, question{
		Title: "Remove domain", Subject: name, Back: organizationPath(organization.ID),
		Warning: "Its addresses can no longer log in through the SSO of " + organization.Name + ". Members stay members.",
	})
}

func (d dashboard) removeDomain(c *gin.Context, id int64, _ url.Values) error {
	return d.Orgs.RemoveDomain(c.Request.Context(), id, c.Param("domain"))
}
