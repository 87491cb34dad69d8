package report

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A slotKind is a kind of figure whose marks stand side by side in the slots of the x axis, one for each series.
type slotKind struct {
	caption string
	numbers *numbers
	// values has all that the y axis must cover.
	values span
	// fromZero says that the marks stand on the x axis.
	fromZero bool
	// swatch draws the symbol of one series in the legend.
	swatch func(c draw.Canvas, centre vg.Point, level int)
	// marks draws some rows of one series. halfWidth is in the units of the x axis.
	marks func(level int, rows []int, place func(int) float64, halfWidth float64) layer
}

// slotShare is the part of a slot that its marks take together.
const slotShare = 0.8

func (v *view) slotFigure(of slotKind) *figure {
	x, groups := v.axes[0], v.kindPanels(v.axes[1:])
	failures := v.kindMarks(rowsOf(groups))
	keys := v.curveKeys(false)
	if v.series != nil || v.bound != nil {
		for i, s := range groupBy(v.rows, v.series) {
			label := keys[i].label
			keys[i].swatch = func(c draw.Canvas, centre vg.Point) {
				noteKey(c, v.pen(s.level).curve, label, centre)
				of.swatch(c, centre, s.level)
			}
		}
	}
	layout := panels{caption: of.caption, keys: append(keys, failures.keys()...), count: len(groups), numbers: of.numbers}
	lanes := float64(len(v.bySeries().levels))
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(groups[i].title, x.label(), onlyIf(first, v.y.label), size)
		slotOf := x.setSlotAxis(&p.X, size.X, true)
		place := func(row int) float64 {
			lane := float64(v.bySeries().levelOf[row])
			return slotOf(row) + slotShare*((lane+0.5)/lanes-0.5)
		}
		p.Y.Min, p.Y.Max = of.values.padded(0.05)
		if of.fromZero && of.values.low == 0 {
			p.Y.Min = 0
		}
		p.Add(gridLines(p))
		for _, s := range groupBy(groups[i].rows, v.series) {
			p.Add(of.marks(s.level, s.rows, place, slotShare/lanes/2))
		}
		for _, bound := range v.boundCurves(groups[i].rows, slotOf) {
			if bound.isShared {
				p.Add(boundLayer(bound.dots, false, boundPen))
			} else {
				p.Add(v.ownBound(bound, place, slotShare/lanes/2))
			}
		}
		if v.trouble != nil {
			p.Add(v.troubleLayer(groups[i].rows, place))
		}
		p.Add(failures.layer(&p.Y, &p.X, size.Y, groups[i].rows, place))
		return p
	})
}

// ownBound draws the bound of one series, across only that series' marks.
func (v *view) ownBound(bound boundCurve, place func(int) float64, halfWidth float64) layer {
	style := draw.LineStyle{Color: ink, Width: 1, Dashes: boundPen.dashes}
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, boundPen.curve)()
		for _, d := range bound.dots {
			c.StrokeLines(style, []vg.Point{at(place(d.row)-halfWidth, d.y), at(place(d.row)+halfWidth, d.y)})
		}
	}
}
