package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A view is one study, prepared for a figure or a table. It has chosen a
// measure, and given each dimension a role.
type view struct {
	*Sweep
	study *output.Study
	// rows lists the study's rows of the summary.
	rows []int
	y    measure
	// failed counts the failed runs of each row, and baselineOf gives the row
	// that its ratios divide by. Both are nil unless a value needs a mark.
	failed     []float64
	baselineOf map[int]int
	// bound is a lower or an upper bound on y, or nil if there is none.
	bound      *measure
	boundLabel string
	// trouble counts something that went wrong at some points, such as missed
	// deadlines. It is shown beside y, and may be nil.
	trouble *measure
	// series is the dimension whose levels get a colour each, and may be nil.
	// axes holds all other dimensions. The first of them goes along x.
	series *dimension
	axes   []*dimension
	// These say that the user chose x or y, which the report otherwise does.
	userChoseX, userChoseY bool
	// userChosePanels says that the user chose the second axis for the panels.
	userChosePanels bool
	// width is the width that a spec asks for, or phoneWidth.
	width string
	look  look
	// explained has the share of y's variance that each parameter explains, if that is known.
	explained map[string]float64
	// repeated names the knobs at whose values some points are repeated, and
	// isRepeat marks the rows of such a point, all but its first.
	repeated []string
	isRepeat map[int]bool
	// sourceOf maps each row to the row that it was before any was repeated. It is nil if none is.
	sourceOf map[int]int
	// points is a view of the same study with one row for each point. It is the
	// view itself unless that repeats some.
	points *view
	// kind is nil unless the figure has a table of its own (kinds_data.go).
	kind *kindView
}

func (s *Sweep) newView(study *output.Study, options Options) (*view, error) {
	v := &view{Sweep: s, study: study}
	for row, name := range s.Summary.Texts[0] {
		if name == study.Name {
			v.rows = append(v.rows, row)
		}
	}
	if v.failed = s.failedColumn(); v.failed != nil || s.caveatColumns() != nil {
		v.baselineOf = v.findBaselines()
	}
	v.sortNaturally()
	unrepeated := *v
	v.assignRoles(joinSeries(v.settleKnobs(options), options.Series), options)
	v.points = v
	if v.repeated != nil {
		v.points = &unrepeated
		v.points.assignRoles(foldKnobs(v.points.findDimensions(Options{}), Options{}), Options{})
		if err := v.points.chooseMeasure(options.Y); err != nil {
			return nil, err
		}
	}
	return v, v.chooseMeasure(options.Y)
}

// views returns a view of each study. It fails if the options name a parameter
// that no study varies.
func (s *Sweep) views(options Options) (views []*view, err error) {
	for i := range s.Manifest.Studies {
		v, err := s.newView(&s.Manifest.Studies[i], options)
		if err != nil {
			return nil, err
		}
		v.userChoseY = options.Y != ""
		views = append(views, v)
	}
	var varied []string
	for _, v := range views {
		for _, d := range v.dimensions() {
			varied = append(varied, d.allParams()...)
		}
	}
	slices.Sort(varied)
	for _, name := range append(strings.Split(options.Series, ","), options.X) {
		if name != "" && !slices.Contains(varied, name) {
			names := strings.Join(slices.Compact(varied), ", ")
			return nil, fmt.Errorf("%w: no study varies %q (varied: %s)", ErrOption, name, names)
		}
	}
	if options.X != "" && isAmong(options.X, options.Series) {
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

// seriesAsAxis moves the series to the x axis. It is for a study in which
// nothing else varies.
func (v *view) seriesAsAxis() { v.axes, v.series = []*dimension{v.series}, nil }

// column returns the named column of the summary, or nil if there is none.
func (v *view) column(name string) []float64 {
	if i := v.Summary.Index(name); i >= 0 {
		return v.Summary.Numbers[i]
	}
	return nil
}

// findDimensions returns a dimension for all that really varies in the study.
func (v *view) findDimensions(options Options) (dimensions []*dimension) {
	for _, names := range v.study.Varied {
		if d := v.newDimension(names, options.X); d != nil {
			dimensions = append(dimensions, v.withoutFollowers(d, names, options))
		}
	}
	for _, name := range v.study.Sampled {
		if d := v.newDimension([]string{name}, ""); d != nil {
			d.sampled = true
			dimensions = append(dimensions, d)
		}
	}
	return dimensions
}

// assignRoles makes the dimension with the best seriesScore the series. The
// others become the axes, in the order of their axisScore.
func (v *view) assignRoles(dimensions []*dimension, options Options) {
	v.axes = dimensions
	best := 0
	for _, d := range v.axes {
		if score := v.seriesScore(d, options); score > best {
			v.series, best = d, score
		}
	}
	v.axes = slices.DeleteFunc(v.axes, func(d *dimension) bool { return d == v.series })
	slices.SortStableFunc(v.axes, func(a, b *dimension) int { return axisScore(b, options) - axisScore(a, options) })
	v.userChoseX = len(v.axes) > 0 && v.axes[0].has(options.X)
	v.placePanels(options)
}

// placePanels makes the dimension that the user chose for the panels the second
// axis. If nothing else is left for x, the series goes there.
func (v *view) placePanels(options Options) {
	i := slices.IndexFunc(v.axes, func(d *dimension) bool { return d.has(options.panels) && !d.has(options.X) })
	if i < 0 || len(v.dimensions()) == 1 {
		return
	}
	chosen := v.axes[i]
	if v.axes = slices.Delete(v.axes, i, i+1); len(v.axes) == 0 {
		v.seriesAsAxis()
	}
	v.axes = slices.Insert(v.axes, 1, chosen)
	v.userChosePanels = true
}

// seriesScore says how well a dimension suits the role of the series. It is 0
// for a dimension that must not be the series.
func (v *view) seriesScore(d *dimension, options Options) int {
	_, isBaseline := v.study.Baseline[d.params[0].Name]
	switch {
	case d.has(options.Series):
		return 5
	case d.has(options.X) || d.has(options.panels) || len(d.levels) > len(palette):
		return 0
	case d.numeric():
		// A few values of a second number make a family of curves.
		hasMoreLevels := func(other *dimension) bool {
			return len(other.levels) > len(d.levels) && !other.has(options.panels)
		}
		if len(d.levels) < minHeatLevels && slices.ContainsFunc(v.axes, hasMoreLevels) {
			return 1
		}
		return 0
	case slices.Contains(v.repeated, d.name()):
		// A knob yields to its owner, whose levels are what a reader compares.
		return 1
	case isBaseline:
		return 4
	case d.params[0].Treatment && len(d.params) == 1:
		return 3
	}
	return 2
}

// axisScore says how well a dimension suits the x axis. The user's choice is
// best. After that, numbers beat names, and more levels beat fewer.
func axisScore(d *dimension, options Options) int {
	switch {
	case d.has(options.X):
		return math.MaxInt32
	case d.numeric():
		return 1<<24 + len(d.levels)
	}
	return len(d.levels)
}

// seriesName labels a level of the series.
func (v *view) seriesName(level int) string {
	if v.series == nil {
		name := v.labelOf(v.y.metric.Name, words(v.y.metric.Column))
		return cmp.Or(onlyIf(v.y.halfWidth == nil, v.y.label), name)
	}
	return v.series.curveName(level)
}
