package output

import (
	"regexp"
	"slices"
)

// A Threshold describes the search that each run of a study makes: how far a parameter can go, from one value
// toward another, while a formula holds.
type Threshold struct {
	Param     string  `json:"param"`
	From      float64 `json:"from"`
	To        float64 `json:"to"`
	Holds     string  `json:"holds"`
	Tolerance float64 `json:"tolerance"`
	Steps     int     `json:"steps"`
}

// A sweep in which some study has a [Threshold] has these three metrics after those of its model.
const (
	// ThresholdMetric is the last value that held, or null if the first did not.
	ThresholdMetric = "threshold"
	// CappedMetric is true if every step held.
	CappedMetric = "threshold_capped"
	// MonotoneMetric is false if a step held after one that did not.
	MonotoneMetric = "threshold_monotone"
)

// HasThreshold reports whether any study searches for a threshold.
func (m *Manifest) HasThreshold() bool {
	return slices.ContainsFunc(m.Studies, func(s Study) bool { return s.Threshold != nil })
}

var nameInFormula = regexp.MustCompile(`\w+`)

// FollowsThreshold reports whether a metric is the threshold, or is derived from it.
func (m *Manifest) FollowsThreshold(metric string) bool {
	if !m.HasThreshold() {
		return false
	}
	// A formula can name only the derived metrics before it.
	followers := []string{ThresholdMetric}
	isFollower := func(name string) bool { return slices.Contains(followers, name) }
	for _, d := range m.Derived {
		if slices.ContainsFunc(nameInFormula.FindAllString(d.Formula, -1), isFollower) {
			followers = append(followers, d.Name)
		}
	}
	return isFollower(metric)
}
