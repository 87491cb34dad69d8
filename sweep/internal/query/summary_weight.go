package query

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// The weight is read as one more derived metric. Its name has a space, so no other metric has it.
const weightMetric = "the weight"

// A Weight is the formula of a weighted mean, checked against the columns of a folder.
type Weight struct {
	text string
	// source is the folder's, with the weight among its metrics.
	source stored.Source
}

// NewWeight compiles a weight. It may name parameters, metrics, derived metrics and rep.
func (r *Results) NewWeight(text string) (*Weight, error) {
	m := *r.Manifest
	columns := append(slices.Clone(m.Params), output.Param{Column: output.Column{Name: repColumn, Type: output.Int}})
	for _, metric := range m.AllMetrics() {
		columns = append(columns, output.Param{Column: metric.Column})
	}
	w := &Weight{text: text, source: r.Source}
	if _, err := expression.CompileFormula(text, columns); err != nil {
		return nil, w.errorf("%w", err)
	}
	derived := output.Derived{Column: output.Column{Name: weightMetric, Type: output.Float}, Formula: text}
	m.Derived = append(slices.Clone(m.Derived), derived)
	w.source.Manifest = &m
	return w, nil
}

func (w *Weight) errorf(format string, args ...any) error {
	place := usererr.Place(w.source.Inventory.Folder.Dir)
	return place.Errorf("--weight %.200q: "+format, append([]any{w.text}, args...)...)
}

// A weigher finds the weighted means of one measure. See [stats.WeightedMean] for the method.
type weigher struct {
	*Pooling
	weight *Weight
	// reader gives the measure, and then the weight.
	reader     *stored.Reader
	calculator *stats.Calculator
	// rows lists the rows of the pooled table that get a weighted mean, and means has one for each.
	rows  []int
	means []*stats.WeightedMean
	// sums and hasWeight have an entry for each point.
	sums      []stats.WeightedPoint
	hasWeight []bool
}

// Weigh replaces the means of some measures, and their intervals, by weighted ones. It leaves alone the studies that
// pool nothing. Its notes say what the intervals mean, and where those of the noted measures need care.
func (p *Pooling) Weigh(ctx context.Context, weight *Weight, measures, noted []string) (notes []string, err error) {
	notes = []string{fmt.Sprintf("a mean over %s is sum(w × y) / sum(w) for the means y of its points, with w = %s. "+
		"Its interval is taken across reps, since the points of a rep share their random numbers. "+
		"It is the sampling error of the runs, and says nothing of other values of %[1]s", p.param, weight.text)}
	calculator := new(stats.Calculator)
	for _, measure := range measures {
		w := &weigher{Pooling: p, weight: weight, calculator: calculator}
		if w.reader, err = stored.NewReader(ctx, &weight.source, measure, weightMetric); err != nil {
			return nil, err
		}
		if err := w.sumPoints(ctx); err != nil {
			return nil, err
		}
		if err := w.startMeans(); err != nil {
			return nil, err
		}
		if err := w.addReps(ctx); err != nil {
			return nil, err
		}
		w.store()
		if slices.Contains(noted, measure) {
			notes = append(notes, w.notes()...)
		}
	}
	return notes, nil
}

// summedAtOnce limits the points whose exact sums are in memory.
const summedAtOnce = 4096

// sumPoints is the first pass over the runs. It also checks their weights.
func (w *weigher) sumPoints(ctx context.Context) error {
	w.hasWeight = make([]bool, len(w.points))
	for points := range slices.Chunk(w.points, summedAtOnce) {
		first := len(w.sums)
		sums := make([]stats.WeightedSums, len(points))
		requests := slices.DeleteFunc(w.weight.source.Requests(points), func(r stored.Request) bool {
			return !w.pools(first + r.Tag)
		})
		var bad *badWeight
		err := w.reader.Read(ctx, requests, points, func(r *stored.Request, values [][]float64) {
			point, weights := first+r.Tag, values[1]
			if i := slices.IndexFunc(weights, func(weight float64) bool { return !(weight >= 0) }); i >= 0 {
				bad = earlierOf(bad, &badWeight{point, r.FirstRep + int64(i), weights[i]})
				return
			}
			w.hasWeight[point] = w.hasWeight[point] || slices.Max(weights) > 0
			w.calculator.AddWeighted(&sums[r.Tag], values[0], weights)
		})
		if err != nil {
			return err
		}
		if bad != nil {
			return w.refuse(bad)
		}
		for i := range sums {
			w.sums = append(w.sums, w.calculator.WeightedPoint(&sums[i]))
		}
	}
	return nil
}

// A badWeight is one that is null or negative.
type badWeight struct {
	point  int
	rep    int64
	weight float64
}

// earlierOf makes the error name the same run, however the runs are stored. The first argument may be nil.
func earlierOf(a, b *badWeight) *badWeight {
	if a != nil && (a.point < b.point || a.point == b.point && a.rep < b.rep) {
		return a
	}
	return b
}

func (w *weigher) refuse(bad *badWeight) error {
	place := fmt.Sprintf("%s rep %d", placeOf(w.points[bad.point].Study, w.summary, bad.point), bad.rep)
	if math.IsNaN(bad.weight) {
		return w.weight.errorf(`it is null at %s; give it a value there, as in "x ?? 0", or leave the point out `+
			"with --where", place)
	}
	return w.weight.errorf("it is %v at %s, and a weight must not be negative", bad.weight, place)
}

// placeOf names a row of a table by its study and the values that vary there.
func placeOf(study *output.Study, table *output.Batch, row int) string {
	return strings.Join(append([]string{"study " + study.Name}, stored.Settings(study, table, row, "")...), " ")
}

// startMeans makes the mean of each row from its points. It refuses a row whose weights are all 0.
func (w *weigher) startMeans() error {
	runs := w.summary.Numbers[w.summary.Index(output.RunCountColumn)]
	// A point that has no runs yet may still bring a weight.
	mayWeigh := func(point int) bool { return w.hasWeight[point] || runs[point] == 0 }
	for row, group := range w.groups {
		if !w.pools(group[0]) {
			continue
		}
		if !slices.ContainsFunc(group, mayWeigh) {
			return w.weight.errorf("its sum over %s is 0 at %s, so there is no mean", w.param, w.placeOfRow(row))
		}
		var points []stats.WeightedPoint
		for _, point := range group {
			points = append(points, w.sums[point])
		}
		w.rows = append(w.rows, row)
		w.means = append(w.means, stats.NewWeightedMean(points))
	}
	return nil
}

func (w *weigher) placeOfRow(row int) string {
	return placeOf(&w.Manifest.Studies[w.points[w.groups[row][0]].StudyIndex], w.Table, row)
}

// totalBytes is the size of one rep's total.
const totalBytes = 8

// repsAtOnce limits the reps of one mean whose totals are in memory.
func repsAtOnce() int64 { return maxWorkBytes / totalBytes }

// addReps is the second pass over the runs. It takes as many means at a time as fit in memory.
func (w *weigher) addReps(ctx context.Context) error {
	endReps := make([]int64, len(w.means))
	for i, row := range w.rows {
		for _, point := range w.groups[row] {
			if spans := w.weight.source.Inventory.Of(w.points[point].ID); len(spans) > 0 && w.means[i].NeedsRuns() {
				endReps[i] = max(endReps[i], spans[len(spans)-1].EndRep())
			}
		}
	}
	for first, end := range chunksThatFit(len(w.means), func(i int) int64 { return totalBytes * endReps[i] }) {
		for rep := int64(0); rep < slices.Max(endReps[first:end]); rep += repsAtOnce() {
			if err := w.addRepsFrom(ctx, rep, first, endReps[first:end]); err != nil {
				return err
			}
		}
	}
	return nil
}

// addRepsFrom adds up to repsAtOnce reps to consecutive means, of which each has an entry in endReps.
func (w *weigher) addRepsFrom(ctx context.Context, firstRep int64, firstMean int, endReps []int64) error {
	means := w.means[firstMean:][:len(endReps)]
	totals := make([][]int64, len(means))
	// A member is a point's place among the points of one of the means.
	type member struct{ mean, place int }
	members := make([]member, len(w.points))
	var requests []stored.Request
	for i := range means {
		endRep := min(endReps[i], firstRep+repsAtOnce())
		if endRep <= firstRep {
			continue
		}
		totals[i] = make([]int64, endRep-firstRep)
		for place, point := range w.groups[w.rows[firstMean+i]] {
			members[point] = member{i, place}
			for _, span := range w.weight.source.Inventory.Clip(w.points[point].ID, firstRep, endRep) {
				requests = append(requests, stored.Request{Span: span, Tag: point})
			}
		}
	}
	err := w.reader.Read(ctx, requests, w.points, func(r *stored.Request, values [][]float64) {
		m := members[r.Tag]
		means[m.mean].AddRuns(m.place, values[0], values[1], totals[m.mean][r.FirstRep-firstRep:])
	})
	for i, mean := range means {
		mean.AddReps(totals[i])
	}
	return err
}

// column returns one of the measure's columns in the pooled table.
func (w *weigher) column(suffix string) []float64 {
	m := &w.reader.Measures[0]
	if suffix == output.MeanSuffix && m.IsRatio {
		suffix = ""
	}
	// A parameter may have the name of such a column, and it comes first.
	first := w.Table.Index(output.RunCountColumn)
	isWanted := func(c output.Column) bool { return c.Name == m.Name+suffix }
	return w.Table.Numbers[first+slices.IndexFunc(w.Table.Columns[first:], isWanted)]
}

// store writes the means and their intervals into the pooled table.
func (w *weigher) store() {
	means, halfWidths := w.column(output.MeanSuffix), w.column(output.CI95Suffix)
	for i, row := range w.rows {
		means[row] = expression.Finite(w.means[i].Mean)
		halfWidths[row] = w.means[i].HalfWidth(w.calculator)
	}
	if !w.reader.Measures[0].IsShare() {
		return
	}
	lows, highs := w.column(output.WilsonLowSuffix), w.column(output.WilsonHighSuffix)
	for i, row := range w.rows {
		lows[row], highs[row] = w.means[i].ShareInterval(halfWidths[row])
	}
}

// notes counts the means that lack points or an interval, and the shares on which all reps agree.
func (w *weigher) notes() (notes []string) {
	m := &w.reader.Measures[0]
	note := func(text string, concerns func(i int) bool) {
		concerned := slices.DeleteFunc(upTo(len(w.rows)), func(i int) bool { return !concerns(i) })
		if len(concerned) > 0 {
			notes = append(notes, fmt.Sprintf("in %d of %d weighted means of %s, %s; the first is at %s",
				len(concerned), len(w.rows), m.Name, text, w.placeOfRow(w.rows[concerned[0]])))
		}
	}
	hasNoValue := func(point int) bool { return w.sums[point].Values == 0 }
	note("some points have no value, and are left out with their weights", func(i int) bool {
		return w.means[i].FewestValues > 0 && slices.ContainsFunc(w.groups[w.rows[i]], hasNoValue)
	})
	note("a point has only one value, so there is no interval", func(i int) bool { return w.means[i].FewestValues == 1 })
	halfWidths := w.column(output.CI95Suffix)
	note("all reps agree. That does not make the share certain, so its interval is what so few reps cannot rule out",
		func(i int) bool { return m.IsShare() && stats.ShowsNoSpread(halfWidths[w.rows[i]]) })
	return notes
}
