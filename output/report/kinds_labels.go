package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A labelRoom finds free places for small labels in a plot.
type labelRoom struct {
	within vg.Rectangle
	taken  []vg.Rectangle
}

func (r *labelRoom) takeAround(centre vg.Point, radius vg.Length) {
	if area := (draw.Canvas{Rectangle: r.within}); area.Contains(centre) {
		half := vg.Point{X: radius, Y: radius}
		r.taken = append(r.taken, vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)})
	}
}

// takeAlong keeps labels off a line.
func (r *labelRoom) takeAlong(line []vg.Point) {
	const step, mostSteps = 3, 300
	for i := 1; i < len(line); i++ {
		way := line[i].Sub(line[i-1])
		steps := min(math.Hypot(float64(way.X), float64(way.Y))/step, mostSteps)
		for k := 1.0; k < steps; k++ {
			r.takeAround(line[i-1].Add(way.Scale(vg.Length(k/steps))), 0.3)
		}
	}
}

// labelSides lists the directions in which a label may stand from its point, the best first.
var labelSides = []vg.Point{{X: 1, Y: 1}, {X: -1, Y: -1}, {X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: -1}, {X: -1, Y: 1}}

// write puts a text on the first free side of a point. If no side is free, it writes nothing.
func (r *labelRoom) write(c draw.Canvas, text string, at vg.Point) {
	const size, gap = 7, 2.6
	if text == "" || !c.Contains(at) {
		return
	}
	style := textStyle(size)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	text = fit(text, size, r.within.Size().X/2)
	half := vg.Point{X: style.Width(text)/2 + 0.5, Y: size / 2.0}
	for _, side := range labelSides {
		centre := at.Add(vg.Point{X: side.X * (half.X + gap), Y: side.Y * (half.Y + gap)})
		area := vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
		overlaps := func(other vg.Rectangle) bool {
			return area.Min.X < other.Max.X && other.Min.X < area.Max.X && area.Min.Y < other.Max.Y && other.Min.Y < area.Max.Y
		}
		if c.Contains(area.Min) && c.Contains(area.Max) && !slices.ContainsFunc(r.taken, overlaps) {
			// Two labels that touched would be read as one.
			space := vg.Point{X: size}
			r.taken = append(r.taken, vg.Rectangle{Min: area.Min.Sub(space), Max: area.Max.Add(space)})
			c.FillText(style, centre.Add(vg.Point{Y: 0.6}), text)
			return
		}
	}
}
