package output

import (
	"slices"
	"strings"
)

// A Derived is a metric that is not stored. Its formula computes it from a
// run's other columns whenever the run is read.
type Derived struct {
	Column
	Formula string `json:"formula"`
}

// A Precision asks for more reps of a point until the 95% confidence interval
// of a metric or ratio is narrow enough.
type Precision struct {
	Metric  string  `json:"metric"`
	CI95    float64 `json:"ci95"`
	MaxReps int64   `json:"max_reps"`
}

// A Design says where the points of a Saltelli sample lie in their study's grid.
type Design struct {
	// Samples is the number of base samples. Stride is the distance in the grid
	// from one draw to the next.
	Samples int `json:"samples"`
	Stride  int `json:"stride"`
	// Repeats lists the places of the grid that add no new point. Each entry
	// has the form "PLACE:POINT", and spaces separate the entries. POINT is the
	// index in the study of the point that the place repeats, or -1 if the
	// place has no point.
	Repeats string `json:"repeats,omitempty"`
}

// CutMax returns X for X_max, unless that is a metric's own name.
func (m *Manifest) CutMax(name string) (measure string, cut bool) {
	if _, _, found := m.FindMeasure(name); found {
		return name, false
	}
	return strings.CutSuffix(name, MaxSuffix)
}

// AllMetrics returns the stored metrics, and then the derived ones.
func (m *Manifest) AllMetrics() []Metric {
	all := slices.Clone(m.Metrics)
	for _, d := range m.Derived {
		all = append(all, Metric{Column: d.Column, Ratio: true})
	}
	return all
}

// FindMeasure returns the metric that a name stands for, as itself, as X_mean or as X_ratio.
func (m *Manifest) FindMeasure(name string) (metric Metric, isRatio, found bool) {
	all := m.AllMetrics()
	for _, suffix := range []string{"", MeanSuffix, RatioSuffix} {
		if i := slices.IndexFunc(all, func(c Metric) bool { return c.Name+suffix == name }); i >= 0 {
			return all[i], suffix == RatioSuffix, true
		}
	}
	return Metric{}, false, false
}

// MetricNames lists the names of [Manifest.AllMetrics], for use in a message.
func (m *Manifest) MetricNames() string {
	var names []string
	for _, metric := range m.AllMetrics() {
		names = append(names, metric.Name)
	}
	return strings.Join(names, ", ") + "; each also with " + RatioSuffix
}

// Varying returns the names of the parameters that have several values in the study.
func (s *Study) Varying() []string { return slices.Concat(slices.Concat(s.Varied...), s.Sampled) }
