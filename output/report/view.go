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

// A dimension is parameters that vary together in a study.
type dimension struct {
	// params are those with several values; the first is the one on an axis.
	params  []*output.Param
	columns []int
	sampled bool
	// levels are the distinct combinations, and levelOf has the level of each row.
	levels  []level
	levelOf map[int]int
}

type level struct {
	// label has the value alone for one parameter, and "name=value" for several.
	label  string
	number float64
}

// numeric reports whether the first parameter can stand for the dimension on an axis.
func (d *dimension) numeric() bool {
	seen := map[float64]bool{}
	for _, l := range d.levels {
		if math.IsNaN(l.number) || seen[l.number] && !d.sampled {
			return false
		}
		seen[l.number] = true
	}
	return true
}

func (d *dimension) has(name string) bool {
	return slices.ContainsFunc(d.params, func(p *output.Param) bool { return p.Name == name })
}

func (d *dimension) name() string {
	names := make([]string, len(d.params))
	for i, p := range d.params {
		names[i] = p.Name
	}
	return strings.Join(names, ", ")
}

// title names a level in full.
func (d *dimension) title(level int) string {
	if len(d.params) == 1 {
		return d.name() + "=" + d.levels[level].label
	}
	return d.levels[level].label
}

// A measure is a column of the summary and its interval.
type measure struct {
	metric          *output.Metric
	mean, halfWidth []float64
	// label is for an axis; relative marks a ratio.
	label    string
	relative bool
}

// A view is one study, with its dimensions given their roles.
type view struct {
	*Sweep
	study *output.Study
	rows  []int
	y     measure
	// floor is a lower bound on y, if there is one.
	floor *measure
	// series may be nil. The first of axes goes on the x axis.
	series *dimension
	axes   []*dimension
	// forced marks an x that the user chose.
	forced bool
}

func (s *Sweep) views(options Options) (views []*view, err error) {
	for i := range s.Manifest.Studies {
		v := &view{Sweep: s, study: &s.Manifest.Studies[i]}
		for row, study := range s.Summary.Texts[0] {
			if study == v.study.Name {
				v.rows = append(v.rows, row)
			}
		}
		if err := v.chooseMeasure(options.Y); err != nil {
			return nil, err
		}
		v.assignRoles(options)
		views = append(views, v)
	}
	var varied []string
	for _, v := range views {
		for _, d := range v.dimensions() {
			varied = append(varied, strings.Split(d.name(), ", ")...)
		}
	}
	slices.Sort(varied)
	for _, name := range []string{options.X, options.Series} {
		if name != "" && !slices.Contains(varied, name) {
			return nil, fmt.Errorf("%w: no study varies %q (varied: %s)", ErrOption, name, strings.Join(slices.Compact(varied), ", "))
		}
	}
	if options.X != "" && options.X == options.Series {
		return nil, fmt.Errorf("%w: %s cannot be both the x axis and the series", ErrOption, options.X)
	}
	return views, nil
}

func (v *view) dimensions() []*dimension {
	if v.series == nil {
		return v.axes
	}
	return append(slices.Clone(v.axes), v.series)
}

func (v *view) column(name string) []float64 {
	if i := v.Summary.Index(name); i >= 0 {
		return v.Summary.Numbers[i]
	}
	return nil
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
		return measure{m, v.column(m.Name + "_mean"), v.column(m.Name + "_ci95"), quantity(m.Column), false}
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
	wanted := cmp.Or(name, v.Manifest.Headline().Name)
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
		if m := &v.Manifest.Metrics[i]; m.FloorOf == v.y.metric.Name && (m.Ratio || !v.y.relative) {
			v.floor = new(v.measureOf(m, v.y.relative))
		}
	}
	return nil
}

// newDimension returns nil if none of the parameters varies after all.
func (v *view) newDimension(names []string, first string) *dimension {
	d := &dimension{levelOf: map[int]int{}}
	for i := range v.Manifest.Params {
		p, column := &v.Manifest.Params[i], 1+i
		differs := func(row int) bool { return v.Summary.Format(row, column) != v.Summary.Format(v.rows[0], column) }
		if !slices.Contains(names, p.Name) || !slices.ContainsFunc(v.rows, differs) {
			continue
		}
		at := len(d.params)
		if p.Name == first {
			at = 0
		}
		d.params, d.columns = slices.Insert(d.params, at, p), slices.Insert(d.columns, at, column)
	}
	if len(d.params) == 0 {
		return nil
	}
	usual, known := v.usualValues(d.columns), map[string]int{}
	for _, row := range v.rows {
		l := level{label: v.label(d, row, usual), number: v.Summary.Cell(row, d.columns[0]).Number}
		if t := d.params[0].Type; t == output.Text || t == output.Bool {
			l.number = math.NaN()
		}
		key := ""
		for _, column := range d.columns {
			key += v.Summary.Format(row, column) + "\x00"
		}
		if _, ok := known[key]; !ok {
			known[key], d.levels = len(d.levels), append(d.levels, l)
		}
		d.levelOf[row] = known[key]
	}
	return d
}

// usualValues returns the value that most rows have in each column, if one has a majority.
func (v *view) usualValues(columns []int) []string {
	usual := slices.Repeat([]string{"\x00"}, len(columns))
	for i, column := range columns {
		counts := map[string]int{}
		for _, row := range v.rows {
			text := v.Summary.Format(row, column)
			if counts[text]++; 2*counts[text] > len(v.rows) {
				usual[i] = text
			}
		}
	}
	return usual
}

// label leaves out usual values, so that a zip of variations stays readable.
func (v *view) label(d *dimension, row int, usual []string) string {
	var parts []string
	for i, column := range d.columns {
		text := v.Summary.Format(row, column)
		if d.params[i].Type == output.Float && len(text) > 10 {
			text = fmt.Sprintf("%.6g", v.Summary.Cell(row, column).Number)
		}
		if len(d.columns) == 1 {
			return printable(cmp.Or(text, "unset"))
		}
		if text != "" && v.Summary.Format(row, column) != usual[i] {
			parts = append(parts, d.params[i].Name+"="+text)
		}
	}
	return printable(cmp.Or(strings.Join(parts, " "), "base"))
}

func (v *view) assignRoles(options Options) {
	for _, names := range v.study.Varied {
		if d := v.newDimension(names, options.X); d != nil {
			v.axes = append(v.axes, d)
		}
	}
	for _, name := range v.study.Sampled {
		if d := v.newDimension([]string{name}, ""); d != nil {
			d.sampled, v.axes = true, append(v.axes, d)
		}
	}
	best := 0
	for _, d := range v.axes {
		if score := v.seriesScore(d, options); score > best {
			v.series, best = d, score
		}
	}
	v.axes = slices.DeleteFunc(v.axes, func(d *dimension) bool { return d == v.series })
	slices.SortStableFunc(v.axes, func(a, b *dimension) int { return axisScore(b, options) - axisScore(a, options) })
	v.forced = len(v.axes) > 0 && v.axes[0].has(options.X)
}

// seriesScore is 0 for a dimension that should not be the series.
func (v *view) seriesScore(d *dimension, options Options) int {
	_, isBaseline := v.study.Baseline[d.params[0].Name]
	switch {
	case d.has(options.Series):
		return 5
	case d.has(options.X) || len(d.levels) > len(palette):
		return 0
	case d.numeric():
		// A few values of a second number make a family of curves.
		if len(v.axes) > 1 && len(d.levels) < minHeatLevels && slices.ContainsFunc(v.axes, func(o *dimension) bool { return len(o.levels) > len(d.levels) }) {
			return 1
		}
		return 0
	case isBaseline:
		return 4
	case d.params[0].Treatment && len(d.params) == 1:
		return 3
	}
	return 2
}

func axisScore(d *dimension, options Options) int {
	switch {
	case d.has(options.X):
		return math.MaxInt32
	case d.numeric():
		return 1<<24 + len(d.levels)
	}
	return len(d.levels)
}

// A group is rows that agree in some dimensions.
type group struct {
	title string
	// level is the first dimension's.
	level int
	rows  []int
}

// groupBy splits rows by dimensions, in the order of their first rows. nil dimensions do not count.
func groupBy(rows []int, dimensions ...*dimension) (groups []group) {
	dimensions = slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return d == nil })
	known := map[string]int{}
	for _, row := range rows {
		var titles []string
		var levels []int
		for _, d := range dimensions {
			titles, levels = append(titles, d.title(d.levelOf[row])), append(levels, d.levelOf[row])
		}
		key := fmt.Sprint(levels)
		if _, ok := known[key]; !ok {
			known[key], groups = len(groups), append(groups, group{title: strings.Join(titles, ", "), level: append(levels, 0)[0]})
		}
		groups[known[key]].rows = append(groups[known[key]].rows, row)
	}
	return groups
}

// basis says what a mean is over.
func (v *view) basis() string {
	switch {
	case v.study.Reps == 1:
		return "1 rep"
	case v.Done < v.Total:
		return fmt.Sprintf("mean ± 95%% interval, up to %d reps", v.study.Reps)
	}
	return fmt.Sprintf("mean ± 95%% interval, %d reps", v.study.Reps)
}

// seriesName labels a level of the series.
func (v *view) seriesName(level int) string {
	switch {
	case v.series == nil:
		return words(v.y.metric.Column)
	case v.series.params[0].Type == output.Text:
		return v.series.levels[level].label
	}
	return v.series.title(level)
}
