package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// cdfFigure draws the share of runs whose value is at most x, with a curve for each series and a panel for each
// combination of the axes.
func (v *view) cdfFigure() *figure {
	groups := v.kindPanels(v.axes)
	n := v.cdfNumbers(groups)
	values := emptySpan()
	for _, e := range n.entries {
		values.include(e.x.Number)
	}
	failures := v.kindMarks(rowsOf(groups))
	caption := v.runsCaption(rowsOf(groups)) + " A curve has the share of runs whose value is at most that on the axis."
	layout := panels{caption: caption, keys: append(v.curveKeys(true), failures.keys()...), count: len(groups), numbers: n}
	halfway := func(int) float64 { return 0.5 } // That is where each curve passes its median.
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(groups[i].title, n.about.XLabel, onlyIf(first, n.about.YLabel), size)
		p.X.Min, p.X.Max = values.padded(0.04)
		p.Y.Min, p.Y.Max = span{0, 1}.padded(0.03)
		p.Add(gridLines(p))
		for _, s := range groupBy(groups[i].rows, v.series) {
			phase := (float64(s.level) + 0.5) / float64(len(v.bySeries().levels))
			p.Add(staircase(v.cornersOf(s.rows[0]), v.pen(s.level), phase), failures.stepSpots(s.rows[0]))
			// The box that warns of failed runs needs a marker in it, to tell whose it is.
			biased, _ := failures.split(s.rows)
			p.Add(sideways(whiskers(v.y.dots(biased, halfway), v.pen(s.level))))
		}
		if v.trouble != nil {
			p.Add(sideways(v.troubleLayer(groups[i].rows, halfway)))
		}
		p.Add(sideways(failures.layer(&p.X, &p.Y, size.X, groups[i].rows, halfway)))
		return p
	})
}

// cornersOf returns the top of each step of a row's distribution.
func (v *view) cornersOf(row int) []dot {
	steps := v.kind.distributions[v.sourceRow(row)]
	return convertAll(steps, func(s output.Step) dot {
		return dot{x: s.Value, y: float64(s.Runs) / float64(steps[len(steps)-1].Runs), row: row}
	})
}

// staircase draws a distribution, with a few markers at even heights. The phase, from 0 to 1, shifts those, so that
// the markers of curves that coincide do not.
func staircase(corners []dot, p pen, phase float64) layer {
	const markers = 4
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		if len(corners) == 0 {
			return
		}
		defer onCurve(c, p.curve)()
		var line []vg.Point
		below := 0.0
		for _, corner := range corners {
			line = append(line, at(corner.x, below), at(corner.x, corner.y))
			below = corner.y
		}
		c.StrokeLines(p.line(), line)
		for i := range markers {
			share := (float64(i) + phase) / markers
			step, _ := slices.BinarySearchFunc(corners, share, func(d dot, y float64) int { return cmp.Compare(d.y, y) })
			p.mark(c, at(corners[step].x, share), 1.9)
		}
	}
}

// cdfNumbers has a row for each step. A curve that has only failed runs gets one row with no value.
func (v *view) cdfNumbers(panels []group) *numbers {
	named := &v.kind.named
	n := newNumbers(output.CDFKind, v.y.label, printable(cmp.Or(named.YLabel, "cumulative share of runs")))
	n.xType = output.Float
	n.more = []output.Column{runCountColumn}
	n.panelCount = len(panels)
	for _, panel := range panels {
		n.panel = panel.title
		for _, s := range groupBy(panel.rows, v.series) {
			row := s.rows[0]
			corners := v.cornersOf(row)
			if v.y.isLost(row) {
				corners = []dot{{x: math.NaN(), y: math.NaN()}}
			}
			name, count := v.seriesName(s.level), []output.Cell{{Number: v.y.count[row]}}
			for _, corner := range corners {
				e := n.addAt(name, output.Cell{Number: corner.x}, corner.y)
				e.more = count
				e.failedRuns = v.y.lossAt(row).runs()
			}
		}
	}
	return n
}
