package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A measure is a column of the summary and its interval.
type measure struct {
	metric          *output.Metric
	mean, halfWidth []float64
	// label is for an axis; relative marks a ratio.
	label    string
	relative bool
}

// quantity labels an axis: "switch energy (mJ)" for switch_energy_mj.
func quantity(c output.Column) string {
	if c.Unit == "" {
		return words(c)
	}
	return words(c) + " (" + c.Unit + ")"
}

func words(c output.Column) string {
	return strings.ReplaceAll(strings.TrimSuffix(c.Name, "_"+strings.ToLower(c.Unit)), "_", " ")
}

func (v *view) measureOf(m *output.Metric, relative bool) measure {
	if !relative {
		label := quantity(m.Column)
		if m.Type == output.Bool {
			label = "share " + label
		}
		return measure{m, v.column(m.Name + "_mean"), v.column(m.Name + "_ci95"), label, false}
	}
	var baseline []string
	for _, name := range slices.Sorted(maps.Keys(v.study.Baseline)) {
		if value := v.study.Baseline[name]; slices.ContainsFunc(v.Manifest.Params, func(p output.Param) bool { return p.Name == name && p.Type == output.Text }) {
			baseline = append(baseline, value)
		} else {
			baseline = append(baseline, name+"="+value)
		}
	}
	return measure{m, v.column(m.Name + "_ratio"), v.column(m.Name + "_ratio_ci95"), words(m.Column) + " relative to " + strings.Join(baseline, ", "), true}
}

func (v *view) hasValues(column []float64) bool {
	return column != nil && slices.ContainsFunc(v.rows, func(row int) bool { return !math.IsNaN(column[row]) })
}

func (v *view) chooseMeasure(name string) error {
	wanted := cmp.Or(name, v.study.Headline, v.Manifest.Headline().Name)
	var valid []string
	for i := range v.Manifest.Metrics {
		m := &v.Manifest.Metrics[i]
		ratio := m.Name + "_ratio"
		if valid = append(valid, m.Name); m.Ratio {
			valid = append(valid, ratio)
		}
		if wanted == m.Name || wanted == m.Name+"_mean" || wanted == ratio && m.Ratio {
			v.y = v.measureOf(m, (name == "" || name == ratio) && v.hasValues(v.column(ratio)))
		}
	}
	if v.y.metric == nil {
		return fmt.Errorf("%w: unknown metric %q (valid: %s)", ErrOption, name, strings.Join(valid, ", "))
	}
	for i := range v.Manifest.Metrics {
		if m := &v.Manifest.Metrics[i]; m.Trouble != "" && m.Type != output.Bool && m != v.y.metric && v.y.metric.Ratio && v.trouble == nil {
			if mean := v.column(m.Name + "_mean"); slices.ContainsFunc(v.rows, func(row int) bool { return mean[row] > 0 }) {
				v.trouble = new(v.measureOf(m, false))
			}
		}
		if m := &v.Manifest.Metrics[i]; m.FloorOf == v.y.metric.Name && (m.Ratio || !v.y.relative) {
			v.floor, v.floorLabel = new(v.measureOf(m, v.y.relative)), "lower bound"
		} else if m.CeilingOf == v.y.metric.Name && !v.y.relative && v.hasValues(v.column(m.Name+"_mean")) {
			v.floor, v.floorLabel = new(v.measureOf(m, false)), words(m.Column)
		}
	}
	return nil
}
