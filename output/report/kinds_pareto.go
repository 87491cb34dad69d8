package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// This file finds the fronts of a Pareto figure, and lists its numbers. kinds_pareto_draw.go draws it.
//
// A point is on the front unless another dominates it: that other is no worse in either measure, and better in one.
// With less being better in both, a, b and c are the front here, and b dominates d:
//
//	y | a
//	  |  \    d
//	  |   b---.
//	  |        c
//	  +---------- x

// fitPareto finds the measure along x, and leaves each point in the view only once.
func (v *view) fitPareto() (err error) {
	named := &v.kind.named
	if v.kind.x, err = v.findMeasure(named.X); err != nil {
		return err
	}
	v.kind.x.label = printable(cmp.Or(named.XLabel, v.axisLabel(&v.kind.x)))
	if len(v.axes) > 0 {
		v.axes[0].caption = ""
	}
	// A view puts its only series along x. Here that axis has a measure, so the series is taken back.
	free := v.withoutPanels(v.axes)
	if v.series == nil && len(free) == 1 && v.seriesScore(free[0], Options{Series: named.Series}) > 0 {
		v.series, v.axes = free[0], v.paretoPanels()
	}
	v.bound, v.trouble = nil, nil
	return v.checkPanels(v.paretoPanels())
}

// paretoPanels returns the dimension that the figure names for its panels, if it does.
func (v *view) paretoPanels() []*dimension {
	return slices.DeleteFunc(slices.Clone(v.axes), func(d *dimension) bool { return !d.has(v.kind.named.Panels) })
}

// A paretoPanel has the points of one panel.
type paretoPanel struct {
	title string
	// rows has all the points, and placed has those with a value of both measures.
	rows, placed []int
	// fronts has the rows of each front, from left to right.
	fronts  [][]int
	onFront map[int]bool
}

func (v *view) newParetoPanel(g group) *paretoPanel {
	p := &paretoPanel{title: g.title, onFront: map[int]bool{}}
	seen := map[int]bool{}
	for _, row := range g.rows {
		if seen[v.sourceRow(row)] {
			continue // The view has repeated a point that lacks a knob.
		}
		seen[v.sourceRow(row)] = true
		p.rows = append(p.rows, row)
		if v.isPlaced(row) {
			p.placed = append(p.placed, row)
		}
	}
	var rivals *dimension
	if v.hasFrontPerSeries() {
		rivals = v.series
	}
	for _, s := range groupBy(p.placed, rivals) {
		front := frontOf(s.rows, v.kind.x.mean, v.y.mean, v.kind.named.Highest)
		p.fronts = append(p.fronts, front)
		for _, row := range front {
			p.onFront[row] = true
		}
	}
	return p
}

func (v *view) isPlaced(row int) bool {
	return !math.IsNaN(v.kind.x.mean[row]) && !math.IsNaN(v.y.mean[row])
}

// hasFrontPerSeries reports whether each series has a front of its own. Otherwise all points of a panel compete.
func (v *view) hasFrontPerSeries() bool {
	return v.kind.named.Series != "" && v.series != nil && len(v.withoutPanels(v.axes)) > 0
}

// frontOf returns the rows that no other dominates, in the order of x. Less is better, except along the axes that
// highest names. Rows that are equal in both do not dominate each other.
func frontOf(rows []int, x, y []float64, highest string) (front []int) {
	compare := func(axis string, values []float64, a, b int) int {
		if isHighest(highest, axis) {
			return cmp.Compare(values[b], values[a])
		}
		return cmp.Compare(values[a], values[b])
	}
	bestFirst := func(a, b int) int { return cmp.Or(compare("x", x, a, b), compare("y", y, a, b)) }
	for _, row := range slices.SortedStableFunc(slices.Values(rows), bestFirst) {
		last := len(front) - 1
		if last < 0 || compare("y", y, row, front[last]) < 0 || bestFirst(row, front[last]) == 0 {
			front = append(front, row)
		}
	}
	slices.SortStableFunc(front, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	return front
}

func isHighest(highest, axis string) bool { return highest == axis || highest == "both" }

// directionNotes tells of the axes along which less counts as better, though more is known to be.
func (v *view) directionNotes() []string {
	highest := v.kind.named.Highest
	var mistaken, axes []string
	for i, m := range []*measure{&v.kind.x, &v.y} {
		axis := []string{"x", "y"}[i]
		isMistaken := !isHighest(highest, axis) && v.Manifest.TrueIsBetter(*m.metric)
		if isMistaken {
			mistaken = append(mistaken, m.metric.Name)
		}
		if isMistaken || isHighest(highest, axis) {
			axes = append(axes, axis)
		}
	}
	if mistaken == nil {
		return nil
	}
	meant := axes[0]
	if len(axes) > 1 {
		meant = "both"
	}
	return []string{fmt.Sprintf("the front takes the lowest %s for the best, though more is better; "+
		"you may mean highest: %s", strings.Join(mistaken, " and "), meant)}
}

// paretoNumbers has a row for each point, with its parameters. A point that has only failed runs has no x and no y.
func (v *view) paretoNumbers(all []*paretoPanel) *numbers {
	x, table, losses := &v.kind.x, v.kind.table, v.paretoLosses()
	n := newNumbers(output.ParetoKind, x.label, v.y.label)
	n.about.Highest = v.kind.named.Highest
	n.notes = append(n.notes, v.directionNotes()...)
	n.about.OneFront = !v.hasFrontPerSeries()
	n.xType, n.panelCount = output.Float, len(all)
	n.more = []output.Column{
		{Name: "x_low", Type: output.Float}, {Name: "x_high", Type: output.Float}, {Name: "front", Type: output.Bool},
	}
	var params []int
	for i, param := range v.Manifest.Params {
		if slices.Contains(v.study.Varying(), param.Name) {
			params = append(params, 1+i)
			n.more = append(n.more, output.Column{Name: n.freeName(param.Name), Type: param.Type})
		}
	}
	for _, panel := range all {
		n.panel = panel.title
		for _, s := range groupBy(panel.rows, v.series) {
			slices.SortStableFunc(s.rows, func(a, b int) int { return cmp.Compare(x.mean[a], x.mean[b]) })
			for _, row := range s.rows {
				if !v.isPlaced(row) && losses.lossAt(row).isNone() {
					continue
				}
				e := v.addParetoEntry(n, v.seriesName(s.level), row, panel.onFront[row])
				e.failedRuns = losses.lossAt(row).runs()
				for _, column := range params {
					e.more = append(e.more, table.Cell(v.sourceRow(row), column))
				}
			}
		}
	}
	return n
}

func (v *view) addParetoEntry(n *numbers, series string, row int, isOnFront bool) *entry {
	e := n.addAt(series, output.Null(), math.NaN())
	left, right, front := output.Null(), output.Null(), output.Cell{}
	if x := &v.kind.x; v.isPlaced(row) {
		e.x.Number, e.y = x.mean[row], v.y.mean[row]
		if v.y.hasInterval(row) {
			e.low, e.high = v.y.interval(row)
		}
		if x.hasInterval(row) {
			left.Number, right.Number = x.interval(row)
		}
	}
	if isOnFront {
		front.Number = 1
	}
	e.more = []output.Cell{left, right, front}
	return e
}
