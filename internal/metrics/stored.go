package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/latchkey-auth/latchkey/internal/database"
)

const (
	queryTimeout = 2 * time.Second
	countMail    = `SELECT
		COUNT(*) FILTER (WHERE state NOT IN ('cancelled', 'discarded')) AS waiting,
		COUNT(*) FILTER (WHERE state IN ('cancelled', 'discarded')) AS failed
		FROM river_job WHERE kind = 'mail' AND state <> 'completed'`
)

// stored collects what only the database knows. While that is away, the other
// metrics are still served.
type stored struct {
	db                  *database.DB
	up, waiting, failed *prometheus.Desc
}

func newStored(db *database.DB) stored {
	return stored{
		db:      db,
		up:      prometheus.NewDesc("latchkey_database_up", "Whether the database answered this scrape.", nil, nil),
		waiting: prometheus.NewDesc("latchkey_mail_waiting", "Mail not yet sent, across all replicas.", nil, nil),
		failed:  prometheus.NewDesc("latchkey_mail_failed", "Mail given up on in the last 7 days, across all replicas.", nil, nil),
	}
}

func (s stored) Describe(out chan<- *prometheus.Desc) {
	out <- s.up
	out <- s.waiting
	out <- s.failed
}

func (s stored) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), queryTimeout)
	defer cancel()
	var mail struct{ Waiting, Failed int64 }
	if err := s.db.Read(ctx).Raw(countMail).Scan(&mail).Error; err != nil {
		out <- prometheus.MustNewConstMetric(s.up, prometheus.GaugeValue, 0)
		return
	}
	out <- prometheus.MustNewConstMetric(s.up, prometheus.GaugeValue, 1)
	out <- prometheus.MustNewConstMetric(s.waiting, prometheus.GaugeValue, float64(mail.Waiting))
	out <- prometheus.MustNewConstMetric(s.failed, prometheus.GaugeValue, float64(mail.Failed))
}
