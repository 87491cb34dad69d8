package report

import (
	"image/color"

	"gonum.org/v1/plot"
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
	swatchWidth = 16
	keyHeight   = 11
	keySize     = 7.5
)

func penKey(label string, p pen, line bool) key {
	return key{label, func(c draw.Canvas, centre vg.Point) {
		noteKey(c, p.curve, label, centre)
		if line {
			c.StrokeLine2(p.line(), centre.X-7, centre.Y, centre.X+7, centre.Y)
		}
		p.mark(c, centre, 2.1)
	}}
}

func boxKey(label string, fill color.Color) key {
	return key{label, func(c draw.Canvas, centre vg.Point) {
		half := vg.Point{X: 5, Y: 3.5}
		fillRectangle(c, fill, vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)})
	}}
}

// A legend stands above the plots, so it can cover no data.
type legend struct {
	// rows holds the keys of each line, and widths the width of each line.
	rows   [][]key
	widths []vg.Length
}

func keyWidth(k key) vg.Length { return swatchWidth + 9 + textStyle(keySize).Width(k.label) }

func newLegend(keys []key, width vg.Length) (l legend) {
	for _, k := range keys {
		k.label = fit(k.label, keySize, width-swatchWidth-24)
		last := len(l.rows) - 1
		if last < 0 || l.widths[last]+keyWidth(k) > width-10 {
			l.rows = append(l.rows, nil)
			l.widths = append(l.widths, 0)
			last++
		}
		l.rows[last] = append(l.rows[last], k)
		l.widths[last] += keyWidth(k)
	}
	return l
}

func (l legend) height() vg.Length { return vg.Length(len(l.rows))*keyHeight + 4 }

// draw draws the legend at the top of a canvas, and returns the rest of the
// canvas.
func (l legend) draw(c draw.Canvas) draw.Canvas {
	style := textStyle(keySize)
	style.YAlign = draw.YCenter
	for i, row := range l.rows {
		at := vg.Point{X: c.Center().X - l.widths[i]/2 + 4, Y: c.Max.Y - (vg.Length(i)+0.5)*keyHeight}
		for _, k := range row {
			k.swatch(c, at.Add(vg.Point{X: swatchWidth / 2}))
			c.FillText(style, at.Add(vg.Point{X: swatchWidth + 2, Y: 0.7}), k.label)
			at.X += keyWidth(k)
		}
	}
	return draw.Crop(c, 0, 0, 0, -l.height())
}

// maxPanels is the most panels that stay readable in one figure.
const maxPanels = 12

// A panel makes one plot of a figure. Only the first plot of each row should
// label its y axis.
type panel func(index int, firstInRow bool, size vg.Point) *plot.Plot

// panels describes a figure of several plots under a legend.
type panels struct {
	suffix, caption string
	keys            []key
	count           int
	numbers         *numbers
	// height, unless it is 0, is the least height of each panel.
	height vg.Length
}

// phoneWidth is a value of view.width that no spec can ask for. It gives a
// narrow figure with one panel in each row.
const phoneWidth = "phone"

// grid returns the width of a figure, and how many panels stand side by side.
func (v *view) grid(count int) (width vg.Length, columns int) {
	switch {
	case v.width == "column" && count > 4:
		return columnWidth, 2
	case v.width == "column" || v.width == phoneWidth || v.width == "" && count == 1:
		return columnWidth, 1
	case count == 4:
		return pageWidth, 2
	}
	return pageWidth, min(count, 3)
}

// panelFigure arranges panels in a grid under their legend.
func (v *view) panelFigure(of panels, newPanel panel) *figure {
	width, columns := v.grid(of.count)
	rows := (of.count + columns - 1) / columns
	rowHeight := 2.15 * vg.Inch
	if of.count == 1 {
		rowHeight = 2.35 * vg.Inch
	}
	rowHeight = max(rowHeight, of.height)
	l := newLegend(of.keys, width)
	height := l.height() + vg.Length(rows)*rowHeight
	return &figure{of.suffix, of.caption, width, height, of.numbers, func(c draw.Canvas) {
		c = l.draw(c)
		plots := make([][]*plot.Plot, rows)
		for i := range rows * columns {
			var p *plot.Plot
			if i < of.count {
				p = newPanel(i, i%columns == 0, vg.Point{X: width/vg.Length(columns) - 16, Y: rowHeight - 12})
			}
			plots[i/columns] = append(plots[i/columns], p)
		}
		canvases := plot.Align(plots, draw.Tiles{Rows: rows, Cols: columns, PadX: 10, PadY: 8}, c)
		for i := range of.count {
			plots[i/columns][i%columns].Draw(canvases[i/columns][i%columns])
		}
	}}
}

// onlyIf returns the label if the condition holds, and otherwise "".
func onlyIf(condition bool, label string) string {
	if condition {
		return label
	}
	return ""
}
