package report

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// groupedBarFigure draws a bar for each series in each slot of the x axis, with its interval.
func (v *view) groupedBarFigure() *figure {
	groups := v.panelGroups()
	n := v.curveNumbers(output.BarKind, groups)
	n.about.XScale = ""
	n.about.Grouped = true
	var heights span // It starts at zero, as the bars do.
	for _, e := range n.entries {
		heights.include(e.y, e.low, e.high)
	}
	return v.slotFigure(slotKind{
		caption: v.caption(), numbers: n, values: heights, fromZero: true, swatch: v.barSwatch, marks: v.bars,
	})
}

func (v *view) barSwatch(c draw.Canvas, centre vg.Point, level int) {
	drawBar(c, swatchBox(centre), v.pen(level), level)
}

func (v *view) bars(level int, rows []int, place func(int) float64, halfWidth float64) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		defer onCurve(c, v.pen(level).curve)()
		for _, d := range v.y.dots(rows, place) {
			foot, top := at(d.x-0.9*halfWidth, 0), at(d.x+0.9*halfWidth, d.y)
			// A bar may reach far beyond the plot, as it does on a logarithmic axis. That part is not hatched.
			foot.Y, top.Y = max(min(foot.Y, top.Y), c.Min.Y-1), min(max(foot.Y, top.Y), c.Max.Y+1)
			if foot.Y <= top.Y {
				drawBar(c, vg.Rectangle{Min: foot, Max: top}, v.pen(level), level)
			}
			if d.low < d.high {
				capWidth := min((top.X-foot.X)/2, 4)
				drawWhisker(c, draw.LineStyle{Color: ink, Width: 0.8}, at(d.x, d.y), at(d.x, d.low), capWidth)
				drawWhisker(c, draw.LineStyle{Color: ink, Width: 0.8}, at(d.x, d.y), at(d.x, d.high), capWidth)
			}
		}
	}
}

// drawWhisker draws an upright line with a cap at its end.
func drawWhisker(c draw.Canvas, style draw.LineStyle, start, end vg.Point, capWidth vg.Length) {
	c.StrokeLine2(style, start.X, start.Y, end.X, end.Y)
	c.StrokeLine2(style, end.X-capWidth/2, end.Y, end.X+capWidth/2, end.Y)
}

// A hatching is the fill of one series' bars, which tells them apart in grey print.
type hatching struct {
	// strength is the share of the pen's colour in the background.
	strength float64
	// slopes has the rise of each family of lines.
	slopes []vg.Length
}

var hatchings = []hatching{
	{0.6, nil}, {0.1, []vg.Length{1}}, {0, nil}, {0.1, []vg.Length{1, -1}},
	{0.45, []vg.Length{-1}}, {0.1, []vg.Length{0}}, {0.5, []vg.Length{1, -1}}, {0.5, []vg.Length{0}},
}

func drawBar(c draw.Canvas, r vg.Rectangle, p pen, level int) {
	look := hatchings[level%len(hatchings)]
	fillRectangle(c, paler(p.color, look.strength), r)
	hatch(c, r, look.slopes, draw.LineStyle{Color: p.color, Width: 0.5})
	strokeRectangle(c, draw.LineStyle{Color: p.color, Width: 0.6}, r)
}

func strokeRectangle(c draw.Canvas, style draw.LineStyle, r vg.Rectangle) {
	c.SetLineStyle(style)
	c.Stroke(r.Path())
}

// paler mixes a share of a colour with white. The result is opaque, so that no grid line shows through it.
func paler(full color.NRGBA, share float64) color.NRGBA {
	mix := func(channel uint8) uint8 { return 255 - uint8(share*float64(255-channel)) }
	return color.NRGBA{mix(full.R), mix(full.G), mix(full.B), 255}
}
