package report

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An x axis has room for maxAxisNames names. More names are listed down the
// side of the figure, up to maxListedNames, which is as many as anyone would
// read.
const (
	maxAxisNames   = 10
	maxListedNames = 400
)

func (v *view) listFits() bool {
	x := v.axes[0]
	return !x.numeric() && len(x.levels) > maxAxisNames && len(x.levels) <= maxListedNames
}

// listFigure draws one line for each name on the first axis, such as the name
// of a task file. The measure runs from left to right.
func (v *view) listFigure() *figure {
	names, groups := v.axes[0], v.panelGroups()
	marks := v.failureMarks(&v.y, rowsOf(groups), v.series)
	layout := panels{caption: v.caption(), keys: append(v.curveKeys(false), marks.keys()...), count: len(groups)}
	layout.numbers = v.curveNumbers("list", groups)
	width, columns := v.grid(len(groups))
	labels, lines := names.shortLabels(), 1
	for i := range labels {
		labels[i] = folded(labels[i], nameSize, min(0.45*width, 0.6*width/vg.Length(columns)))
		lines = max(lines, lineCount(labels[i]))
	}
	layout.height = vg.Length(len(labels)*lines)*(nameLineHeight+0.5) + labelsHeight + 12
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(groups[i].title, v.y.label, "", size)
		var ticks plot.ConstantTicks
		for level, label := range labels {
			ticks = append(ticks, plot.Tick{Value: float64(-level), Label: onlyIf(first, label)})
		}
		p.X.Min, p.X.Max = v.yRange(true)
		p.Y.Min, p.Y.Max = 0.5-float64(len(ticks)), 0.5
		p.Y.Tick.Marker = ticks
		p.Add(gridLines(p))
		place := func(row int) float64 { return float64(-names.levelOf[row]) }
		for _, s := range groupBy(groups[i].rows, v.series) {
			p.Add(sideways(whiskers(v.y.dots(s.rows, place), v.pen(s.level))))
		}
		for _, bound := range v.boundLayers(groups[i].rows, place, false) {
			p.Add(sideways(bound))
		}
		if v.trouble != nil {
			p.Add(sideways(v.troubleLayer(groups[i].rows, place)))
		}
		p.Add(sideways(marks.layer(&p.X, &p.Y, size.X, groups[i].rows, place)))
		return p
	})
}

// sideways swaps the axes of a layer.
func sideways(l layer) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		l(c, func(x, y float64) vg.Point { return at(y, x) })
	}
}
