package report

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Panel is a further plot of step curves, at the foot of a [Timeline]. It has
// its own legend, and its axis spans only the values that occur.
type Panel struct {
	Label string
	// Names has an entry for each curve. There should be at most MaxPanelCurves.
	Curves [][]Step
	Names  []string
	// A dashed line is drawn at Limit, unless LimitLabel is "".
	Limit      float64
	LimitLabel string
}

// MaxPanelCurves is the number of curves that a [Panel] has colours for.
const MaxPanelCurves = 8

const panelHeight = 104

var limitPen = pen{color: red, dashes: []vg.Length{3, 2}}

func (p *Panel) keys() (keys []key) {
	for i := 0; i < len(p.Curves) && len(p.Curves) > 1; i++ {
		keys = append(keys, penKey(p.Names[i], pen{color: palette[i%len(palette)]}, true))
	}
	if p.LimitLabel != "" {
		keys = append(keys, penKey(p.LimitLabel, limitPen, true))
	}
	return keys
}

func (t *Timeline) panelPlot() *plot.Plot {
	p := newPlot("", t.TimeLabel, t.Panel.Label, vg.Point{X: pageWidth, Y: panelHeight})
	p.X.Min, p.X.Max = t.From, t.To
	values := emptySpan()
	for _, steps := range t.Panel.Curves {
		for _, s := range steps {
			values.include(s.Value)
		}
	}
	hasLimit := t.Panel.LimitLabel != ""
	if hasLimit {
		values.include(t.Panel.Limit)
	}
	p.Y.Min, p.Y.Max = values.padded(0.06)
	p.Add(gridLines(p), t.stepsLayer(t.Panel.Curves), layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		if hasLimit {
			c.StrokeLines(limitPen.line(), []vg.Point{at(t.From, t.Panel.Limit), at(t.To, t.Panel.Limit)})
		}
	}))
	return p
}
