package dashboard

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
)

func (d dashboard) confirmEndEveryonesSessions(c *gin.Context) error {
	return d.confirm(c, question{
		Title: "Log everyone out", Subject: "All users", Back: "/admin/users",
		Warning: "Every session ends, yours too, and no device skips the second factor any more. With many users this takes a while.",
	})
}

func (d dashboard) endEveryonesSessions(c *gin.Context) error {
	_ = http.NewResponseController(c.Writer).SetWriteDeadline(time.Time{}) // if it stays, only the answer can be lost
	if _, err := d.Admin.EndEveryonesSessions(c.Request.Context()); err != nil {
		return err
	}
	d.Cookies.ClearSession(c.Writer)
	return d.Redirect(c, "/account/login?next=admin&notice=sessions_ended")
}
