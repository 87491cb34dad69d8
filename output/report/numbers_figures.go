package report

import (
	"cmp"
	"math"

	"github.com/rtsweep/rtsweep/output"
)

// Each function here lists the numbers of one kind of figure. It takes the
// groups of rows that the figure draws.

// curveNumbers is for a figure of curves, of separate points, or a list.
func (v *view) curveNumbers(kind string, panels []group) *numbers {
	x := v.axes[0]
	n := newNumbers(kind, x.label(), v.y.label)
	n.about.XScale = onlyIf(x.isLogarithmic(), "log")
	for _, panel := range panels {
		n.startPanel(panel.title, x)
		for _, s := range groupBy(panel.rows, v.series) {
			n.addMeans(v.seriesName(s.level), &v.y, s.rows, true)
		}
		for _, bound := range v.boundCurves(panel.rows, n.place) {
			name := onlyIf(!bound.isShared, v.seriesName(bound.level)+": ") + v.boundLabel
			n.addBound(name, bound.dots)
		}
	}
	return n
}

func (n *numbers) addBound(series string, dots []dot) {
	n.about.Roles[series] = boundRole
	for _, d := range dots {
		n.add(series, d.row, d.y)
	}
}

// heatNumbers has the value of each cell as y.
func (v *view) heatNumbers(panels []group) *numbers {
	n := newNumbers("heat", v.axes[0].label(), v.y.label)
	n.setSecondAxis(v.axes[1])
	for _, panel := range panels {
		name := v.seriesName(panel.level)
		n.startPanel(name, v.axes[0])
		n.addMeans(name, &v.y, panel.rows, false)
	}
	return n
}

// scatterNumbers names each panel after the parameter along its x axis, unless it has a title.
func (v *view) scatterNumbers(axes []*dimension, panels []scatterPanel) *numbers {
	n := newNumbers("scatter", "", v.y.label)
	if len(axes) == 1 {
		n.about.XLabel = axes[0].label()
		n.about.XScale = onlyIf(axes[0].isLogarithmic(), "log")
	}
	for _, panel := range panels {
		series := panel.series
		n.startPanel(cmp.Or(panel.title, panel.x.name()), panel.x)
		for _, s := range series {
			n.addMeans(v.seriesName(s.level), &v.y, s.rows, false)
		}
		for _, s := range series {
			name := v.seriesName(s.level) + ": trend"
			n.about.Roles[name] = trendRole
			for _, d := range trend(v.y.dots(s.rows, n.place)) {
				n.addAt(name, numberCell(d.x), d.y)
			}
		}
	}
	if n.xType == output.Int {
		n.xType = output.Float // A trend passes between whole numbers.
	}
	return n
}

// barNumbers has the height of each bar, and then those of its parts.
func (v *view) barNumbers(total *measure) *numbers {
	x := v.bySeries()
	n := newNumbers("bar", x.label(), total.label)
	n.startPanel("", x)
	n.addMeans(words(total.metric.Column), total, v.rows, true)
	n.addParts(v.parts(), groupBy(v.rows, x), total)
	if v.bound != nil {
		bound := v.measureOf(v.bound.metric, false)
		n.addBound(v.boundLabel, bound.dots(v.rows, n.place))
	}
	return n
}

// partsNumbers is for a figure whose bars have only their parts. averaged is
// the total, as [measure.averagedOver] gives it for those bars.
func (v *view) partsNumbers(x *dimension, panels []group, yLabel string, averaged *measure) *numbers {
	n := newNumbers("bar", x.label(), yLabel)
	for _, panel := range panels {
		n.startPanel(v.seriesName(panel.level), x)
		n.addParts(v.parts(), groupBy(panel.rows, x), averaged)
	}
	return n
}

// addParts adds each part's own height in each bar, from the lowest part up. A
// bar's first row has its total.
func (n *numbers) addParts(parts []part, bars []group, total *measure) {
	for _, p := range parts {
		n.about.Roles[p.label] = partRole
		for _, bar := range bars {
			row := bar.rows[0]
			if !total.isDrawn(row) {
				continue
			}
			height := meanOver(p.mean, bar.rows)
			if total.isLost(row) {
				height = math.NaN()
			}
			n.add(p.label, row, height).failedRuns = total.lossAt(row).runs()
		}
	}
}
