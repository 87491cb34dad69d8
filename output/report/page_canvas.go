package report

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A pageCanvas draws the SVG that the page embeds. It looks like the figure's SVG file, and differs in two ways.
//
// Each shape of a curve has the curve's class, so that the page can hide it. And a row of equal shapes is written once,
// as a marker on a line that is not drawn. That makes a cloud of dots about twenty times smaller:
//
//	<marker id="m0" ...><path d="M0 0l-1 -1.7 2 0z" fill="#0072b2"/></marker>
//	<polyline class="c1" points="40 71 43 80 47 78" style="marker:url(#m0)"/>
type pageCanvas struct {
	recording
	size  vg.Point
	body  bytes.Buffer
	state canvasState
	saved []canvasState
	// pending holds the latest shapes, which differ only in their places. markers counts the rows written as markers.
	pending shapeRow
	markers int
}

type canvasState struct {
	color     color.NRGBA
	lineWidth vg.Length
	dashes    string
	transform string
}

// A shapeLook is all that decides how a shape is painted.
type shapeLook struct {
	canvasState
	isFilled bool
	curve    string
}

// A step is a command of an SVG path. It moves the pen by a whole number of hundredths of a point.
type step struct {
	command byte
	dx, dy  int
}

type shapeRow struct {
	look   shapeLook
	steps  []step
	starts []vg.Point
}

// drawForPage draws a figure on a new pageCanvas.
func (f *figure) drawForPage() (c *pageCanvas, err error) {
	defer func() {
		if cause := recover(); cause != nil { // gonum/plot panics on data that it cannot scale.
			err = fmt.Errorf("%v", cause)
		}
	}()
	c = &pageCanvas{size: vg.Point{X: f.width, Y: f.height}}
	vg.Initialize(c)
	f.draw(withoutMargins(draw.NewCanvas(c, f.width, f.height)))
	c.flush()
	return c, nil
}

// svg returns the whole drawing. As in vg, its y axis points up.
func (c *pageCanvas) svg() []byte {
	const frame = `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s">` +
		`<rect width="100%%" height="100%%" fill="#fff"/><g transform="matrix(1 0 0 -1 0 %[2]s)" fill="none" ` +
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif">%[3]s</g></svg>`
	return fmt.Appendf(nil, frame, svgLength(c.size.X), svgLength(c.size.Y), c.body.Bytes())
}

func hundredths(length vg.Length) int { return int(math.Round(length.Points() * 100)) }

func svgNumber(hundredths int) string {
	return strconv.FormatFloat(float64(hundredths)/100, 'f', -1, 64)
}

func svgLength(length vg.Length) string { return svgNumber(hundredths(length)) }

func svgPoint(p vg.Point) string { return svgLength(p.X) + " " + svgLength(p.Y) }

func svgColor(c color.NRGBA) string {
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) + onlyIf(c.A != 255, fmt.Sprintf("%02x", c.A))
}

// attribute returns an attribute of an element, or nothing if the value is empty. The value must need no escapes.
func attribute(name, value string) string { return onlyIf(value != "", " "+name+`="`+value+`"`) }

func (c *pageCanvas) SetLineWidth(width vg.Length) { c.state.lineWidth = width }

func (c *pageCanvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.state.dashes = strings.Join(convertAll(pattern, svgLength), " ")
}

func (c *pageCanvas) SetColor(paint color.Color) {
	if paint == nil {
		paint = color.Black
	}
	c.state.color = color.NRGBAModel.Convert(paint).(color.NRGBA)
}

func (c *pageCanvas) Rotate(radians float64) {
	c.state.transform += fmt.Sprintf("rotate(%.5g)", radians*180/math.Pi)
}

func (c *pageCanvas) Translate(by vg.Point) { c.state.transform += "translate(" + svgPoint(by) + ")" }

func (c *pageCanvas) Scale(x, y float64) { c.state.transform += fmt.Sprintf("scale(%.5g %.5g)", x, y) }

func (c *pageCanvas) Push() { c.saved = append(c.saved, c.state) }

func (c *pageCanvas) Pop() {
	last := len(c.saved) - 1
	c.state, c.saved = c.saved[last], c.saved[:last]
}

func (c *pageCanvas) Stroke(path vg.Path) {
	if c.state.lineWidth > 0 {
		c.addShape(path, false)
	}
}

func (c *pageCanvas) Fill(path vg.Path) { c.addShape(path, true) }

func (c *pageCanvas) addShape(path vg.Path, isFilled bool) {
	if len(path) == 0 {
		return
	}
	look, steps := shapeLook{c.state, isFilled, c.curve}, stepsOf(path)
	if look != c.pending.look || !slices.Equal(steps, c.pending.steps) {
		c.flush()
		c.pending = shapeRow{look: look, steps: steps}
	}
	c.pending.starts = append(c.pending.starts, path[0].Pos)
}

// stepsOf returns the steps that follow a path's first point. It rounds each corner's distance from that point, and not
// each step, so that the errors of a long line do not add up.
func stepsOf(path vg.Path) []step {
	steps := make([]step, 0, len(path))
	var pen, figureStart image.Point
	for _, part := range path[1:] {
		offset := part.Pos.Sub(path[0].Pos)
		to := image.Pt(hundredths(offset.X), hundredths(offset.Y))
		switch part.Type {
		case vg.MoveComp:
			steps = append(steps, step{'m', to.X - pen.X, to.Y - pen.Y})
			figureStart = to
		case vg.LineComp:
			steps = append(steps, step{'l', to.X - pen.X, to.Y - pen.Y})
		case vg.CloseComp:
			steps = append(steps, step{command: 'z'})
			to = figureStart
		default:
			panic("figures have only straight lines")
		}
		pen = to
	}
	return steps
}

func svgSteps(steps []step) string {
	var text strings.Builder
	for _, s := range steps {
		text.WriteByte(s.command)
		if s.command != 'z' {
			text.WriteString(svgNumber(s.dx) + " " + svgNumber(s.dy))
		}
	}
	return text.String()
}

func (l *shapeLook) paint() string {
	if l.isFilled {
		return attribute("fill", svgColor(l.color))
	}
	return ` fill="none"` + attribute("stroke", svgColor(l.color)) + attribute("stroke-width", svgLength(l.lineWidth)) +
		attribute("stroke-dasharray", l.dashes)
}

// flush writes the pending shapes.
func (c *pageCanvas) flush() {
	const leastForMarker = 4
	row := c.pending
	c.pending = shapeRow{}
	steps, paint := svgSteps(row.steps), row.look.paint()
	placing := attribute("class", c.classOf(row.look.curve)) + attribute("transform", row.look.transform)
	if len(row.starts) < leastForMarker {
		for _, start := range row.starts {
			fmt.Fprintf(&c.body, `<path%s d="M%s%s"%s/>`, placing, svgPoint(start), steps, paint)
		}
		return
	}
	fmt.Fprintf(&c.body, `<marker id="m%d" markerUnits="userSpaceOnUse" overflow="visible"><path d="M0 0%s"%s/></marker>`,
		c.markers, steps, paint)
	fmt.Fprintf(&c.body, `<polyline%s points="%s" style="marker:url(#m%d)"/>`,
		placing, strings.Join(convertAll(row.starts, svgPoint), " "), c.markers)
	c.markers++
}

// FillString gives the text its width, so that a viewer without the font makes another one fit.
func (c *pageCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.flush()
	text = strings.TrimSpace(text)
	fmt.Fprintf(&c.body, `<text%s transform="%stranslate(%s)scale(1 -1)" font-size="%s" fill="%s" `+
		`textLength="%s" lengthAdjust="spacingAndGlyphs">`, attribute("class", c.classOf(c.curve)), c.state.transform,
		svgPoint(at), svgLength(face.Font.Size), svgColor(c.state.color), svgLength(face.Width(text)))
	_ = xml.EscapeText(&c.body, []byte(text)) // A bytes.Buffer takes all that is written.
	c.body.WriteString("</text>")
}

func (c *pageCanvas) DrawImage(vg.Rectangle, image.Image) { panic("figures have no images") }
