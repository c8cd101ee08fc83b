package dashboard

import "github.com/gin-gonic/gin"

func (d dashboard) failedMail(c *gin.Context) error { return d.showMail(c, nil) }

func (d dashboard) showMail(c *gin.Context, wrong error) error {
	mail, next, err := d.Notify.ListFailed(c.Request.Context(), pageAt(c, "cursor"))
	if err != nil {
		return err
	}
	return d.render(c, "mail", view{"Mail": mail, "Pager": pagerOf(c, "cursor", next).at(d.Base + "/admin/mail")}, nil, wrong)
}

func (d dashboard) retryMail(c *gin.Context, id int64) error {
	if err := d.Notify.Retry(c.Request.Context(), id); err != nil {
		return d.showMail(c, err)
	}
	return d.Redirect(c, "/admin/mail?done=retried")
}
