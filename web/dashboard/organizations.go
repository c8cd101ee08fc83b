package dashboard

import (
	"fmt"
	"net/url"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/org"
	"github.com/latchkey-auth/latchkey/web/ui"
)

func organizationPath(id int64) string { return fmt.Sprint("/admin/organizations/", id) }

func (d dashboard) inOrganization(handle func(*gin.Context, *models.Organization) error) gin.HandlerFunc {
	return d.byID(func(c *gin.Context, id int64) error {
		organization, err := d.Orgs.Get(c.Request.Context(), id)
		if err != nil {
			return err
		}
		return handle(c, organization)
	})
}

// changeOrganization handles a form, and ends on the organization's page with the notice or the refusal.
func (d dashboard) changeOrganization(notice string, change func(c *gin.Context, id int64, form url.Values) error) gin.HandlerFunc {
	return d.inOrganization(func(c *gin.Context, organization *models.Organization) error {
		form, err := ui.ReadForm(c)
		if err != nil {
			return err
		}
		if err := change(c, organization.ID, form); err != nil {
			return d.showOrganization(c, organization, form, err)
		}
		return d.Redirect(c, organizationPath(organization.ID)+"?done="+notice)
	})
}

func (d dashboard) organizations(c *gin.Context) error { return d.showOrganizations(c, nil, nil) }

func (d dashboard) showOrganizations(c *gin.Context, form url.Values, wrong error) error {
	list, next, err := d.Orgs.List(c.Request.Context(), pageAt(c, "cursor"))
	if err != nil {
		return err
	}
	return d.render(c, "organizations", view{"Organizations": list, "Pager": pagerOf(c, "cursor", next)}, form, wrong)
}

func organizationFields(form url.Values) org.Fields {
	return org.Fields{Name: new(form.Get("name")), RequireMFA: new(form.Has("require_mfa"))}
}

func (d dashboard) createOrganization(c *gin.Context) error {
	form, err := ui.ReadForm(c)
	if err != nil {
		return err
	}
	organization, err := d.Orgs.Create(c.Request.Context(), organizationFields(form))
	if err != nil {
		return d.showOrganizations(c, form, err)
	}
	return d.Redirect(c, organizationPath(organization.ID)+"?done=created")
}

func (d dashboard) organization(c *gin.Context, organization *models.Organization) error {
	return d.showOrganization(c, organization, url.Values{}, nil)
}

func (d dashboard) showOrganization(c *gin.Context, organization *models.Organization, form url.Values, wrong error) error {
	ctx := c.Request.Context()
	members, moreMembers, err := d.Orgs.Members(ctx, organization.ID, pageAt(c, "members"))
	if err != nil {
		return err
	}
	domains, moreDomains, err := d.Orgs.Domains(ctx, organization.ID, pageAt(c, "domains"))
	if err != nil {
		return err
	}
	connections, err := d.SSO.Connections(ctx, organization.ID)
	if err != nil {
		return err
	}
	if !form.Has("name") {
		form.Set("name", organization.Name)
		if organization.RequireMFA {
			form.Set("require_mfa", "on")
		}
	}
	path := organizationPath(organization.ID)
	return d.render(c, "organization", view{
		"Organization": organization, "Path": path, "Connections": connections,
		"Members": members, "MemberPager": pagerOf(c, "members", moreMembers).at(d.Base + path),
		"Domains": domains, "DomainPager": pagerOf(c, "domains", moreDomains).at(d.Base + path),
	}, form, wrong)
}

func (d dashboard) saveOrganization(c *gin.Context, id int64, form url.Values) error {
	_, err := d.Orgs.Update(c.Request.Context(), id, organizationFields(form))
	return err
}

func (d dashboard) confirmDeleteOrganization(c *gin.Context, organization *models.Organization) error {
	return d.confirm(c, question{
		Title: "Delete organization", Subject: organization.Name, Back: organizationPath(organization.ID),
		Warning: "Its memberships, domains and SSO connections are deleted for good. The users stay.",
	})
}

func (d dashboard) deleteOrganization(c *gin.Context, id int64) error {
	if err := d.Orgs.Delete(c.Request.Context(), id); err != nil {
		return err
	}
	return d.Redirect(c, "/admin/organizations?done=deleted")
}
