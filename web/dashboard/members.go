package dashboard

import (
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
)

func (d dashboard) addMember(c *gin.Context, id int64, form url.Values) error {
	userID, err := d.Admin.FindUser(c.Request.Context(), form.Get("user"))
	if err == nil {
		_, err = d.Orgs.AddMember(c.Request.Context(), id, userID, form.Get("role"))
	}
	return err
}

func (d dashboard) setRole(c *gin.Context, id int64, form url.Values) error {
	_, err := d.Orgs.SetRole(c.Request.Context(), id, pathID(c, "member"), new(form.Get("role")))
	return err
}

func (d dashboard) confirmRemoveMember(c *gin.Context, organization *models.Organization) error {
	user, err := d.Admin.User(c.Request.Context(), pathID(c, "member"))
	if err != nil {
		return err
	}
	return d.confirm(c, question{
		Title: "Remove member", Subject: nameOf(user.User), Back: organizationPath(organization.ID),
		Warning: "Their tokens for " + organization.Name + " stop working at once. The account stays.",
	})
}

func (d dashboard) removeMember(c *gin.Context, id int64, _ url.Values) error {
	return d.Orgs.RemoveMember(c.Request.Context(), id, pathID(c, "member"))
}
