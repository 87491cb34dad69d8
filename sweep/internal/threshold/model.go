package threshold

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Model searches at the points of the studies that have a [Search]. At other points it is the model that it wraps,
// and its own metrics are null.
type Model struct {
	inner model.Model
	// Searches is by the name of the study. It must be complete before the first point is resolved.
	Searches map[string]*Search
}

// MetricNames lists the metrics that follow those of the wrapped model.
var MetricNames = []string{output.ThresholdMetric, output.CappedMetric, output.MonotoneMetric}

// Wrap returns a model with no search yet.
func Wrap(m model.Model) *Model { return &Model{inner: m, Searches: map[string]*Search{}} }

// Unwrap implements [model.Wrapper].
func (m *Model) Unwrap() model.Model { return m.inner }

// Describe implements [model.Model].
func (m *Model) Describe() model.Description {
	d := m.inner.Describe()
	var units []string
	isVolatile := false
	for _, s := range m.Searches {
		units = append(units, d.Params[s.Index].Unit)
		isVolatile = isVolatile || slices.ContainsFunc(s.Condition.Metrics, func(i int) bool { return d.Metrics[i].Volatile })
	}
	threshold := newMetric(output.ThresholdMetric, model.Float, "the last value that held; null if the first did not")
	threshold.Ratio = true
	if units = slices.Compact(units); len(units) == 1 {
		threshold.Unit = units[0]
	}
	d.Metrics = append(slices.Clone(d.Metrics), threshold,
		newMetric(output.CappedMetric, model.Bool, "every step held, so the threshold lies beyond the last"),
		newMetric(output.MonotoneMetric, model.Bool, "no step held after one that failed"))
	// If a timing decides where the search ends, no metric of the row need come again.
	for i := range d.Metrics {
		d.Metrics[i].Volatile = d.Metrics[i].Volatile || isVolatile
	}
	return d
}

func newMetric(name string, kind model.Type, help string) model.Metric {
	column := output.Column{Name: name, Type: kind.Column(), Help: help}
	return model.Metric{Type: kind, Metric: output.Metric{Column: column}}
}

// probes is what Resolve leaves in a point for the simulator.
type probes struct {
	*Search
	// written has the point's values before they were resolved, since the model completes each probe for itself.
	written model.Point
	values  []float64
	// steps has the resolved probe for each of the values.
	steps []*model.Point
}

// Resolve checks the probes at all steps. The point gets the values that they agree on.
func (m *Model) Resolve(p *model.Point) (seconds float64, err error) {
	search := m.Searches[p.StudyName]
	if search == nil {
		p.Wrapped = nil
		return m.inner.Resolve(p)
	}
	all := &probes{Search: search, values: search.stepValues()}
	all.written = model.Point{Catalog: p.Catalog, At: p.At, Values: slices.Clone(p.Values)}
	all.written.SearchMetrics = search.Condition.Metrics
	for i, value := range all.values {
		probe := all.at(value)
		if i == 0 || i == len(all.values)-1 {
			probe.Noted = p.Noted // a note may quote the value, and would then come for each step
		}
		stepSeconds, err := search.Derived.Resolve(probe)
		if err != nil {
			return 0, usererr.Wrap(all.explain(value, err))
		}
		seconds += stepSeconds
		all.steps = append(all.steps, probe)
	}
	all.complete(p)
	p.Wrapped = all
	steps := float64(len(all.steps))
	bisections := max(0, math.Logb(math.Abs(search.To-search.From)/(steps-1)/search.Tolerance)+1)
	return seconds * (steps + bisections) / steps, nil
}

// at returns the probe at a value. It is not resolved.
func (all *probes) at(value float64) *model.Point {
	probe := all.written
	probe.Values = slices.Clone(probe.Values)
	probe.SetComputed(all.Index, value, all.At)
	probe.Values[all.Index].IsSearched = true
	all.Derived.Apply(&probe)
	for _, d := range all.Derived {
		probe.Values[d.Param].IsSearched = true
	}
	return &probe
}

func (all *probes) explain(value float64, err error) error {
	return fmt.Errorf("%w\nthe threshold was trying %s=%s", err, all.Param, model.FormatNumber(value))
}

// complete gives a point the values of its steps. A value that moves with the search becomes null.
func (all *probes) complete(p *model.Point) {
	for param := range p.Values {
		p.SetNull(param)
		for _, step := range all.steps {
			if !step.Applies(param) {
				continue
			}
			if p.Applies(param) && !model.SameCell(p.Values[param].Cell, step.Values[param].Cell) {
				p.Set(param, output.Null())
				break
			}
			p.Values[param] = step.Values[param]
		}
	}
	if !p.Applies(all.Index) && p.Noted != nil {
		p.Noted(fmt.Sprintf("%s does not apply to some points, so their search is capped or fails at once", all.Param))
	}
	p.Values[all.Index] = p.Catalog.NewSearchedValue(all.Index, all.identity(), all.At)
}

// identity describes all that the rows depend on. It must never change, since stored folders hold the ids.
func (all *probes) identity() string {
	parts := []string{model.FormatNumber(all.Tolerance), all.Holds}
	for _, d := range all.Condition.Derived {
		parts = append(parts, d.Name, d.Formula)
	}
	for _, d := range all.Derived {
		parts = append(parts, d.Text)
	}
	for i, step := range all.steps {
		id, _ := step.Identify([2]uint64{})
		parts = append(parts, model.FormatNumber(all.values[i]), id.String())
	}
	// A blank that is added to a formula must not make it another.
	return strings.Join(strings.Fields(strings.Join(parts, ";")), "")
}
