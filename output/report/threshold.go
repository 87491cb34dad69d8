package report

import "github.com/rtsweep/rtsweep/output"

// isThreshold reports whether a measure is that of the study's search.
func (v *view) isThreshold(m *measure) bool {
	return v.study.Threshold != nil && m.metric.Name == output.ThresholdMetric
}

// asThreshold names the searched parameter in a measure of thresholds.
func (v *view) asThreshold(m *measure) {
	if !v.isThreshold(m) {
		return
	}
	for _, p := range v.Manifest.Params {
		if p.Name == v.study.Threshold.Param && m.relative {
			m.label = "threshold of " + words(p.Column) + " relative to " + v.baselineName()
		} else if p.Name == v.study.Threshold.Param {
			m.label = "threshold of " + quantity(p.Column)
		}
	}
}

// isCapped reports whether some of the searches behind a row's value were capped.
func (v *view) isCapped(row int) bool {
	shares := v.column(output.CappedMetric + output.MeanSuffix)
	return valueAt(shares, row) > 0 && v.Manifest.FollowsThreshold(v.y.metric.Name)
}
