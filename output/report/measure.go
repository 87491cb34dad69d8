package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A measure is a metric or its ratio, as the columns of the summary that
// describe it. Each slice is indexed by the summary's rows, and is nil if the
// summary lacks that column.
type measure struct {
	metric *output.Metric
	// name is how the user names the measure in a command.
	name            string
	mean, halfWidth []float64
	// low and high are the ends of Wilson's interval, if the measure is a
	// share.
	low, high []float64
	// count is the number of a point's runs that have a value, and runs is the
	// number of all its runs.
	count, runs []float64
	// failed and baselineOf are the view's, but only a ratio has a baselineOf.
	failed     []float64
	baselineOf map[int]int
	// failedInBaseline counts the failed runs that a ratio would divide by. Only
	// a narrowed summary has it, since that may lack the baseline's row.
	failedInBaseline []float64
	caveats          []caveat
	// label names the measure on an axis.
	label string
	// relative says that the measure is a ratio to the baseline.
	relative bool
}

// quantity labels an axis: "switch energy (mJ)" for switch_energy_mj.
func quantity(c output.Column) string {
	if c.Unit == "" {
		return words(c)
	}
	return words(c) + " (" + c.Unit + ")"
}

// words returns a column's name without its unit: "switch energy" for
// switch_energy_mj.
func words(c output.Column) string {
	ending := "_" + unitInName.Replace(strings.ToLower(c.Unit))
	return strings.ReplaceAll(strings.TrimSuffix(c.Name, ending), "_", " ")
}

// unitInName spells a unit as the end of a name does: c for °C, and k_per_w for K/W.
var unitInName = strings.NewReplacer("°", "", "/", "_per_")

// measureOf returns the measure of a metric, or of the metric's ratio if
// relative is set.
func (v *view) measureOf(metric *output.Metric, relative bool) measure {
	m := measure{metric: metric, name: metric.Name, label: quantity(metric.Column), relative: relative}
	m.mean = v.column(metric.Name + output.MeanSuffix)
	if relative {
		m.name += output.RatioSuffix
		m.baselineOf = v.baselineOf
		m.failedInBaseline = v.column(v.Manifest.FailedBaselineColumn())
		m.mean, m.label = v.column(m.name), words(metric.Column)+" relative to "+v.baselineName()
	} else if metric.Type == output.Bool {
		m.label = "share " + m.label
	}
	m.halfWidth = v.column(m.name + output.CI95Suffix)
	m.low, m.high = v.column(m.name+output.WilsonLowSuffix), v.column(m.name+output.WilsonHighSuffix)
	m.count, m.runs = v.column(m.name+output.CountSuffix), v.column(output.RunCountColumn)
	m.failed = v.failed
	v.asThreshold(&m)
	m.caveats = v.caveatsOf(&m)
	m.label = v.labelOf(m.name, m.label)
	return m
}

func (v *view) baselineName() string {
	var values []string
	for _, name := range slices.Sorted(maps.Keys(v.study.Baseline)) {
		value := v.study.Baseline[name]
		isText := func(p output.Param) bool { return p.Name == name && p.Type == output.Text }
		if label, _, isLabelled := v.Manifest.Labels.OfValue(name, value); isLabelled {
			value = label
		} else if !slices.ContainsFunc(v.Manifest.Params, isText) {
			value = name + "=" + value
		}
		values = append(values, value)
	}
	return printable(cmp.Or(strings.Join(values, ", "), "a baseline"))
}

func (v *view) hasValues(column []float64) bool {
	return column != nil && slices.ContainsFunc(v.rows, func(row int) bool { return !math.IsNaN(column[row]) })
}

// findMeasure returns the named measure, or the study's headline if the name is
// "". In a study with no baseline, it returns the metric in place of its ratio.
func (v *view) findMeasure(name string) (measure, error) {
	plain, statistic := v.Manifest.CutStatistic(name)
	metric, relative, found := v.Manifest.FindMeasure(cmp.Or(plain, v.study.Headline, v.Manifest.Headline().Name))
	if !found {
		return measure{}, fmt.Errorf("%w: %w", ErrOption, v.Manifest.UnknownMetric(name))
	}
	ratio := v.measureOf(&metric, true)
	m := v.measureOf(&metric, false)
	if name == "" && metric.Ratio && v.hasValues(ratio.mean) || relative && len(v.study.Baseline) > 0 {
		m = ratio
	}
	if statistic != "" {
		m.name += statistic
		m.mean, m.label = v.column(m.name), v.labelOf(m.name, statisticWord(statistic)+" "+m.label)
		m.halfWidth = nil
		m.low, m.high = nil, nil
	}
	return m, nil
}

// axisLabel returns a measure's label, and adds that it is weighted unless the spec's label says so.
func (v *view) axisLabel(m *measure) string {
	_, statistic := v.Manifest.CutStatistic(m.name)
	isWeighted := v.Weight != "" && v.study.Pooled != "" && statistic == ""
	if !isWeighted || strings.Contains(strings.ToLower(m.label), "weighted") {
		return m.label
	}
	return m.label + ", weighted by " + printable(v.labelOf(v.Weight, v.Weight))
}

// statisticWord returns "greatest" for _max, and "p99" for _p99.
func statisticWord(suffix string) string {
	if suffix == output.MaxSuffix {
		return "greatest"
	}
	return strings.TrimPrefix(suffix, "_")
}

// chooseMeasure sets the view's y, and the trouble and the bound that are shown
// with it.
func (v *view) chooseMeasure(name string) (err error) {
	if v.y, err = v.findMeasure(name); err != nil {
		return err
	}
	// Trouble is shown beside the model's own headline metrics, because it can
	// buy a saving there. For example, a policy may save energy by missing
	// deadlines.
	isHeadline := slices.ContainsFunc(v.Manifest.Metrics, func(m output.Metric) bool {
		return m.Ratio && m.Name == v.y.metric.Name && !v.isThreshold(&v.y)
	})
	for i := range v.Manifest.Metrics {
		m := &v.Manifest.Metrics[i]
		own := v.measureOf(m, false)
		inTrouble := func(row int) bool { return own.mean[row] > 0 }
		countsTrouble := m.Trouble != "" && m.Type != output.Bool && m.Name != v.y.metric.Name
		if countsTrouble && isHeadline && v.trouble == nil && slices.ContainsFunc(v.rows, inTrouble) {
			v.trouble = &own
		}
		switch bound := v.measureOf(m, v.y.relative); {
		case !v.hasValues(bound.mean) || v.y.halfWidth == nil:
		case m.FloorOf == v.y.metric.Name:
			v.bound, v.boundLabel = &bound, v.labelOf(m.Name, "lower bound")
		case m.CeilingOf == v.y.metric.Name && !v.y.relative:
			v.bound, v.boundLabel = &bound, v.labelOf(m.Name, words(m.Column))
		}
	}
	return nil
}

// valueAt returns NaN for a column that the summary lacks.
func valueAt(column []float64, row int) float64 {
	if column == nil {
		return math.NaN()
	}
	return column[row]
}

// interval returns the ends of a row's 95% interval. If the row has no
// interval, both ends are the mean.
func (m *measure) interval(row int) (low, high float64) {
	mean, halfWidth := m.mean[row], valueAt(m.halfWidth, row)
	switch {
	case !math.IsNaN(valueAt(m.low, row)):
		return m.low[row], m.high[row]
	case math.IsNaN(halfWidth):
		return mean, mean
	}
	return mean - halfWidth, mean + halfWidth
}

// format returns a cell of a table, such as "0.824 ± 0.003", or "0.990
// (0.946–0.998)" for a share. It adds " n=17" if only 17 of the point's runs
// have a value, and then the marks of any failed runs.
func (m *measure) format(row int) string {
	return m.marked(m.formatValue(row)+m.caveatMarks(row), row)
}

func (m *measure) formatValue(row int) string {
	mean, halfWidth := valueAt(m.mean, row), valueAt(m.halfWidth, row)
	if math.IsNaN(mean) {
		return "-"
	}
	decimals := 3
	if !m.relative && mean != 0 && m.metric.Type != output.Bool {
		decimals = min(max(0, 3-int(math.Floor(math.Log10(math.Abs(mean))))), 12)
	}
	digits := func(number float64) string { return strconv.FormatFloat(number, 'f', decimals, 64) }
	text := digits(mean)
	if !math.IsNaN(valueAt(m.low, row)) {
		text += " (" + digits(m.low[row]) + "–" + digits(m.high[row]) + ")"
	} else if halfWidth > 1e-12*math.Abs(mean) { // A narrower interval is only rounding.
		text += " ± " + digits(halfWidth)
		if decimals == 0 && halfWidth < 0.5 { // A bare 0 would read as no spread at all.
			text = fmt.Sprintf("%s ± %.1g", digits(mean), halfWidth)
		}
	}
	return text + m.countMark(row)
}

// countMark returns " n=17" if only 17 of a row's runs have a value.
func (m *measure) countMark(row int) string {
	if valueAt(m.count, row) < valueAt(m.runs, row) {
		return fmt.Sprintf(" n=%.0f", m.count[row])
	}
	return ""
}

// isBaseline reports whether the rows are the baseline itself, whose ratio is
// exactly 1 in every run.
func (m *measure) isBaseline(rows []int) bool {
	differs := func(row int) bool {
		if !m.lossAt(row).isNone() {
			// The baseline's failed runs show in the ratios that divide by it.
			// Those of any other point would vanish with the point.
			partner, isPaired := m.baselineOf[row]
			return !isPaired || partner != row
		}
		return m.mean[row] != 1 || valueAt(m.halfWidth, row) > 0
	}
	return m.relative && !slices.ContainsFunc(rows, differs)
}

// withoutBaseline leaves out the groups that would show only the number 1. If
// that would leave nothing, it keeps them all.
func (m *measure) withoutBaseline(groups []group) []group {
	others := slices.DeleteFunc(slices.Clone(groups), func(g group) bool { return m.isBaseline(g.rows) })
	if len(others) == 0 {
		return groups
	}
	return others
}
