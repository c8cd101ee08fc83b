package dashboard

import (
	"cmp"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/audit"
)

const recentEvents = 8

// span is a stretch of time that the chart can show.
type span struct {
	Name, Label, Unit string
	period            time.Duration
	periods           int
	// Every labelEvery periods, one is labelled on the axis.
	labelEvery int
	layout     string
}

var spans = []span{
	{Name: "24h", Label: "24 hours", Unit: "Hour", period: time.Hour, periods: 24, labelEvery: 6, layout: "15:04"},
	{Name: "7d", Label: "7 days", Unit: "Day", period: 24 * time.Hour, periods: 7, labelEvery: 2, layout: "Jan 2"},
	{Name: "30d", Label: "30 days", Unit: "Day", period: 24 * time.Hour, periods: 30, labelEvery: 7, layout: "Jan 2"},
}

func (d dashboard) overview(c *gin.Context) error {
	name := cmp.Or(c.Query("range"), spans[0].Name)
	chosen := slices.IndexFunc(spans, func(s span) bool { return s.Name == name })
	if chosen < 0 {
		return models.InvalidField("range", "must be 24h, 7d or 30d")
	}
	ctx, shown := c.Request.Context(), spans[chosen]
	periods, err := d.Audit.Logins(ctx, shown.period, shown.periods)
	if err != nil {
		return err
	}
	events, _, err := d.Audit.Search(ctx, audit.Filter{Page: database.Page{Limit: recentEvents}})
	if err != nil {
		return err
	}
	mail, _, err := d.Notify.ListFailed(ctx, database.Page{Limit: 1})
	if err != nil {
		return err
	}
	return d.render(c, "overview", view{
		"Spans": spans, "Span": shown, "Chart": draw(periods, shown), "Events": events, "MailFails": len(mail) > 0,
	}, nil, nil)
}
