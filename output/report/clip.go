package report

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A clipper is a canvas that draws only what lies within a frame. It cuts the
// shapes themselves, so it works alike in every format.
type clipper struct {
	vg.Canvas
	frame draw.Canvas
	// whole is the canvas that is not clipped.
	whole draw.Canvas
}

// clipped returns a canvas for the part of c within a frame.
func clipped(c draw.Canvas, frame vg.Rectangle) draw.Canvas {
	const slack = 0.001 // A value at the very end of an axis is inside.
	wider := draw.Crop(draw.Canvas{Rectangle: frame}, -slack, slack, -slack, slack)
	return draw.Canvas{Canvas: &clipper{Canvas: c.Canvas, frame: wider, whole: c}, Rectangle: frame}
}

// unclipped undoes clipped.
func unclipped(c draw.Canvas) draw.Canvas {
	if clip, isClipped := c.Canvas.(*clipper); isClipped {
		return clip.whole
	}
	return c
}

// canvasForMark returns the canvas for a small mark, which is drawn whole if its
// centre is within the frame, and otherwise not at all.
func canvasForMark(c draw.Canvas, centre vg.Point) (_ draw.Canvas, isShown bool) {
	if clip, isClipped := c.Canvas.(*clipper); isClipped {
		return clip.whole, clip.frame.Contains(centre)
	}
	return c, true
}

func (c *clipper) Stroke(path vg.Path) {
	if c.contains(path) {
		c.Canvas.Stroke(path)
		return
	}
	for _, line := range c.frame.ClipLinesXY(piecesOf(path)...) {
		c.Canvas.Stroke(pathOf(line))
	}
}

func (c *clipper) Fill(path vg.Path) {
	if c.contains(path) {
		c.Canvas.Fill(path)
		return
	}
	for _, outline := range piecesOf(path) {
		if inside := pathOf(c.frame.ClipPolygonXY(outline)); len(inside) > 2 {
			inside.Close()
			c.Canvas.Fill(inside)
		}
	}
}

func (c *clipper) contains(path vg.Path) bool {
	for _, step := range path {
		if step.Type != vg.CloseComp && !c.frame.Contains(step.Pos) {
			return false
		}
	}
	return true
}

// piecesOf returns the corners of each piece of a path. Figures have only straight lines.
func piecesOf(path vg.Path) (lines [][]vg.Point) {
	for _, step := range path {
		last := len(lines) - 1
		switch step.Type {
		case vg.MoveComp:
			lines = append(lines, []vg.Point{step.Pos})
		case vg.CloseComp:
			lines[last] = append(lines[last], lines[last][0])
		default:
			lines[last] = append(lines[last], step.Pos)
		}
	}
	return lines
}

func pathOf(corners []vg.Point) (path vg.Path) {
	for i, corner := range corners {
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	return path
}
