package report

import (
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/output"
)

// searchShares are the shares of a point's searches that were capped, and that were monotone. Both are nil unless the
// measure is a threshold.
type searchShares struct {
	capped, monotone []float64
	// isPooled says that the shares are means over points, from which no counts follow.
	isPooled bool
}

// asThreshold names the searched parameter in a measure of thresholds, and gives it the shares to mark its cells with.
func (v *view) asThreshold(m *measure) {
	search := v.study.Threshold
	if search == nil || m.metric.Name != output.ThresholdMetric {
		return
	}
	m.searches = searchShares{
		capped:   v.column(output.CappedMetric + output.MeanSuffix),
		monotone: v.column(output.MonotoneMetric + output.MeanSuffix), isPooled: v.study.Pooled != "",
	}
	for _, p := range v.Manifest.Params {
		if p.Name == search.Param && m.relative {
			m.label = "threshold of " + words(p.Column) + " relative to " + v.baselineName()
		} else if p.Name == search.Param {
			m.label = "threshold of " + quantity(p.Column)
		}
	}
}

// marks returns what follows a threshold in a cell, such as " capped=3 non-monotone=1".
func (s *searchShares) marks(row int, runs float64) (text string) {
	add := func(word string, share float64) {
		if share > 0 && s.isPooled {
			text += " " + word
		} else if share > 0 {
			text += fmt.Sprintf(" %s=%.0f", word, math.Round(share*runs))
		}
	}
	add("capped", valueAt(s.capped, row))
	add("non-monotone", 1-valueAt(s.monotone, row))
	return text
}
