package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// maxFaintIntervals is the number of points in a panel up to which the dominated ones show their intervals.
	maxFaintIntervals = 60
	// maxLabelled is the most points that a panel's fronts may have, if it is to be clear whose each label is.
	maxLabelled = 16
)

func (v *view) paretoFigure() *figure {
	all := convertAll(groupBy(v.rows, v.paretoPanels()...), v.newParetoPanel)
	n := v.paretoNumbers(all)
	xs, ys := emptySpan(), emptySpan()
	var placed []int
	for _, panel := range all {
		placed = append(placed, panel.placed...)
		for _, row := range panel.placed {
			xs.include(v.kind.x.interval(row))
			ys.include(v.y.interval(row))
		}
	}
	failures := v.failureMarks(v.paretoLosses(), placed, v.series)
	failures.linesOf = func(row int) []string { return []string{v.kind.x.label + ": " + v.kind.x.format(row)} }
	keys := slices.Concat(v.curveKeys(v.hasFrontPerSeries()), v.paretoKeys(all, n), failures.keys())
	layout := panels{caption: v.paretoCaption(all), keys: keys, count: len(all), numbers: n}
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(all[i].title, v.kind.x.label, onlyIf(first, v.y.label), size)
		p.X.Min, p.X.Max = xs.padded(0.08)
		p.Y.Min, p.Y.Max = ys.padded(0.08)
		place := func(row int) float64 { return v.kind.x.mean[row] }
		p.Add(gridLines(p), v.paretoMarks(all[i], false), v.frontLines(all[i]), v.paretoMarks(all[i], true))
		p.Add(failures.layer(&p.Y, &p.X, size.Y, all[i].placed, place))
		if len(v.labelledIn(all)) > 0 {
			p.Add(v.frontLabels(all[i]))
		}
		return p
	})
}

// paretoLosses returns y, but with the failed runs that either measure lacks.
func (v *view) paretoLosses() *measure {
	m := v.y
	m.caveats = slices.Concat(m.caveats, v.kind.x.caveats)
	if x := &v.kind.x; x.relative && !m.relative {
		m.baselineOf, m.failedInBaseline = x.baselineOf, x.failedInBaseline
		m.count = x.count
	}
	return &m
}

// paretoKeys returns the entries of the legend that follow those of the series.
func (v *view) paretoKeys(all []*paretoPanel, n *numbers) (keys []key) {
	if !v.hasFrontPerSeries() {
		keys = append(keys, penKey("Pareto front", frontPen, true))
	}
	if labelled := v.labelledIn(all); len(labelled) > 0 {
		names := strings.Join(convertAll(labelled, (*dimension).shownName), ", ")
		what := "numbers"
		if slices.ContainsFunc(labelled, func(d *dimension) bool { return !d.numeric() }) {
			what = "text"
		}
		keys = append(keys, key{label: what + " beside points: " + names, swatch: func(draw.Canvas, vg.Point) {}})
	}
	lost := 0
	for _, e := range n.entries {
		if math.IsNaN(e.y) {
			lost++
		}
	}
	if lost > 0 {
		label := fmt.Sprintf("runs failed: no value at %d of the points", lost)
		keys = append(keys, key{label: label, swatch: func(c draw.Canvas, at vg.Point) {
			drawCross(c, at, vg.Point{X: crossRadius, Y: crossRadius})
		}})
	}
	return keys
}

func (v *view) paretoCaption(all []*paretoPanel) string {
	better := func(axis string) string {
		return cmp.Or(onlyIf(isHighest(v.kind.named.Highest, axis), "more"), "less")
	}
	hasMean := v.y.halfWidth != nil && v.y.low == nil || v.kind.x.halfWidth != nil && v.kind.x.low == nil
	hasShare := v.y.low != nil || v.kind.x.low != nil
	caption := fmt.Sprintf("%s against %s: %s. The line joins the points that no other %sbeats, "+
		"where %s is better along x and %s along y. The rest are faint.", v.y.label, v.kind.x.label,
		v.basisFor(hasMean, hasShare), onlyIf(v.hasFrontPerSeries(), "of their series "), better("x"), better("y"))
	if labelled := v.labelledIn(all); len(labelled) > 0 {
		caption += fmt.Sprintf(" Where there is room, a point of the front is labelled with %s.", namesOf(labelled...))
	}
	unplaced := 0
	for _, panel := range all {
		unplaced += len(panel.rows) - len(panel.placed)
	}
	return caption + onlyIf(unplaced > 0, fmt.Sprintf(" A value is lacking at %d of the points.", unplaced))
}

var frontPen = pen{color: grey, curve: "front"}

func (v *view) frontLines(panel *paretoPanel) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, front := range panel.fronts {
			p := frontPen
			if v.hasFrontPerSeries() {
				p = v.pen(v.series.levelOf[front[0]])
			}
			end := onCurve(c, p.curve)
			c.StrokeLines(p.line(), convertAll(front, func(row int) vg.Point { return at(v.kind.x.mean[row], v.y.mean[row]) }))
			end()
		}
	}
}

// paretoMarks draws either the points of the fronts or the dominated ones, with their intervals.
func (v *view) paretoMarks(panel *paretoPanel, ofFront bool) layer {
	rows := slices.DeleteFunc(slices.Clone(panel.placed), func(row int) bool { return panel.onFront[row] != ofFront })
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, s := range groupBy(rows, v.series) {
			p, radius := v.pen(s.level), vg.Length(2.3)
			if !ofFront {
				p.color, radius = paler(p.color, 0.4), 1.8
			}
			end := onCurve(c, p.curve)
			thin := draw.LineStyle{Color: paler(p.color, 0.6), Width: 0.5}
			for _, row := range s.rows {
				x, y := v.kind.x.mean[row], v.y.mean[row]
				if ofFront || len(panel.placed) <= maxFaintIntervals {
					left, right := v.kind.x.interval(row)
					low, high := v.y.interval(row)
					c.StrokeLines(thin, []vg.Point{at(left, y), at(right, y)}, []vg.Point{at(x, low), at(x, high)})
				}
				p.mark(c, at(x, y), radius)
			}
			end()
		}
	}
}

// labelledIn returns the dimensions whose values are written beside the points of the fronts, if any are.
func (v *view) labelledIn(all []*paretoPanel) []*dimension {
	if slices.ContainsFunc(all, func(panel *paretoPanel) bool { return len(panel.onFront) > maxLabelled }) {
		return nil
	}
	return v.withoutPanels(v.axes)
}

// frontLabel names a point by the values that neither its series nor its panel gives.
func (v *view) frontLabel(row int) string {
	var values []string
	for _, d := range v.withoutPanels(v.axes) {
		if v.kind.table.Format(v.sourceRow(row), d.columns[0]) == "" && len(d.columns) == 1 {
			continue // The parameter does not apply to the point.
		}
		level := d.levels[d.levelOf[row]]
		if d.sampled && !level.isLabelled && !math.IsNaN(level.number) {
			level.label = rounded(level.number, 3)
		}
		values = append(values, level.label)
	}
	return strings.Join(values, ", ")
}

// frontLabels writes a label beside each point of a front, unless it would cover a mark, a front or another label.
func (v *view) frontLabels(panel *paretoPanel) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		centreOf := func(row int) vg.Point { return at(v.kind.x.mean[row], v.y.mean[row]) }
		room := labelRoom{within: c.Rectangle}
		for _, row := range panel.placed {
			room.takeAround(centreOf(row), 2.5)
		}
		for _, front := range panel.fronts {
			room.takeAlong(convertAll(front, centreOf))
		}
		for _, row := range slices.Concat(panel.fronts...) {
			end := onCurve(c, v.pen(v.bySeries().levelOf[row]).curve)
			room.write(c, v.frontLabel(row), centreOf(row))
			end()
		}
	}
}
