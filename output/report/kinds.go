package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// This file fits a view to the kind that a spec asks for, or says why it cannot. That depends only on the points, so
// it is known before anything is run.

// A kindView is what a view has in addition, if its figure has a table of its own (kinds_data.go).
type kindView struct {
	named output.Figure
	// measure names y, as the user would.
	measure string
	// table is the figure's summary, before the view has repeated any of its rows.
	table *output.Batch
	// distributions has the steps of each row of the table. Only a CDF has them.
	distributions [][]output.Step
	// means is the mean of the measure, in a figure of runs. The view's own y is then the median.
	means measure
	// x is the measure along the x axis of a Pareto front.
	x measure
}

// More marks than these cannot be told apart in one panel.
const (
	maxSlotMarks = 200
	maxCDFCurves = 24
)

// kindName returns the kind that the spec asks for, or "".
func (v *view) kindName() string {
	if v.kind == nil {
		return ""
	}
	return v.kind.named.Kind
}

func (v *view) fitKind() error {
	if v.kind.named.ShowsRuns() {
		if err := v.showMedians(); err != nil {
			return err
		}
	}
	switch v.kindName() {
	case output.LineKind:
		return v.fitLine()
	case output.BarKind, output.BoxKind:
		return v.fitSlots()
	case output.CDFKind:
		return v.fitCDF()
	case output.HeatKind:
		return v.fitHeat()
	case output.ParetoKind:
		return v.fitPareto()
	}
	return nil
}

// kindFigure returns the figure of the kind that the spec asks for, or nil if it asks for none.
func (v *view) kindFigure() (f *figure) {
	switch v.kindName() {
	case output.LineKind:
		f = v.curveFigure()
	case output.BarKind:
		f = v.groupedBarFigure()
	case output.BoxKind:
		f = v.boxFigure()
	case output.CDFKind:
		f = v.cdfFigure()
	case output.HeatKind:
		f = v.heatFigure()
	case output.ParetoKind:
		return v.paretoFigure() // It shows no point twice, so it needs no note on those.
	default:
		return nil
	}
	f.caption = strings.Join(slices.Concat([]string{f.caption}, v.repeatNotes(), v.baseNotes()), " ")
	return f
}

// whereSentence says which points a figure has. It starts with a space, and is empty unless the figure has a where.
func (v *view) whereSentence() string {
	if v.kind == nil || v.kind.named.Where == "" {
		return ""
	}
	return fmt.Sprintf(" Only the points where %s.", printable(v.kind.named.Where))
}

// showMedians makes y the median, at which a figure of runs puts its markers and its marks of failed runs.
func (v *view) showMedians() error {
	if v.y.metric.Type == output.Bool && !v.y.relative {
		return refusalf("%s is true or false, so a %s has nothing to show; name another y", v.y.name, v.kindName())
	}
	v.kind.means = v.y
	v.y.name = v.percentileName(v.kind.measure, medianPercent)
	v.y.mean = v.column(v.y.name)
	v.y.halfWidth = nil
	v.bound = nil
	return nil
}

// kindPanels returns the rows of each panel, with one for each combination of some dimensions. It leaves out those of
// the baseline, whose ratio is 1 in every run. A median of 1 would not show that, so the means decide.
func (v *view) kindPanels(dimensions []*dimension) []group {
	if v.kind.named.ShowsRuns() {
		return v.kind.means.withoutBaseline(groupBy(v.rows, dimensions...))
	}
	return v.y.withoutBaseline(groupBy(v.rows, dimensions...))
}

// kindMarks returns the marks of failed runs for some rows. They also tell the page what each row's value is.
func (v *view) kindMarks(rows []int) *failureMarks {
	shown := v.y
	shown.label = onlyIf(v.kind.named.ShowsRuns(), "median ") + shown.label
	marks := v.failureMarks(&shown, rows, v.series)
	if v.kindName() == output.BoxKind {
		marks.linesOf = v.boxLines
	}
	return marks
}

func (v *view) fitLine() error {
	if len(v.axes) == 0 {
		return Refusal("a line needs a parameter for x, and nothing varies among the figure's points")
	}
	return v.checkPanels(v.axes[1:])
}

// fitSlots is for bars and boxes, which stand side by side in the slots of the x axis.
func (v *view) fitSlots() error {
	if len(v.axes) == 0 {
		only := v.bySeries()
		only.caption = printable(v.kind.named.XLabel)
		v.axes = []*dimension{only}
	}
	if err := v.checkPanels(v.axes[1:]); err != nil {
		return err
	}
	if marks := len(v.axes[0].levels) * len(v.bySeries().levels); marks > maxSlotMarks {
		return refusalf("a %s for each value of %s makes %d in a panel, and %d is the most; "+
			"keep fewer with where, or draw a line", v.kindName(), namesOf(v.axes[0], v.series), marks, maxSlotMarks)
	}
	return nil
}

func (v *view) fitCDF() error {
	if free := v.withoutPanels(v.axes); v.series == nil && len(free) > 0 {
		v.series = free[0]
		v.axes = slices.DeleteFunc(slices.Clone(v.axes), func(d *dimension) bool { return d == free[0] })
	}
	if v.series != nil && len(v.series.levels) > maxCDFCurves {
		return refusalf("a curve for each value of %s makes %d in a panel, and %d is the most; "+
			"keep fewer with where, or pool them with over", v.series.name(), len(v.series.levels), maxCDFCurves)
	}
	return v.checkPanels(v.axes)
}

// fitHeat leaves two axes. Whatever else varies becomes the series, each of whose levels gets a map.
func (v *view) fitHeat() error {
	axes := v.withoutPanels(v.axes)
	maps := slices.DeleteFunc(slices.Clone(v.axes), func(d *dimension) bool { return slices.Contains(axes, d) })
	if v.series != nil {
		axes = append(axes, v.series)
	}
	if len(axes) < 2 {
		return refusalf("a heat map needs two parameters for its axes, and the figure has %s",
			cmp.Or(onlyIf(len(axes) == 1, "only "+namesOf(axes...)), "none"))
	}
	axes, maps = axes[:2], append(maps, axes[2:]...)
	if i := slices.IndexFunc(axes, func(d *dimension) bool { return d.sampled }); i >= 0 {
		return refusalf("a heat map needs a grid, and %s is sampled", axes[i].name())
	}
	if len(maps) > 1 {
		return refusalf("a heat map has two axes and one parameter for its panels, and %s vary; "+
			"keep one value of some with where, or pool them with over", namesOf(v.dimensions()...))
	}
	v.axes, v.series = axes, nil
	if len(maps) == 1 {
		v.series = maps[0]
	}
	return v.checkPanels(maps)
}

// withoutPanels leaves out the dimension that the figure names for its panels.
func (v *view) withoutPanels(dimensions []*dimension) []*dimension {
	return slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return d.has(v.kind.named.Panels) })
}

// checkPanels refuses a figure that would have too many panels, with one for each combination of some dimensions.
func (v *view) checkPanels(dimensions []*dimension) error {
	if count := len(groupBy(v.rows, dimensions...)); count > maxPanels {
		return refusalf("a panel for each value of %s makes %d, and %d is the most; "+
			"keep fewer with where, or pool them with over", namesOf(dimensions...), count, maxPanels)
	}
	return nil
}

// namesOf lists the parameters of some dimensions, of which any may be nil.
func namesOf(dimensions ...*dimension) string {
	present := slices.DeleteFunc(slices.Clone(dimensions), func(d *dimension) bool { return d == nil })
	return strings.Join(convertAll(present, (*dimension).name), ", ")
}

// runsCaption starts the caption of a figure that shows the distribution over the runs of some rows.
func (v *view) runsCaption(rows []int) string {
	counts := emptySpan()
	var lacking, capped bool
	for _, row := range rows {
		if !math.IsNaN(v.y.mean[row]) {
			counts.include(v.y.count[row])
		}
		lacking = lacking || v.y.count[row] < v.y.runs[row]
		capped = capped || v.isCapped(row)
	}
	caption := v.y.label + ": "
	switch {
	case counts.low > counts.high:
		caption += "no run"
	case counts.high == 1:
		caption += "1 run"
	case counts.low == counts.high:
		caption += fmt.Sprintf("%.0f runs", counts.low)
	default:
		caption += fmt.Sprintf("%.0f to %.0f runs", counts.low, counts.high)
	}
	caption += " in each" + onlyIf(v.study.Pooled != "", ", pooled over "+v.study.Pooled) + "."
	caption += onlyIf(lacking, " Runs with no value are left out.")
	return caption + onlyIf(capped, " A search that was capped counts as the end of its range.")
}
