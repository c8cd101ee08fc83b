package dashboard

import (
	"fmt"

	"github.com/latchkey-auth/latchkey/services/audit"
)

const gridSteps = 4

// chart is a stacked bar chart. Its coordinates are percentages, so that it
// fits any width while its text keeps its size.
type chart struct {
	Logins, Failures int64
	FailureShare     string
	Columns          []column
	Grid             []gridLine
}

type column struct {
	audit.Period
	Label                string
	OnAxis               bool
	X, Width, Middle     percent
	LoginBar, FailureBar bar
}

type bar struct{ Y, Height percent }

type gridLine struct {
	Y     percent
	Label string
}

// percent is a fraction that prints as a percentage.
type percent float64

func (p percent) String() string { return fmt.Sprintf("%.2f%%", 100*float64(p)) }

func draw(periods []audit.Period, shown span) chart {
	drawn := chart{FailureShare: "–"}
	var tallest int64
	for _, period := range periods {
		drawn.Logins += period.Logins
		drawn.Failures += period.Failures
		tallest = max(tallest, period.Logins+period.Failures)
	}
	if all := drawn.Logins + drawn.Failures; all > 0 {
		drawn.FailureShare = fmt.Sprintf("%.1f%%", 100*float64(drawn.Failures)/float64(all))
	}
	step := gridStep(tallest)
	for i := range int64(gridSteps + 1) {
		drawn.Grid = append(drawn.Grid, gridLine{Y: 1 - percent(i)/gridSteps, Label: abbreviate(i * step)})
	}
	top, slot := percent(gridSteps*step), 1/percent(len(periods))
	for i, period := range periods {
		middle, logins, failures := (percent(i)+0.5)*slot, percent(period.Logins)/top, percent(period.Failures)/top
		drawn.Columns = append(drawn.Columns, column{
			Period: period, Label: period.Start.Format(shown.layout), OnAxis: (len(periods)-1-i)%shown.labelEvery == 0,
			X: middle - 0.35*slot, Width: 0.7 * slot, Middle: middle,
			LoginBar: bar{Y: 1 - logins, Height: logins}, FailureBar: bar{Y: 1 - logins - failures, Height: failures},
		})
	}
	return drawn
}

// gridStep is the smallest round step at which the grid holds a count.
func gridStep(count int64) int64 {
	for power := int64(1); ; power *= 10 {
		for _, digit := range []int64{1, 2, 3, 5} {
			if gridSteps*digit*power >= count {
				return digit * power
			}
		}
	}
}

func abbreviate(count int64) string {
	switch {
	case count >= 1e6:
		return fmt.Sprintf("%gM", float64(count)/1e6)
	case count >= 1e3:
		return fmt.Sprintf("%gk", float64(count)/1e3)
	}
	return number(count)
}
