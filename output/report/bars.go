package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rtsweep/rtsweep/output"
)

// A part is a metric that adds up to the measure with others, as idle energy is
// a part of the total energy.
type part struct {
	label string
	mean  []float64
	// color indexes partPalette. It follows the order in which the parts are
	// declared, so a part has the same colour in every figure.
	color  int
	metric *output.Metric
}

// parts returns the parts of the view's measure, except those that are zero at
// every point.
func (v *view) parts() (parts []part) {
	declared := 0
	for _, m := range v.Manifest.Metrics {
		if m.PartOf != v.y.metric.Name || v.y.halfWidth == nil {
			continue
		}
		label, _, _ := strings.Cut(cmp.Or(m.Help, m.Name), ",")
		p := part{v.labelOf(m.Name, label), v.column(m.Name + output.MeanSuffix), declared % len(partPalette), &m}
		declared++
		if slices.ContainsFunc(v.rows, func(row int) bool { return valueAt(p.mean, row) > 0 }) {
			parts = append(parts, p)
		}
	}
	return parts
}

func (p part) key() key {
	return key{p.label, func(c draw.Canvas, centre vg.Point) { p.fill(c, swatchBox(centre)) }}
}

// partSlopes hatches those colours of partPalette that are alike in grey print.
// It has the rise of each family of lines.
var partSlopes = [][]vg.Length{nil, nil, {1}, nil, {-1}, {1, -1}, {0}, {-1}}

func (p part) fill(c draw.Canvas, r vg.Rectangle) {
	fill, lines := partPalette[p.color], ink
	if isDark(fill) {
		lines = white
	}
	fillRectangle(c, fill, r)
	hatch(c, r, partSlopes[p.color], draw.LineStyle{Color: lines, Width: 0.4})
}

// hatch fills a rectangle with a family of parallel lines for each slope.
func hatch(c draw.Canvas, r vg.Rectangle, slopes []vg.Length, style draw.LineStyle) {
	const gap = 3.2
	// A bar may reach far beyond the canvas, as it does on a logarithmic axis.
	r.Min.Y, r.Max.Y = max(min(r.Min.Y, r.Max.Y), c.Min.Y), min(max(r.Min.Y, r.Max.Y), c.Max.Y)
	inside := draw.Canvas{Rectangle: r}
	var hatches vg.Path
	for _, slope := range slopes {
		rise := slope * r.Size().X
		step := gap * vg.Length(math.Hypot(1, float64(slope)))
		for y := r.Min.Y - max(rise, 0); y < r.Max.Y-min(rise, 0) && r.Size().Y > 0; y += step {
			for _, line := range inside.ClipLinesY([]vg.Point{{X: r.Min.X, Y: y}, {X: r.Max.X, Y: y + rise}}) {
				hatches = append(hatches, pathOf(line)...)
			}
		}
	}
	if hatches != nil {
		c.SetLineStyle(style)
		c.Stroke(hatches)
	}
}

// meanOver averages a column over the rows that have a value. It returns 0 if
// no row has one.
func meanOver(column []float64, rows []int) float64 {
	sum, count := 0.0, 0.0
	for _, row := range rows {
		if !math.IsNaN(column[row]) {
			sum += column[row]
			count++
		}
	}
	return sum / max(1, count)
}

// stacks draws one stacked bar of the parts for each group.
func stacks(groups []group, place func(int) float64, parts []part) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, g := range groups {
			x, below := place(g.rows[0]), 0.0
			for _, p := range parts {
				above := below + meanOver(p.mean, g.rows)
				p.fill(c, vg.Rectangle{Min: at(x-0.36, below), Max: at(x+0.36, above)})
				below = above
			}
		}
	}
}

// bySeries returns a dimension for an axis with one slot for each series. If
// the view has no series, the axis has a single slot.
func (v *view) bySeries() *dimension {
	if v.series != nil {
		return v.series
	}
	only := level{label: printable(cmp.Or(v.study.Title, v.study.Name)), number: math.NaN()}
	return &dimension{params: []*output.Param{{}}, levels: []level{only}}
}

// partsFigure shows how the measure divides into its parts. If the view has a
// single axis, the figure has a bar for each point. Otherwise it has one bar
// for each series, averaged over all points.
func (v *view) partsFigure() *figure {
	total := v.measureOf(v.y.metric, false)
	parts := v.parts()
	x, groups := v.bySeries(), groupBy(v.rows)
	caption := fmt.Sprintf("Where the %s goes: means over all points of the study.", words(v.y.metric.Column))
	if len(v.axes) == 1 && len(v.axes[0].levels) <= 40 && len(x.levels) <= maxPanels && !v.listFits() {
		x, groups = v.axes[0], groupBy(v.rows, v.series)
		caption = fmt.Sprintf("Where the %s goes: the mean at each point.", words(v.y.metric.Column))
	}
	highest := 0.0
	var bars []group
	for _, panel := range groups {
		for _, g := range groupBy(panel.rows, x) {
			highest = max(highest, meanOver(total.mean, g.rows))
			bars = append(bars, g)
		}
	}
	averaged := total.averagedOver(bars)
	marks := v.failureMarks(averaged, firstRowsOf(bars), nil)
	keys := append(convertAll(parts, part.key), marks.keys()...)
	layout := panels{suffix: "-parts", caption: caption, keys: keys, count: len(groups)}
	layout.numbers = v.partsNumbers(x, groups, total.label, averaged)
	return v.panelFigure(layout, func(i int, first bool, size vg.Point) *plot.Plot {
		title := onlyIf(len(groups) > 1, v.seriesName(groups[i].level))
		p := newPlot(title, x.label(), onlyIf(first, total.label), size)
		p.Y.Min, p.Y.Max = 0, 1.04*highest
		own, place := groupBy(groups[i].rows, x), x.setSlotAxis(&p.X, size.X, true)
		p.Add(gridLines(p), stacks(own, place, parts), marks.layer(&p.Y, &p.X, size.Y, firstRowsOf(own), place))
		p.Add(v.partSpots(own, x, place))
		return p
	})
}

func firstRowsOf(groups []group) []int {
	return convertAll(groups, func(g group) int { return g.rows[0] })
}

// barFigure draws one bar for each series. It is for a study in which nothing
// else varies.
func (v *view) barFigure() *figure {
	total := v.y
	if v.y.relative {
		total = v.measureOf(v.y.metric, false)
	}
	x := v.bySeries()
	parts := v.parts()
	keys := convertAll(parts, part.key)
	if len(parts) == 0 {
		parts = []part{{mean: total.mean, color: 1}}
	}
	if v.bound != nil {
		keys = append(keys, penKey(v.boundLabel, boundPen, true))
	}
	marks := v.failureMarks(&total, v.rows, nil)
	keys = append(keys, marks.keys()...)
	caption := total.label + ": " + v.basis() + "."
	layout := panels{caption: caption, keys: keys, count: 1, numbers: v.barNumbers(&total)}
	return v.panelFigure(layout, func(_ int, _ bool, size vg.Point) *plot.Plot {
		p := newPlot("", x.label(), total.label, size)
		place := x.setSlotAxis(&p.X, size.X, true)
		dots := total.dots(v.rows, place)
		var heights span // It starts at zero, as the bars do.
		for _, d := range dots {
			heights.include(1.04*d.low, 1.04*d.high)
		}
		p.Y.Min, p.Y.Max = heights.padded(0)
		p.Add(gridLines(p), stacks(groupBy(v.rows, x), place, parts), whiskers(dots, pen{color: ink}))
		if v.bound != nil {
			bound := v.measureOf(v.bound.metric, false)
			p.Add(boundLayer(bound.dots(v.rows, place), false, boundPen))
		}
		p.Add(marks.layer(&p.Y, &p.X, size.Y, v.rows, place), v.partSpots(groupBy(v.rows, x), x, place))
		return p
	})
}
