package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A scatterPanel has some series against one axis. Its title is empty unless the user chose the panels.
type scatterPanel struct {
	x      *dimension
	title  string
	series []group
}

// scatterFigure draws y against each axis, in a panel of its own. The axis that
// explains the most variance comes first. If the user chose the panels, all
// have the first axis.
func (v *view) scatterFigure() *figure {
	axes, groups := slices.Clone(v.axes), groupBy(v.rows)
	if v.userChosePanels && len(v.axes[1].levels) <= maxPanels {
		groups = v.y.withoutBaseline(groupBy(v.rows, v.axes[1]))
	}
	if v.userChoseX || v.userChosePanels {
		axes = axes[:1]
	}
	explained := func(d *dimension) float64 { return v.explained[d.params[0].Name] }
	slices.SortStableFunc(axes, func(a, b *dimension) int { return cmp.Compare(explained(b), explained(a)) })
	axes = axes[:min(len(axes), maxPanels)]

	series := v.y.withoutBaseline(groupBy(v.rows, v.series))
	var all []scatterPanel
	for _, x := range axes {
		for _, g := range groups {
			isElsewhere := func(row int) bool { return g.title != "" && v.axes[1].levelOf[row] != g.level }
			rows := slices.DeleteFunc(rowsOf(series), isElsewhere)
			all = append(all, scatterPanel{x, g.title, groupBy(rows, v.series)})
		}
	}
	caption := v.y.label + " at each point, against each varied parameter; the others vary too. " +
		"Lines join the means of neighbouring points."
	marks := v.failureMarks(&v.y, rowsOf(series), v.series)
	marks.boxRadius = 2.4 // The dots of a cloud are small.
	layout := panels{caption: caption, keys: append(v.keysOf(series, true), marks.keys()...), count: len(all)}
	layout.numbers = v.scatterNumbers(axes, all)
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		x, series := all[i].x, all[i].series
		share, known := v.explained[x.params[0].Name]
		// The share is that of an owner alone, without its knobs.
		title := onlyIf(known && x.knobs == nil, fmt.Sprintf("alone explains %.0f%% of the variance", 100*max(0, share)))
		p := newPlot(cmp.Or(all[i].title, title), x.label(), onlyIf(first, v.y.label), size)
		place := x.setAxis(&p.X, size.X)
		p.Y.Min, p.Y.Max = v.yRange(false)
		p.Add(gridLines(p))
		for _, s := range series {
			p.Add(cloud(v.y.dots(s.rows, place), v.pen(s.level)))
		}
		p.Add(marks.layer(&p.Y, &p.X, size.Y, rowsOf(series), place))
		for _, s := range series {
			p.Add(curve(trend(v.y.dots(s.rows, place)), v.pen(s.level)))
		}
		return p
	})
}

// cloud draws each dot as a small, translucent marker.
func cloud(dots []dot, p pen) layer {
	p.color.A = 70
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, p.curve)()
		for _, d := range dots {
			p.mark(c, at(d.x, d.y), 1.1)
		}
	}
}

// trend cuts sorted dots into stretches of about equal size, and returns the
// mean of each stretch. Dots with the same x stay in one stretch.
func trend(dots []dot) (means []dot) {
	const stretches = 8
	least := max(3, len(dots)/stretches)
	for len(dots) > 0 {
		count := min(least, len(dots))
		for count < len(dots) && (dots[count].x == dots[count-1].x || len(dots)-count < least/2) {
			count++
		}
		mean := dot{low: math.NaN(), high: math.NaN()}
		for _, d := range dots[:count] {
			mean.x += d.x / float64(count)
			mean.y += d.y / float64(count)
		}
		means = append(means, mean)
		dots = dots[count:]
	}
	return means
}
