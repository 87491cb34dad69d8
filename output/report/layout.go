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
	// swatch draws around a centre, within swatchWidth.
	swatch func(c draw.Canvas, centre vg.Point)
}

const (
	swatchWidth = 16
	keyHeight   = 11
	keySize     = 7.5
)

func penKey(label string, p pen, line bool) key {
	return key{label, func(c draw.Canvas, centre vg.Point) {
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
	rows   [][]key
	widths []vg.Length
}

func keyWidth(k key) vg.Length { return swatchWidth + 9 + textStyle(keySize).Width(k.label) }

func newLegend(keys []key, width vg.Length) (l legend) {
	for _, k := range keys {
		k.label = fit(k.label, keySize, width-swatchWidth-24)
		last := len(l.rows) - 1
		if last < 0 || l.widths[last]+keyWidth(k) > width-10 {
			l.rows, l.widths, last = append(l.rows, nil), append(l.widths, 0), last+1
		}
		l.rows[last], l.widths[last] = append(l.rows[last], k), l.widths[last]+keyWidth(k)
	}
	return l
}

func (l legend) height() vg.Length { return vg.Length(len(l.rows))*keyHeight + 4 }

// draw returns the rest of the canvas.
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

// maxPanels is as many small multiples as stay readable.
const maxPanels = 12

// A panel makes one plot of a figure. Only the first of a row should label its y axis.
type panel func(index int, firstInRow bool, size vg.Point) *plot.Plot

// panelFigure lays out panels under a legend.
func panelFigure(suffix, caption string, keys []key, panels int, newPanel panel) *figure {
	columns := min(panels, 3)
	if panels == 4 {
		columns = 2
	}
	rows := (panels + columns - 1) / columns
	width, rowHeight := pageWidth, 2.15*vg.Inch
	if panels == 1 {
		width, rowHeight = columnWidth, 2.35*vg.Inch
	}
	l := newLegend(keys, width)
	return &figure{suffix, caption, width, l.height() + vg.Length(rows)*rowHeight, func(c draw.Canvas) {
		c = l.draw(c)
		plots := make([][]*plot.Plot, rows)
		for i := range rows * columns {
			var p *plot.Plot
			if i < panels {
				p = newPanel(i, i%columns == 0, vg.Point{X: width/vg.Length(columns) - 16, Y: rowHeight - 12})
			}
			plots[i/columns] = append(plots[i/columns], p)
		}
		canvases := plot.Align(plots, draw.Tiles{Rows: rows, Cols: columns, PadX: 10, PadY: 8}, c)
		for i := range panels {
			plots[i/columns][i%columns].Draw(canvases[i/columns][i%columns])
		}
	}}
}

func onlyIf(condition bool, label string) string {
	if condition {
		return label
	}
	return ""
}
