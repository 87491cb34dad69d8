package output

import (
	"fmt"
	"regexp"
	"strconv"
)

// PercentileInfix makes the name of a percentile, such as wait_p99.9 or wait_ratio_p5.
const PercentileInfix = "_p"

// It also matches numbers that are out of range, so that they get an error of their own.
var percentileName = regexp.MustCompile(`^(.+)` + PercentileInfix + `(-?\d+(?:\.\d+)?)$`)

// splitPercentile is [Manifest.CutPercentile] for any number.
func (m *Manifest) splitPercentile(name string) (measure string, percent float64, cut bool) {
	parts := percentileName.FindStringSubmatch(name)
	if _, _, isMeasure := m.FindMeasure(name); isMeasure || parts == nil {
		return name, 0, false
	}
	percent, _ = strconv.ParseFloat(parts[2], 64) // too many digits give an infinite number, which is out of range
	return parts[1], percent, true
}

// CutPercentile returns X and 99.9 for X_p99.9, unless that is a metric's own name. The number must be from 0 to 100.
func (m *Manifest) CutPercentile(name string) (measure string, percent float64, cut bool) {
	measure, percent, cut = m.splitPercentile(name)
	if !cut || percent < 0 || percent > 100 {
		return name, 0, false
	}
	return measure, percent, true
}

// CutStatistic returns X and _max for X_max, or X and _p50 for X_p50. For any other name, and for a metric's own,
// it returns the name and "".
func (m *Manifest) CutStatistic(name string) (measure, suffix string) {
	measure, isMax := m.CutMax(name)
	if !isMax {
		measure, _, _ = m.CutPercentile(name)
	}
	return measure, name[len(measure):]
}

// StatisticColumn returns the summary's column for a name that ends in _max or in a percentile. That is the name
// itself, but without the _mean that a user may have written in it.
func (m *Manifest) StatisticColumn(name string) string {
	measure, suffix := m.CutStatistic(name)
	if metric, isRatio, found := m.FindMeasure(measure); found && !isRatio {
		return metric.Name + suffix
	}
	return name
}

// misusedPercentile returns an error if a name is that of a percentile, and nil otherwise. It is for a name that was
// not accepted.
func (m *Manifest) misusedPercentile(name string) error {
	measure, percent, cut := m.splitPercentile(name)
	if _, _, found := m.FindMeasure(measure); !cut || !found {
		return nil
	}
	if percent < 0 || percent > 100 {
		return fmt.Errorf("%s is out of range: a percentile is from p0 to p100, such as %[2]s_p50 or %[2]s_p99.9",
			name, measure)
	}
	return fmt.Errorf("%s is a percentile, which only tables and figures take; here, name %s itself", name, measure)
}
