package report

import (
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Timeline is a Gantt chart. It has horizontal lanes with bars and marks in
// them, and below those a plot of step curves over the same time.
type Timeline struct {
	From, To  float64
	TimeLabel string
	Lanes     []string
	// Owners names the things that bars and marks belong to, such as tasks.
	// Each owner has a colour.
	Owners []string
	Bars   []Bar
	Marks  []Mark
	// Curves holds either one curve for all lanes or one curve for each lane.
	// If the curves stand for something else, CurveNames names them.
	Curves     [][]Step
	CurveNames []string
	CurveLabel string
	// ShadeLabels and ShapeLabels name the entries of the legend. The legend
	// shows only the shades and shapes that occur.
	ShadeLabels map[Shade]string
	ShapeLabels map[Shape]string
	// Panel, if not nil, is drawn below the curves.
	Panel *Panel
}

// A Shade is the look of a bar.
type Shade int

// The shades.
const (
	// Solid is a full bar in its owner's colour.
	Solid Shade = iota
	// Pale is a low grey bar.
	Pale
	// Thin is a dark line.
	Thin
	// Rising is a low wedge.
	Rising
	// Dark is a low dark bar.
	Dark
)

// ThinShade returns one of several shades that are thin lines, each in its own
// colour. Number 0 is Thin.
func ThinShade(number int) Shade {
	if number == 0 {
		return Thin
	}
	return Dark + Shade(number)
}

// look returns the colour of a shade that is not Solid, and its height in lanes.
func (s Shade) look() (color.NRGBA, float64) {
	switch s {
	case Solid:
		return ink, 0.5
	case Pale:
		return rgb(0xd0d0d0), 0.25
	case Rising:
		return rgb(0xd55e00), 0.25
	case Dark:
		return rgb(0x332288), 0.25
	}
	thin := rgbs(0x332288, 0x44aa99, 0xaa4499, 0x999933)
	return thin[max(0, int(s-Dark))%len(thin)], 0.06
}

func (s Shade) fill(c draw.Canvas, r vg.Rectangle) {
	fill, _ := s.look()
	if s == Rising {
		c.FillPolygon(fill, []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max})
	} else {
		fillRectangle(c, fill, r)
	}
}

// A Bar is an interval in a lane.
type Bar struct {
	Lane, Owner int
	From, To    float64
	Shade       Shade
}

// A Shape is the look of a mark.
type Shape int

// The shapes.
const (
	// Pointer is a triangle above the lane, in its owner's colour.
	Pointer Shape = iota
	// Cross is a red cross.
	Cross
	// Arrow points from the mark's FromLane to its Lane.
	Arrow
	// Tick is a short line under the lane, in its owner's colour.
	Tick
	// Square is a red frame.
	Square
)

// A Mark is a moment in a lane.
type Mark struct {
	Lane, FromLane, Owner int
	At                    float64
	Shape                 Shape
}

// A Step is a curve's value over an interval.
type Step struct{ From, To, Value float64 }

var (
	// ownerPalette starts with Tol's light scheme. Black labels are legible on
	// all of its colours.
	ownerPalette = rgbs(
		0x77aadd, 0xee8866, 0x44bb99, 0xeedd88, 0xffaabb, 0x99ddff, 0xbbcc33, 0xaaaa00, 0xb89ce0, 0xffb347,
		0xa8e6a1, 0xe377c2, 0xc49c7a, 0x2fc4d6, 0xfff04d, 0x8c8cf5, 0xf5c9f0, 0x6cb84f, 0xff7b86, 0x8fb3b0,
	)
	red = rgb(0xcc0000)
)

const (
	laneHeight  = 34
	curveHeight = 78
)

// Save draws the timeline as SVG, PDF or PNG, according to the path's
// extension.
func (t *Timeline) Save(path string) error {
	l := newLegend(t.keys(), pageWidth)
	lanesHeight := min(vg.Length(len(t.Lanes))*laneHeight, 1600) + 8
	height := l.height() + lanesHeight + curveHeight + 8
	var panelLegend legend
	var footHeight vg.Length
	if t.Panel != nil {
		panelLegend = newLegend(t.Panel.keys(), pageWidth)
		footHeight = panelLegend.height() + panelHeight
	}
	f := figure{width: pageWidth, height: height + footHeight, draw: func(c draw.Canvas) {
		c = l.draw(c)
		foot := draw.Crop(c, 0, 0, 0, footHeight-c.Size().Y)
		c = draw.Crop(c, 0, 0, footHeight, 0)
		plots := []*plot.Plot{t.lanesPlot(), t.curvesPlot()}
		canvases := []draw.Canvas{draw.Crop(c, 0, 0, curveHeight+6, 0), draw.Crop(c, 0, 0, 0, curveHeight-c.Size().Y)}
		if t.Panel != nil {
			plots[1].X.Label.Text = "" // Only the lowest plot names the time.
			plots = append(plots, t.panelPlot())
			canvases = append(canvases, panelLegend.draw(draw.Crop(foot, 0, 0, 0, -4)))
		}
		drawAligned(plots, canvases)
	}}
	return f.save(path)
}

// drawAligned draws each plot on its canvas, so that all time axes start and
// end at the same places.
func drawAligned(plots []*plot.Plot, canvases []draw.Canvas) {
	var data []draw.Canvas
	left, right := canvases[0].Min.X, canvases[0].Max.X
	for i, p := range plots {
		data = append(data, p.DataCanvas(canvases[i]))
		left, right = max(left, data[i].Min.X), min(right, data[i].Max.X)
	}
	for i, p := range plots {
		p.Draw(draw.Crop(canvases[i], left-data[i].Min.X, right-data[i].Max.X, 0, 0))
	}
}

func (t *Timeline) keys() (keys []key) {
	// With more owners than colours, only the labels on the bars tell them apart.
	for i := 0; i < len(t.Owners) && len(t.Owners) <= len(ownerPalette); i++ {
		keys = append(keys, boxKey(t.Owners[i], ownerPalette[i]))
	}
	for _, shade := range slices.Sorted(maps.Keys(t.ShadeLabels)) {
		if slices.ContainsFunc(t.Bars, func(b Bar) bool { return b.Shade == shade }) {
			keys = append(keys, key{t.ShadeLabels[shade], func(c draw.Canvas, centre vg.Point) {
				_, height := shade.look()
				half := vg.Point{X: 6, Y: vg.Length(height) * 14}
				shade.fill(c, vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)})
			}})
		}
	}
	for _, shape := range []Shape{Pointer, Tick, Cross, Square, Arrow} {
		if slices.ContainsFunc(t.Marks, func(m Mark) bool { return m.Shape == shape }) {
			keys = append(keys, key{t.ShapeLabels[shape], func(c draw.Canvas, centre vg.Point) {
				tip := centre.Add(vg.Point{Y: map[Shape]vg.Length{Arrow: 4}[shape]})
				drawShape(c, shape, grey, centre.Sub(vg.Point{Y: 4}), tip)
			}})
		}
	}
	names := t.CurveNames
	if names == nil {
		names = t.Lanes
	}
	for i := 0; i < len(t.Curves) && len(t.Curves) > 1 && len(t.Curves) <= len(palette); i++ {
		keys = append(keys, penKey(names[i], pen{color: palette[i]}, true))
	}
	return keys
}

// drawShape draws a mark at a point. Only an Arrow uses from.
func drawShape(c draw.Canvas, shape Shape, owner color.NRGBA, from, at vg.Point) {
	switch shape {
	case Pointer:
		pen{color: owner, marker: polygon{3, 270, false}}.mark(c, at, 1.9)
	case Tick:
		c.StrokeLine2(draw.LineStyle{Color: owner, Width: 1.2}, at.X, at.Y-2, at.X, at.Y+2)
	case Square:
		c.SetLineStyle(draw.LineStyle{Color: red, Width: 0.9})
		c.Stroke(vg.Rectangle{Min: at.Sub(vg.Point{X: 3.5, Y: 3.5}), Max: at.Add(vg.Point{X: 3.5, Y: 3.5})}.Path())
	case Cross:
		for _, slope := range []vg.Length{-3, 3} {
			c.StrokeLine2(draw.LineStyle{Color: red, Width: 1.3}, at.X-3, at.Y-slope, at.X+3, at.Y+slope)
		}
	case Arrow:
		head, back := polygon{3, 90, false}, vg.Point{Y: -2.5}
		if at.Y < from.Y {
			head.firstCornerDeg, back.Y = 270, 2.5
		}
		c.StrokeLines(draw.LineStyle{Color: ink, Width: 0.8}, []vg.Point{from, at.Add(back)})
		pen{color: ink, marker: head}.mark(c, at.Add(back), 2)
	}
}

func (t *Timeline) lanesPlot() *plot.Plot {
	p := newPlot("", "", "", vg.Point{})
	p.HideX()
	p.X.Min, p.X.Max = t.From, t.To
	p.Y.Min, p.Y.Max = -float64(len(t.Lanes))+0.8, 1
	var ticks plot.ConstantTicks
	for i := 0; i < len(t.Lanes); i += 1 + len(t.Lanes)/160 {
		ticks = append(ticks, plot.Tick{Value: 0.25 - float64(i), Label: t.Lanes[i] + " "})
	}
	p.Y.Tick.Marker = ticks
	p.Y.Tick.Length, p.Y.Width = 0, 0
	p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, tick := range roundTicks(t.From, t.To) {
			x := at(tick.Value, 0).X
			c.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.4}, x, c.Min.Y, x, c.Max.Y)
		}
		for _, b := range t.Bars {
			_, height := b.Shade.look()
			bottomLeft := at(max(b.From, t.From), -float64(b.Lane))
			topRight := at(min(b.To, t.To), height-float64(b.Lane))
			t.drawBar(c, b, vg.Rectangle{Min: bottomLeft, Max: topRight})
		}
		t.drawMarks(c, at)
	}))
	return p
}

func (t *Timeline) drawBar(c draw.Canvas, b Bar, r vg.Rectangle) {
	if b.Shade != Solid {
		b.Shade.fill(c, r)
		return
	}
	fillRectangle(c, ownerPalette[b.Owner%len(ownerPalette)], r)
	if r.Size().X > 1.5 {
		c.SetLineStyle(draw.LineStyle{Color: ink, Width: 0.25})
		c.Stroke(r.Path())
	}
	style, label := textStyle(leastTextSize), printable(t.Owners[b.Owner])
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	if style.Width(label)+1 < r.Size().X && r.Size().Y > leastTextSize {
		c.FillText(style, r.Min.Add(r.Size().Scale(0.5)), label)
	}
}

func (t *Timeline) drawMarks(c draw.Canvas, at func(x, y float64) vg.Point) {
	type spot struct {
		lane int
		at   float64
	}
	stacked := map[spot]int{}
	for _, m := range t.Marks {
		lane, from := -float64(m.Lane), -float64(m.FromLane)
		to := at(m.At, lane+0.5)
		switch {
		case m.Shape == Pointer:
			// Pointers at the same moment are stacked, up to four high.
			to.Y += 3 + 3.6*vg.Length(min(stacked[spot{m.Lane, m.At}], 3))
			stacked[spot{m.Lane, m.At}]++
		case m.Shape == Tick:
			to = at(m.At, lane).Sub(vg.Point{Y: 2.5})
		case m.Shape != Arrow || from < lane:
			to = at(m.At, lane)
		}
		drawShape(c, m.Shape, ownerPalette[m.Owner%len(ownerPalette)], at(m.At, from+0.25), to)
	}
}

func (t *Timeline) curvesPlot() *plot.Plot {
	p := newPlot("", t.TimeLabel, t.CurveLabel, vg.Point{X: pageWidth, Y: curveHeight})
	p.X.Min, p.X.Max = t.From, t.To
	p.Y.Min, p.Y.Max = 0, 1
	for _, s := range slices.Concat(t.Curves...) {
		p.Y.Max = max(p.Y.Max, s.Value)
	}
	if p.Y.Max < 1.01 {
		p.Y.Tick.Marker = plot.ConstantTicks{
			{Value: 0, Label: "0"}, {Value: 0.25}, {Value: 0.5, Label: "0.5"}, {Value: 0.75}, {Value: 1, Label: "1"},
		}
	}
	p.Add(gridLines(p), t.stepsLayer(t.Curves))
	return p
}

func (t *Timeline) stepsLayer(curves [][]Step) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for i, steps := range curves {
			var points []vg.Point
			for _, s := range steps {
				points = append(points, at(max(s.From, t.From), s.Value), at(min(s.To, t.To), s.Value))
			}
			line := pen{color: palette[i%len(palette)]}.line()
			if len(curves) == 1 {
				line.Color = ink
			}
			c.StrokeLines(line, points)
		}
	}
}
