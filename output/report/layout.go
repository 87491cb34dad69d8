package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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

// A panelGrid makes the plots of a figure, at a size that leaves their data
// enough room however long their labels are.
type panelGrid struct {
	panels
	look     look
	newPanel panel
	columns  int
	// tile is the room of each panel, and size is what the panel is told that it has.
	tile, size vg.Point
}

// These are the usual room for the labels of a panel, beside and under its data.
const (
	labelsWidth  = 35
	labelsHeight = 50
)

// panelFigure arranges panels in a grid under their legend.
func (v *view) panelFigure(of panels, newPanel panel) *figure {
	look, sentences := v.look.fittedTo(of.numbers)
	if look.hidesBound(of.numbers) {
		of.keys = slices.DeleteFunc(slices.Clone(of.keys), func(k key) bool { return k.label == v.boundLabel })
		sentences = append(sentences, "The bound lies outside the frame.")
	}
	width, columns := v.grid(of.count)
	g := &panelGrid{panels: of, look: look, newPanel: newPanel, columns: columns}
	g.tile = vg.Point{X: width / vg.Length(columns), Y: max(2.15*vg.Inch, of.height)}
	if of.count == 1 {
		g.tile.Y = max(2.35*vg.Inch, of.height)
	}
	g.size = g.tile.Sub(vg.Point{X: 16, Y: 12})
	dataSize := g.makeRoom(width)

	above, inside := newLegend(of.keys, width), legend{}
	if look.legend == "none" {
		above = legend{}
	} else if isCorner(look.legend) {
		if inside = newCornerLegend(of.keys, dataSize.X); inside.fitsIn(dataSize) {
			above = legend{}
		} else {
			inside = legend{}
			of.numbers.notes = append(of.numbers.notes, "the legend is too large for a corner, and stands on top")
		}
	}
	caption := strings.Join(append([]string{of.caption}, sentences...), " ")
	return &figure{of.suffix, caption, width, above.height() + g.height(), of.numbers, func(c draw.Canvas) {
		plots, canvases := g.place(above.draw(c))
		for i, p := range plots {
			thinTicks(&p.X, p.DataCanvas(canvases[i]).Size().X)
			p.Draw(canvases[i])
		}
		if len(inside.rows) > 0 {
			data := plots[0].DataCanvas(canvases[0])
			inside.drawInCorner(withoutStrip(data, plots[0]), look.legend)
		}
	}}
}

func (g *panelGrid) rows() int { return (g.count + g.columns - 1) / g.columns }

func (g *panelGrid) height() vg.Length { return vg.Length(g.rows()) * g.tile.Y }

// place makes the plots, and returns the part of a canvas that each is drawn on.
func (g *panelGrid) place(c draw.Canvas) ([]*plot.Plot, []draw.Canvas) {
	plots := make([]*plot.Plot, g.rows()*g.columns)
	for i := range g.count {
		plots[i] = g.newPanel(i, i%g.columns == 0, g.size)
		g.look.apply(plots[i], g.numbers)
		centreYLabel(plots[i])
	}
	tiles := draw.Tiles{Rows: g.rows(), Cols: g.columns, PadX: 10, PadY: 8}
	canvases := plot.Align(slices.Collect(slices.Chunk(plots, g.columns)), tiles, c)
	return plots[:g.count], slices.Concat(canvases...)[:g.count]
}

// makeRoom measures the plots. If their labels take more than the usual room, it
// tells them how narrow their data is, and makes them higher. It returns the
// size of each plot's data.
func (g *panelGrid) makeRoom(width vg.Length) vg.Point {
	const mostTrials = 4
	var data vg.Point
	for trial := range mostTrials {
		whole := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: width, Y: g.height() + legend{}.height()}}}
		plots, canvases := g.place(legend{}.draw(withoutMargins(whole)))
		data = plots[0].DataCanvas(canvases[0]).Size()
		wanted := g.size.Y - labelsHeight
		for _, p := range plots {
			wanted = max(wanted, lengthForLabels(&p.Y))
		}
		lacking := vg.Point{X: g.size.X - labelsWidth - data.X, Y: wanted - data.Y}
		if lacking.X < 1 && lacking.Y < 1 || trial == mostTrials-1 || math.IsNaN(float64(lacking.X+lacking.Y)) {
			break
		}
		g.size.X = max(g.size.X-max(lacking.X, 0), labelsWidth+20)
		g.tile.Y += max(lacking.Y, 0)
	}
	return data
}

// lengthForLabels returns the length that a vertical axis needs for its label, and for the lines of those of its ticks.
func lengthForLabels(axis *plot.Axis) vg.Length {
	// The label's own style may claim no length; see [centreYLabel].
	length := textStyle(axis.Label.TextStyle.Font.Size).Width(axis.Label.Text) - yLabelOverhang
	names, _ := axis.Tick.Marker.(plot.ConstantTicks)
	for _, tick := range names {
		length = max(length, vg.Length(len(names)*lineCount(tick.Label))*nameLineHeight)
	}
	return length
}

// thinTicks takes the label from each tick of a horizontal axis that would touch the one before it.
func thinTicks(axis *plot.Axis, length vg.Length) {
	if axis.Tick.Label.Rotation != 0 {
		return
	}
	ticks := slices.Clone(axis.Tick.Marker.Ticks(axis.Min, axis.Max))
	slices.SortStableFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(a.Value, b.Value) })
	const gap = 2
	free := vg.Length(math.Inf(-1))
	for i, tick := range ticks {
		centre, half := length*vg.Length(axis.Norm(tick.Value)), axis.Tick.Label.Width(tick.Label)/2
		if centre-half < free {
			ticks[i].Label = ""
		} else if tick.Label != "" {
			free = centre + half + gap
		}
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
}

// onlyIf returns the label if the condition holds, and otherwise "".
func onlyIf(condition bool, label string) string {
	if condition {
		return label
	}
	return ""
}
