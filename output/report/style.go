package report

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// These are the widths of one column of an IEEEtran paper, and of two: 252 pt
// and 516 pt. TeX has 72.27 points to the inch, and PDF has 72.
const (
	columnWidth vg.Length = 251.05
	pageWidth   vg.Length = 514.07
)

// leastTextSize is the smallest text that a journal accepts in a figure.
const leastTextSize = 7

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// isDark reports whether white stands out on a colour better than ink does.
func isDark(fill color.Color) bool { return color.GrayModel.Convert(fill).(color.Gray).Y < 135 }

// rgbs returns a list of colours, each given as 0xRRGGBB.
func rgbs(hexes ...uint32) []color.NRGBA { return convertAll(hexes, rgb) }

var (
	white, ink, grey, faint = rgb(0xffffff), rgb(0x222222), rgb(0x777777), rgb(0xe4e4e4)
	// palette colours the series. It is Okabe and Ito's, except that Tol's wine
	// replaces their yellow, which is hard to see on white.
	palette = rgbs(0xe69f00, 0x222222, 0x0072b2, 0x56b4e9, 0x009e73, 0xd55e00, 0xcc79a7, 0x882255)
	// partPalette colours the parts of a stacked bar. It is Tol's muted scheme,
	// so that no part looks like a series.
	partPalette = rgbs(0x332288, 0x88ccee, 0xddcc77, 0xcc6677, 0x117733, 0xaa4499, 0x44aa99, 0x999933)
	// viridis and blueToRed colour the heat maps of a metric and of a ratio.
	viridis   = rgbs(0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725)
	blueToRed = rgbs(0x2166ac, 0x92c5de, 0xf2f2f2, 0xf4a582, 0xb2182b)

	markers = []draw.GlyphDrawer{
		polygon{3, 90, false}, polygon{16, 0, false}, polygon{4, 45, false}, polygon{4, 45, true},
		polygon{4, 0, false}, polygon{3, 270, false}, polygon{16, 0, true}, polygon{3, 90, true}, polygon{4, 0, true},
		polygon{3, 180, false}, polygon{3, 270, true}, polygon{3, 0, false}, polygon{3, 180, true}, plus{},
		polygon{3, 0, true},
	}
	// dashPatterns has a pattern for each colour of the palette. With the
	// markers, they tell 120 curves apart in grey print.
	dashPatterns = [][]vg.Length{
		{5, 1.5}, nil, {4.5, 1.2, 1, 1.2}, {1, 1.2}, {9, 2}, {4, 1.2, 1, 1.2, 1, 1.2}, {2.2, 1}, {1, 2.6},
	}
)

// A polygon is a marker in the shape of a regular polygon. With 16 corners it
// passes for a circle.
type polygon struct {
	corners        int
	firstCornerDeg float64
	hollow         bool
}

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	// A marker with fewer corners gets a larger radius, so that all have about
	// the same area.
	radius := style.Radius * vg.Length(1+2.5/float64(p.corners*p.corners))
	var path vg.Path
	for i := range p.corners {
		sin, cos := math.Sincos(2 * math.Pi * (p.firstCornerDeg/360 + float64(i)/float64(p.corners)))
		if corner := at.Add(vg.Point{X: radius * vg.Length(cos), Y: radius * vg.Length(sin)}); i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.8})
	if p.hollow {
		c.Stroke(path)
	} else {
		c.Fill(path)
	}
}

// plus is a marker in the shape of a +.
type plus struct{}

func (plus) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	line, arm := draw.LineStyle{Color: style.Color, Width: 0.9}, 1.3*style.Radius
	c.StrokeLine2(line, at.X-arm, at.Y, at.X+arm, at.Y)
	c.StrokeLine2(line, at.X, at.Y-arm, at.X, at.Y+arm)
}

// A pen is the look of one series.
type pen struct {
	color  color.NRGBA
	marker draw.GlyphDrawer
	dashes []vg.Length
	// curve names the series to the page, which can hide it (page_spots.go). It may be empty.
	curve string
}

var boundPen = pen{color: grey, dashes: []vg.Length{3, 2}, curve: "bound"}

func (p pen) line() draw.LineStyle { return draw.LineStyle{Color: p.color, Width: 1, Dashes: p.dashes} }

// solid returns the pen without its dashes, for a line that is too short to show them.
func (p pen) solid() pen {
	p.dashes = nil
	return p
}

func (p pen) mark(c draw.Canvas, at vg.Point, radius vg.Length) {
	if c, isShown := canvasForMark(c, at); isShown && p.marker != nil {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: p.color, Radius: radius, Shape: p.marker}, at)
	}
}

// pen returns the look of one level of the series. A word that the model
// declares, such as the name of a policy, has the same look in every figure of
// every sweep. The other levels take the colours that are left. If two levels
// would share a colour, all are coloured in their own order instead.
func (v *view) pen(index int) pen {
	if v.series == nil {
		return pen{color: palette[2], marker: markers[2], curve: "0"}
	}
	curve := strconv.Itoa(index)
	if looks := v.series.declaredLooks(); looks != nil {
		index = looks[index]
	}
	tone := index % len(palette)
	return pen{color: palette[tone], dashes: dashPatterns[tone], marker: markers[index%len(markers)], curve: curve}
}

// declaredLooks returns an index of a colour and a marker for each level. It
// returns nil if two levels would share a colour or a marker.
func (d *dimension) declaredLooks() []int {
	if len(d.levels) > len(palette) {
		return nil
	}
	looks := convertAll(d.levels, func(l level) int {
		if slices.ContainsFunc(l.settings[1:], func(s setting) bool { return s.value != "" }) {
			return -1
		}
		return slices.Index(d.params[0].Words, l.settings[0].value)
	})
	isTaken := make([]bool, len(palette))
	for _, look := range looks {
		if look < 0 {
			continue
		}
		if isTaken[look%len(palette)] {
			return nil
		}
		isTaken[look%len(palette)] = true
	}
	for level, look := range looks {
		if look < 0 {
			looks[level] = slices.Index(isTaken, false)
			isTaken[looks[level]] = true
		}
	}
	shapes := convertAll(looks, func(look int) int { return look % len(markers) })
	if slices.Sort(shapes); len(slices.Compact(shapes)) < len(looks) {
		return nil
	}
	return looks
}

func textStyle(size vg.Length) text.Style {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	return text.Style{Color: ink, Font: sans, Handler: plot.DefaultTextHandler}
}

// The label of a y axis has at most maxYLabelLines, and may be longer than its axis by yLabelOverhang.
const (
	maxYLabelLines = 3
	yLabelOverhang = 30
)

func newPlot(title, xLabel, yLabel string, size vg.Point) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text = folded(title, 8, size.X-20)
	p.X.Label.Text = folded(xLabel, 8.5, size.X-labelsWidth)
	p.Y.Label.Text = foldedInto(yLabel, 8.5, size.Y-labelsHeight+yLabelOverhang, maxYLabelLines)
	p.Title.Padding = 3
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = textStyle(8).Font, ink
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = textStyle(8.5).Font, ink
		axis.Tick.Label.Font, axis.Tick.Label.Color = textStyle(7.5).Font, ink
		axis.Color, axis.Tick.Color = grey, grey
		axis.Padding, axis.Label.Padding = 0, 3
		axis.Tick.Length = 3
		axis.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	return p
}

// roundTicks puts three to seven ticks at multiples of 1, 2 or 5.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	power := math.Floor(math.Log10((high - low) / 6))
	step := math.Pow(10, power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*factor) <= 6.9 {
			step *= factor
			if factor == 10 {
				power++
			}
			break
		}
	}
	for k := math.Ceil(low/step - 1e-9); k*step <= high+1e-9*step && len(ticks) < 10; k++ {
		value := k*step + 0 // Adding 0 turns -0 into 0.
		label := strconv.FormatFloat(value, 'f', max(0, -int(power)), 64)
		if len(label) > 8 {
			label = strconv.FormatFloat(value, 'g', 8, 64)
		}
		ticks = append(ticks, plot.Tick{Value: min(max(value, low), high), Label: label})
	}
	return ticks
}

// A span is the range of some values.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) include(values ...float64) {
	for _, value := range values {
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			s.low, s.high = min(s.low, value), max(s.high, value)
		}
	}
}

// padded returns the span with a margin at each end, given as a fraction of its
// width. The result has some width even if the span has none.
func (s span) padded(fraction float64) (low, high float64) {
	if s.low > s.high {
		return 0, 1
	}
	margin := (s.high - s.low) * fraction
	if size := max(math.Abs(s.low), math.Abs(s.high)); s.high-s.low <= 1e-9*size {
		margin = max(0.05*size, 1e-3)
	}
	return s.low - margin, s.high + margin
}

// A layer draws one thing in a plot. The function at maps a point of the data
// to the canvas. A layer is a plot.Plotter.
type layer func(c draw.Canvas, at func(x, y float64) vg.Point)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} }
	if scaleOf(&p.X).isCut || scaleOf(&p.Y).isCut {
		l(clipped(c, withoutStrip(c, p).Rectangle), at)
	} else {
		l(c, at)
	}
}

// withoutStrip returns the part of a plot's data area that the ranges of its axes span.
func withoutStrip(c draw.Canvas, p *plot.Plot) draw.Canvas {
	c.Min = vg.Point{X: c.X(scaleOf(&p.X).strip), Y: c.Y(scaleOf(&p.Y).strip)}
	return c
}

func fillRectangle(c draw.Canvas, fill color.Color, r vg.Rectangle) {
	c.SetColor(fill)
	c.Fill(r.Path())
}

func gridLines(p *plot.Plot) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
			if tick.IsMinor() && scaleOf(&p.Y).isLog {
				continue
			}
			y := at(p.X.Min, tick.Value).Y
			c.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.4}, c.Min.X, y, c.Max.X, y)
		}
	}
}
