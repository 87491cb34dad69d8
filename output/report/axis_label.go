package report

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// centreYLabel corrects the room that a plot keeps for the label of a logarithmic y axis.
//
// The library draws the label in the middle of the axis, but keeps room for it at the mean of the axis's ends. On an
// axis from 0.001 to 1 that is 0.5, near the top, so half of the label's length would stay blank above the frame.
func centreYLabel(p *plot.Plot) {
	label := &p.Y.Label
	if !scaleOf(&p.Y).isLog || label.Text == "" {
		return
	}
	p.Add(roomAboveMiddle(label.TextStyle.Width(label.Text) / 2))
	label.TextStyle.Handler = lengthless{label.TextStyle.Handler}
}

// lengthless draws a text as usual, but claims no room for its length.
type lengthless struct{ text.Handler }

func (l lengthless) Box(line string, face font.Font) (width, height, depth vg.Length) {
	width, height, depth = l.Handler.Box(line, face)
	if line == " " { // The library measures the gap beside the ticks with this.
		return width, height, depth
	}
	return 0, height, depth
}

// roomAboveMiddle is a plot.Plotter that draws nothing, and keeps a length free above the middle of the y axis.
type roomAboveMiddle vg.Length

func (roomAboveMiddle) Plot(draw.Canvas, *plot.Plot) {}

func (r roomAboveMiddle) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	return []plot.GlyphBox{{Y: 0.5, Rectangle: vg.Rectangle{Max: vg.Point{Y: vg.Length(r)}}}}
}
