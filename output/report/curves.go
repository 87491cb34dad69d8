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

// figures chooses what to draw from what the study varies.
func (v *view) figures() (figures []*figure) {
	if !v.hasValues(v.y.mean) {
		return nil
	}
	switch {
	case len(v.axes) == 0 && v.series != nil && v.asked && (v.y.relative || v.y.halfWidth == nil):
		own := *v
		own.seriesAsAxis()
		return own.figures()
	case len(v.axes) == 0:
		return []*figure{v.barFigure()}
	case v.heatFits():
		figures = append(figures, v.heatFigure())
	case v.scatters():
		figures = append(figures, v.scatterFigure())
	case v.listFits():
		figures = append(figures, v.listFigure())
	default:
		figures = append(figures, v.curveFigure())
	}
	if len(v.parts()) > 0 {
		figures = append(figures, v.partsFigure())
	}
	return figures
}

func (v *view) scatters() bool {
	return len(v.axes) > 0 && !v.heatFits() && (len(v.study.Sampled) > 0 || len(groupBy(v.rows, v.axes[1:]...)) > maxPanels)
}

// A dot is a mean and its interval.
type dot struct{ x, y, low, high float64 }

func (m *measure) dots(rows []int, place func(int) float64) (dots []dot) {
	for _, row := range rows {
		if !math.IsNaN(m.mean[row]) {
			low, high := m.interval(row)
			dots = append(dots, dot{place(row), m.mean[row], low, high})
		}
	}
	slices.SortFunc(dots, func(a, b dot) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	return dots
}

func (v *view) yRange(intervals bool) (low, high float64) {
	s, nowhere := emptySpan(), func(int) float64 { return 0 }
	for _, d := range v.y.dots(v.rows, nowhere) {
		if s.include(d.y); intervals {
			s.include(d.low, d.high)
		}
	}
	if v.floor != nil && intervals {
		for _, d := range v.floor.dots(v.rows, nowhere) {
			s.include(d.y)
		}
	}
	return s.padded(0.05)
}

func (v *view) keysOf(series []group, lines bool) (keys []key) {
	for _, s := range series {
		label := v.seriesName(s.level)
		if d := v.series; d != nil && len(d.params) == 1 && d.numeric() {
			levels, slotOf := d.slots()
			label = d.name() + "=" + d.distinctNumbers(levels)[slotOf[s.level]]
		}
		keys = append(keys, penKey(label, v.pen(s.level), lines))
	}
	return keys
}

func (v *view) curveKeys(lines bool) (keys []key) {
	if v.series != nil || v.floor != nil {
		keys = v.keysOf(groupBy(v.rows, v.series), lines)
	}
	if v.floor != nil {
		keys = append(keys, penKey(v.floorLabel, floorPen, true))
	}
	if v.trouble != nil {
		keys = append(keys, key{"some runs " + v.trouble.metric.Trouble, ring})
	}
	return keys
}

func (v *view) caption() string {
	caption := v.y.label + ": " + v.basis() + "."
	if v.floor != nil {
		caption += fmt.Sprintf(" Dashed: %s.", cmp.Or(v.floor.metric.Help, v.floor.metric.Name))
	}
	return caption
}

func (v *view) curveFigure() *figure {
	x, groups := v.axes[0], v.y.withoutBaseline(groupBy(v.rows, v.axes[1:]...))
	joined := x.numeric()
	return v.panelFigure(panels{caption: v.caption(), keys: v.curveKeys(joined), count: len(groups)}, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(groups[i].title, x.label(), onlyIf(first, v.y.label), size)
		place := x.setAxis(&p.X, size.X)
		p.Y.Min, p.Y.Max = v.yRange(true)
		p.Add(gridLines(p))
		var lines []plot.Plotter
		for _, s := range groupBy(groups[i].rows, v.series) {
			dots, pen := v.y.dots(s.rows, place), v.pen(s.level)
			if joined && len(dots) > 1 {
				p.Add(band(dots, pen))
				lines = append(lines, curve(dots, pen))
				continue
			}
			for k := 0; k < len(dots) && !joined && v.series != nil; k++ {
				dots[k].x += 0.6 * ((float64(s.level)+0.5)/float64(len(v.series.levels)) - 0.5)
			}
			lines = append(lines, whiskers(dots, pen))
		}
		p.Add(lines...)
		for _, bound := range v.floorLayers(groups[i].rows, place, joined) {
			p.Add(bound)
		}
		if v.trouble != nil && (joined || v.series == nil) {
			p.Add(v.troubleLayer(groups[i].rows, place))
		}
		return p
	})
}

// floorLayers draws one bound if the series share it, and otherwise each one's own.
func (v *view) floorLayers(rows []int, place func(int) float64, joined bool) (layers []layer) {
	switch {
	case v.floor == nil:
	case v.sharesFloor(v.rows):
		lowest := slices.CompactFunc(v.floor.dots(rows, place), func(a, b dot) bool { return a.x == b.x })
		layers = append(layers, floorLayer(lowest, joined, floorPen))
	default:
		for _, s := range groupBy(rows, v.series) {
			layers = append(layers, floorLayer(v.floor.dots(s.rows, place), joined, pen{color: v.pen(s.level).color, dashes: floorPen.dashes}))
		}
	}
	return layers
}

func ring(c draw.Canvas, at vg.Point) { pen{color: red, marker: polygon{16, 0, true}}.mark(c, at, 3.6) }

func (v *view) troubleLayer(rows []int, place func(int) float64) layer {
	troubled := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return !(v.trouble.mean[row] > 0) })
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, d := range v.y.dots(troubled, place) {
			ring(c, at(d.x, d.y))
		}
	}
}

func band(dots []dot, p pen) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		outline := make([]vg.Point, 2*len(dots))
		for i, d := range dots {
			outline[i], outline[len(outline)-1-i] = at(d.x, d.high), at(d.x, d.low)
		}
		tint := p.color
		tint.A = 56
		c.FillPolygon(tint, outline)
	}
}

func curve(dots []dot, p pen) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		points := make([]vg.Point, len(dots))
		for i, d := range dots {
			points[i] = at(d.x, d.y)
		}
		c.StrokeLines(p.line(), points)
		for i := 0; i < len(points); i += 1 + len(points)/25 {
			p.mark(c, points[i], 1.9)
		}
	}
}

func whiskers(dots []dot, p pen) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, d := range dots {
			c.StrokeLines(p.line(), []vg.Point{at(d.x, d.low), at(d.x, d.high)})
			p.mark(c, at(d.x, d.y), 2.1)
		}
	}
}

// sharesFloor reports whether the series have one bound, as far as a figure could show.
func (v *view) sharesFloor(rows []int) bool {
	low, high := v.yRange(true)
	return !slices.ContainsFunc(groupBy(rows, v.axes...), func(g group) bool {
		own := emptySpan()
		for _, row := range g.rows {
			own.include(v.floor.mean[row])
		}
		return own.high-own.low > 0.02*(high-low)
	})
}

func floorLayer(dots []dot, joined bool, p pen) layer {
	if joined {
		return curve(dots, p)
	}
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, d := range dots {
			c.StrokeLines(p.line(), []vg.Point{at(d.x-0.45, d.y), at(d.x+0.45, d.y)})
		}
	}
}
