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

// A part is a summand of the measure.
type part struct {
	label string
	mean  []float64
	// color is by place among the declared parts, so that it is the same everywhere.
	color int
}

// parts leaves out those that are zero throughout.
func (v *view) parts() (parts []part) {
	declared := 0
	for _, m := range v.Manifest.Metrics {
		if m.PartOf != v.y.metric.Name || v.y.halfWidth == nil {
			continue
		}
		label, _, _ := strings.Cut(cmp.Or(m.Help, m.Name), ",")
		p := part{label, v.column(m.Name + output.MeanSuffix), declared % len(partPalette)}
		if declared++; slices.ContainsFunc(v.rows, func(row int) bool { return p.mean[row] > 0 }) {
			parts = append(parts, p)
		}
	}
	return parts
}

func partKeys(parts []part) (keys []key) {
	for _, p := range parts {
		keys = append(keys, boxKey(p.label, partPalette[p.color]))
	}
	return keys
}

// meanOver averages a column over the rows that have a value; 0 if none has.
func meanOver(column []float64, rows []int) float64 {
	sum, count := 0.0, 0.0
	for _, row := range rows {
		if !math.IsNaN(column[row]) {
			sum, count = sum+column[row], count+1
		}
	}
	return sum / max(1, count)
}

// stacks draws a bar of parts for each group.
func stacks(groups []group, place func(int) float64, parts []part) layer {
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, g := range groups {
			x, below := place(g.rows[0]), 0.0
			for _, p := range parts {
				above := below + meanOver(p.mean, g.rows)
				fillRectangle(c, partPalette[p.color], vg.Rectangle{Min: at(x-0.36, below), Max: at(x+0.36, above)})
				below = above
			}
		}
	}
}

// bySeries is an axis with a slot for each series, or one slot if there are none.
func (v *view) bySeries() *dimension {
	if v.series != nil {
		return v.series
	}
	return &dimension{params: []*output.Param{{}}, levels: []level{{v.study.Name, math.NaN()}}}
}

// partsFigure shows where the measure goes: along x if that is all that varies,
// and otherwise on average.
func (v *view) partsFigure() *figure {
	total, parts := v.measureOf(v.y.metric, false), v.parts()
	x, groups := v.bySeries(), groupBy(v.rows)
	caption := fmt.Sprintf("Where the %s goes: means over all points of the study.", words(v.y.metric.Column))
	if len(v.axes) == 1 && len(v.axes[0].levels) <= 40 && len(x.levels) <= maxPanels && !v.listFits() {
		x, groups = v.axes[0], groupBy(v.rows, v.series)
		caption = fmt.Sprintf("Where the %s goes: the mean at each point.", words(v.y.metric.Column))
	}
	highest := 0.0
	for _, panel := range groups {
		for _, g := range groupBy(panel.rows, x) {
			highest = max(highest, meanOver(total.mean, g.rows))
		}
	}
	return v.panelFigure(panels{suffix: "-parts", caption: caption, keys: partKeys(parts), count: len(groups)}, func(i int, first bool, size vg.Point) *plot.Plot {
		p := newPlot(onlyIf(len(groups) > 1, v.seriesName(groups[i].level)), x.label(), onlyIf(first, total.label), size)
		p.Y.Min, p.Y.Max = 0, 1.04*highest
		p.Add(gridLines(p), stacks(groupBy(groups[i].rows, x), x.setSlotAxis(&p.X, size.X, true), parts))
		return p
	})
}

// barFigure is for a study in which only the series varies.
func (v *view) barFigure() *figure {
	total, parts, x := v.measureOf(v.y.metric, false), v.parts(), v.bySeries()
	if !v.y.relative {
		total = v.y
	}
	keys := partKeys(parts)
	if len(parts) == 0 {
		parts = []part{{mean: total.mean, color: 1}}
	}
	if v.floor != nil {
		keys = append(keys, penKey(v.floorLabel, floorPen, true))
	}
	caption := total.label + ": " + v.basis() + "."
	return v.panelFigure(panels{caption: caption, keys: keys, count: 1}, func(_ int, _ bool, size vg.Point) *plot.Plot {
		p := newPlot("", x.label(), total.label, size)
		place := x.setSlotAxis(&p.X, size.X, true)
		dots, s := total.dots(v.rows, place), span{}
		for _, d := range dots {
			s.include(1.04*d.low, 1.04*d.high)
		}
		p.Y.Min, p.Y.Max = s.padded(0)
		p.Add(gridLines(p), stacks(groupBy(v.rows, x), place, parts), whiskers(dots, pen{color: ink}))
		if v.floor != nil {
			floor := v.measureOf(v.floor.metric, false)
			p.Add(floorLayer(floor.dots(v.rows, place), false, floorPen))
		}
		return p
	})
}
