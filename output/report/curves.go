package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// A dot is a mean y and its interval from low to high, at the position x.
type dot struct {
	x, y, low, high float64
	// row is the row of the summary, unless the dot stands for several.
	row int
}

// dots returns a dot for each row that has a value, sorted by x. place gives
// the x of a row.
func (m *measure) dots(rows []int, place func(int) float64) (dots []dot) {
	for _, row := range rows {
		if !math.IsNaN(m.mean[row]) {
			low, high := m.interval(row)
			dots = append(dots, dot{place(row), m.mean[row], low, high, row})
		}
	}
	slices.SortFunc(dots, func(a, b dot) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	return dots
}

// yRange returns the range of the y axis. It covers all means, and with
// intervals also their intervals and the bound.
func (v *view) yRange(intervals bool) (low, high float64) {
	s := emptySpan()
	nowhere := func(int) float64 { return 0 }
	for _, d := range v.y.dots(v.rows, nowhere) {
		s.include(d.y)
		if intervals {
			s.include(d.low, d.high)
		}
	}
	if v.bound != nil && intervals {
		for _, d := range v.bound.dots(v.rows, nowhere) {
			s.include(d.y)
		}
	}
	return s.padded(0.05)
}

// keysOf returns the legend's entry for each series.
func (v *view) keysOf(series []group, lines bool) (keys []key) {
	for _, s := range series {
		label := v.seriesName(s.level)
		if d := v.series; d != nil && len(d.params) == 1 && d.numeric() && !d.levels[s.level].isLabelled {
			levels, slotOf := d.slots()
			label = d.shownName() + "=" + d.distinctNumbers(levels)[slotOf[s.level]]
		}
		keys = append(keys, penKey(label, v.pen(s.level), lines))
	}
	return keys
}

// curveKeys returns the whole legend of a figure of curves.
func (v *view) curveKeys(lines bool) (keys []key) {
	if v.series != nil || v.bound != nil {
		keys = v.keysOf(groupBy(v.rows, v.series), lines)
	}
	if v.bound != nil {
		keys = append(keys, penKey(v.boundLabel, boundPen, true))
	}
	if v.trouble != nil {
		keys = append(keys, key{"some runs " + v.trouble.metric.Trouble, ring})
	}
	return keys
}

func (v *view) caption() string {
	caption := v.y.label + ": " + v.basis() + "."
	if v.bound != nil {
		caption += fmt.Sprintf(" Dashed, with no markers: %s.", cmp.Or(v.bound.metric.Help, v.bound.metric.Name))
	}
	return caption
}

// curveFigure draws y against the first axis, with one panel for each
// combination of the other axes. It joins the dots by lines only if that first
// axis is numeric.
func (v *view) curveFigure() *figure {
	x, groups := v.axes[0], v.panelGroups()
	joined := x.numeric() || v.kindName() == output.LineKind
	marks := v.failureMarks(&v.y, rowsOf(groups), v.series)
	layout := panels{caption: v.caption(), keys: append(v.curveKeys(joined), marks.keys()...), count: len(groups)}
	layout.numbers = v.curveNumbers(cmp.Or(onlyIf(joined, "line"), "points"), groups)
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(groups[i].title, x.label(), onlyIf(first, v.y.label), size)
		place := x.setAxis(&p.X, size.X)
		p.Y.Min, p.Y.Max = v.yRange(true)
		p.Add(gridLines(p))
		placeDot := place
		if !joined && v.series != nil {
			placeDot = v.spreadOverSlot(place)
		}
		var lines []plot.Plotter
		for _, s := range groupBy(groups[i].rows, v.series) {
			pen := v.pen(s.level)
			for _, dots := range v.y.stretches(s.rows, placeDot) {
				if joined && len(dots) > 1 {
					p.Add(band(dots, pen))
					lines = append(lines, curve(dots, pen))
				} else {
					lines = append(lines, whiskers(dots, pen))
				}
			}
		}
		p.Add(lines...)
		for _, bound := range v.boundLayers(groups[i].rows, place, joined) {
			p.Add(bound)
		}
		if v.trouble != nil && (joined || v.series == nil) {
			p.Add(v.troubleLayer(groups[i].rows, place))
		}
		p.Add(marks.layer(&p.Y, &p.X, size.Y, groups[i].rows, placeDot))
		return p
	})
}

// spreadOverSlot gives each series its own place within a slot, so that their
// whiskers do not overlap.
func (v *view) spreadOverSlot(place func(int) float64) func(int) float64 {
	return func(row int) float64 {
		return place(row) + 0.6*((float64(v.series.levelOf[row])+0.5)/float64(len(v.series.levels))-0.5)
	}
}

// panelGroups returns the rows of each panel: one group for each combination of
// the axes after the first.
func (v *view) panelGroups() []group { return v.y.withoutBaseline(groupBy(v.rows, v.axes[1:]...)) }

// A boundCurve is the bound of one level of the series, or that of all levels.
type boundCurve struct {
	dots     []dot
	level    int
	isShared bool
}

// boundCurves returns a single bound if all series share it, and otherwise one
// for each series.
func (v *view) boundCurves(rows []int, place func(int) float64) (curves []boundCurve) {
	switch {
	case v.bound == nil:
	case v.sharesBound(v.rows):
		lowest := slices.CompactFunc(v.bound.dots(rows, place), func(a, b dot) bool { return a.x == b.x })
		curves = append(curves, boundCurve{dots: lowest, isShared: true})
	default:
		for _, s := range groupBy(rows, v.series) {
			curves = append(curves, boundCurve{dots: v.bound.dots(s.rows, place), level: s.level})
		}
	}
	return curves
}

// boundLayers draws the bounds. The bound of one series has that series' colour.
func (v *view) boundLayers(rows []int, place func(int) float64, joined bool) (layers []layer) {
	for _, bound := range v.boundCurves(rows, place) {
		dashed := boundPen
		if !bound.isShared {
			dashed = pen{color: v.pen(bound.level).color, dashes: boundPen.dashes}
			dashed.curve = boundPen.curve + " " + v.pen(bound.level).curve
		}
		layers = append(layers, boundLayer(bound.dots, joined, dashed))
	}
	return layers
}

func ring(c draw.Canvas, at vg.Point) { pen{color: red, marker: polygon{16, 0, true}}.mark(c, at, 3.6) }

// troubleLayer draws a ring around each dot at which some runs were in trouble.
func (v *view) troubleLayer(rows []int, place func(int) float64) layer {
	troubled := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return !(v.trouble.mean[row] > 0) })
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, s := range groupBy(troubled, v.series) {
			end := onCurve(c, v.pen(s.level).curve)
			for _, d := range v.y.dots(s.rows, place) {
				ring(c, at(d.x, d.y))
			}
			end()
		}
	}
}

// band shades the area between the ends of the intervals.
func band(dots []dot, p pen) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, p.curve)()
		outline := make([]vg.Point, 2*len(dots))
		for i, d := range dots {
			outline[i], outline[len(outline)-1-i] = at(d.x, d.high), at(d.x, d.low)
		}
		tint := p.color
		tint.A = 56
		c.FillPolygon(tint, outline)
	}
}

// curve joins the dots, and puts a marker on up to 25 of them.
func curve(dots []dot, p pen) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, p.curve)()
		points := convertAll(dots, func(d dot) vg.Point { return at(d.x, d.y) })
		c.StrokeLines(p.line(), points)
		for i := 0; i < len(points); i += 1 + len(points)/25 {
			p.mark(c, points[i], 1.9)
		}
	}
}

// whiskers draws each dot by itself, with a line over its interval.
func whiskers(dots []dot, p pen) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, p.curve)()
		for _, d := range dots {
			c.StrokeLines(p.solid().line(), []vg.Point{at(d.x, d.low), at(d.x, d.high)})
			p.mark(c, at(d.x, d.y), 2.1)
		}
	}
}

// sharesBound reports whether all series have the same bound, as far as a
// figure could show: within 2% of the y axis.
func (v *view) sharesBound(rows []int) bool {
	low, high := v.yRange(true)
	return !slices.ContainsFunc(groupBy(rows, v.axes...), func(g group) bool {
		own := emptySpan()
		for _, row := range g.rows {
			own.include(v.bound.mean[row])
		}
		return own.high-own.low > 0.02*(high-low)
	})
}

// boundLayer draws a bound as a curve if the dots are joined, and otherwise as
// a short line across each slot.
func boundLayer(dots []dot, joined bool, p pen) layer {
	if joined {
		return curve(dots, p)
	}
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, p.curve)()
		for _, d := range dots {
			c.StrokeLines(p.line(), []vg.Point{at(d.x-0.45, d.y), at(d.x+0.45, d.y)})
		}
	}
}
