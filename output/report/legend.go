package report

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A key is an entry of a legend.
type key struct {
	label string
	// swatch draws the entry's symbol around a centre, no wider than
	// swatchWidth.
	swatch func(c draw.Canvas, centre vg.Point)
}

const (
	// A swatch is long enough to show a pattern of dashes on each side of its marker.
	swatchWidth = 22
	keyHeight   = 11
	keySize     = 7.5
	keyGap      = 7
	// keyLineHeight is what each further line of a label adds to keyHeight.
	keyLineHeight = 8.5
)

func penKey(label string, p pen, line bool) key {
	return key{label, func(c draw.Canvas, centre vg.Point) {
		noteKey(c, p.curve, label, centre)
		if line {
			c.StrokeLine2(p.line(), centre.X-swatchWidth/2, centre.Y, centre.X+swatchWidth/2-1, centre.Y)
		} else {
			centre.X += swatchWidth / 4.0 // A marker alone stands near its label.
		}
		p.mark(c, centre, 2.1)
	}}
}

// swatchBox returns the rectangle of a swatch that stands for a bar.
func swatchBox(centre vg.Point) vg.Rectangle {
	half := vg.Point{X: 7, Y: 3.5}
	return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
}

func boxKey(label string, fill color.Color) key {
	return key{label, func(c draw.Canvas, centre vg.Point) { fillRectangle(c, fill, swatchBox(centre)) }}
}

// A legend holds keys in rows. A label that is too long for one line gets more,
// and is never shortened, since any word may be the one that tells it from another.
type legend struct{ rows []keyRow }

type keyRow struct {
	keys []key
	size vg.Point
}

func keyWidth(k key) vg.Length { return swatchWidth + 2 + textStyle(keySize).Width(k.label) + keyGap }

// newLegend returns a legend to stand above the plots of a figure, where it can cover no data.
func newLegend(keys []key, figureWidth vg.Length) (l legend) {
	room := figureWidth - sideMargins
	for _, k := range keys {
		k.label = folded(k.label, keySize, room-keyWidth(key{}))
		if last := len(l.rows) - 1; last < 0 || l.rows[last].size.X+keyWidth(k) > room+keyGap {
			l.rows = append(l.rows, keyRow{})
		}
		l.rows[len(l.rows)-1].add(k)
	}
	return l
}

// newCornerLegend returns a legend with one key in each row, to stand within a plot of some width.
func newCornerLegend(keys []key, plotWidth vg.Length) (l legend) {
	l.rows = make([]keyRow, len(keys))
	for i, k := range keys {
		k.label = folded(k.label, keySize, max(plotWidth-2*cornerMargin-keyWidth(key{}), 30))
		l.rows[i].add(k)
	}
	return l
}

func (r *keyRow) add(k key) {
	r.keys = append(r.keys, k)
	r.size.X += keyWidth(k)
	r.size.Y = max(r.size.Y, keyHeight+vg.Length(lineCount(k.label)-1)*keyLineHeight)
}

// draw draws the row from its top left corner.
func (r *keyRow) draw(c draw.Canvas, corner vg.Point) {
	style := textStyle(keySize)
	style.YAlign = draw.YCenter
	at := corner.Sub(vg.Point{Y: keyHeight / 2.0})
	for _, k := range r.keys {
		k.swatch(c, at.Add(vg.Point{X: swatchWidth / 2}))
		for i, line := range strings.Split(k.label, "\n") {
			c.FillText(style, at.Add(vg.Point{X: swatchWidth + 2, Y: 0.7 - vg.Length(i)*keyLineHeight}), line)
		}
		at.X += keyWidth(k)
	}
}

func (l legend) size() (size vg.Point) {
	for _, row := range l.rows {
		size = vg.Point{X: max(size.X, row.size.X), Y: size.Y + row.size.Y}
	}
	return size
}

func (l legend) height() vg.Length { return l.size().Y + 4 }

// draw draws the legend at the top of a canvas, and returns the rest of the
// canvas.
func (l legend) draw(c draw.Canvas) draw.Canvas {
	top := c.Max.Y
	for _, row := range l.rows {
		row.draw(c, vg.Point{X: c.Center().X - (row.size.X-keyGap)/2, Y: top})
		top -= row.size.Y
	}
	return draw.Crop(c, 0, 0, 0, -l.height())
}

const cornerMargin = 3

func isCorner(place string) bool { return strings.Contains(place, "-") }

// fitsIn reports whether the legend can stand within a plot of some size.
func (l legend) fitsIn(size vg.Point) bool {
	return l.size().X+2*cornerMargin <= size.X && l.size().Y+2*cornerMargin <= size.Y
}

// drawInCorner draws the legend within a plot, at a place such as "top-left".
// Whatever it covers shows through it faintly.
func (l legend) drawInCorner(c draw.Canvas, place string) {
	size := l.size()
	corner := c.Min.Add(vg.Point{X: cornerMargin, Y: cornerMargin + size.Y})
	if strings.HasPrefix(place, "top") {
		corner.Y = c.Max.Y - cornerMargin
	}
	if strings.HasSuffix(place, "right") {
		corner.X = c.Max.X - cornerMargin - size.X
	}
	box := vg.Rectangle{Min: corner.Sub(vg.Point{Y: size.Y}), Max: corner.Add(vg.Point{X: size.X})}
	fillRectangle(c, color.NRGBA{255, 255, 255, 215}, box)
	c.SetLineStyle(draw.LineStyle{Color: faint, Width: 0.5})
	c.Stroke(box.Path())
	corner.X += keyGap / 2.0
	for _, row := range l.rows {
		row.draw(c, corner)
		corner.Y -= row.size.Y
	}
}
