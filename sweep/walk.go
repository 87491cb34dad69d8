package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"
	"strconv"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/detail"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Walk visits runs of a plan in order: by study, then by point, then by rep. It serves to make a table that has
// several rows for each run, such as one for each task. Nothing is simulated unless the visitor does so. For the runs
// that a folder holds, see [Results.Details].
type Walk struct {
	plan *plan.Plan
	// points has the index of each point to visit.
	points []int32
	// varied has the parameters that matter, and that differ between those points.
	varied []int
}

// Walk returns a walk over the plan's runs. With a precision, it covers only the first round.
//
// If matters is not nil, the walk leaves out a point that differs from an earlier one of its study only in
// parameters that do not matter. For example, if treatments do not matter, then size: [1, 2] and method: [a, b] give
// two points to visit, and not four. Where a parameter does not apply, it is compared as its default.
func (p *Plan) Walk(ctx context.Context, matters func(output.Param) bool) (*Walk, error) {
	var params []int
	for param := range p.plan.Params {
		if matters == nil || matters(p.plan.Params[param].Param) {
			params = append(params, param)
		}
	}
	w := &Walk{plan: p.plan}
	var first *plan.Point
	varies := map[int]bool{}
	seen := map[output.PointID]bool{}
	for index := range p.plan.Entries {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		point := p.plan.Point(index)
		if matters != nil {
			key := likenessOf(point, params)
			if seen[key] {
				continue
			}
			seen[key] = true
		}
		w.points = append(w.points, int32(index))
		first = cmp.Or(first, point)
		for _, param := range params {
			if !model.SameCell(comparedValue(point, param), comparedValue(first, param)) {
				varies[param] = true
			}
		}
	}
	w.varied = slices.DeleteFunc(params, func(param int) bool { return !varies[param] })
	return w, nil
}

func comparedValue(point *plan.Point, param int) output.Cell {
	if !point.Applies(param) {
		return point.Catalog.Defaults[param].Cell
	}
	return point.Values[param].Cell
}

// likenessOf returns a hash of a point's study, and of its values of some parameters.
func likenessOf(point *plan.Point, params []int) output.PointID {
	text := strconv.AppendQuote(nil, point.Study.Name)
	for _, param := range params {
		value := comparedValue(point, param)
		text = strconv.AppendQuote(text, value.Text)
		text = strconv.AppendFloat(text, value.Number, 'x', -1, 64)
	}
	hash := sha256.Sum256(text)
	return output.PointID(hash[:])
}

// A Detailer makes the rows of one run, and passes them to yield in one batch or in several. It may reuse a batch
// once yield has returned.
type Detailer func(run *Replay, yield func(*output.Batch) error) error

// Table returns the rows that rowsOf makes, as a stream. They have the given columns. Before those stand the run's
// study, its rep, and each parameter that matters and differs between the runs.
func (w *Walk) Table(ctx context.Context, columns []output.Column, rowsOf Detailer) output.Table {
	leading := []output.Column{{Name: "study", Type: output.Text, Repeats: true}, {Name: "rep", Type: output.Int}}
	paramColumns := w.plan.Schema().Manifest.ParamColumns()
	for _, param := range w.varied {
		leading = append(leading, paramColumns[param])
	}
	all := detail.Columns(leading, columns)
	return output.Table{Columns: all, Batches: func(yield func(*output.Batch) error) error {
		g := detail.NewGatherer(all, yield)
		for _, index := range w.points {
			point := w.plan.Point(int(index))
			g.TurnTo(w.labelsOf(point))
			for rep := range point.Study.Reps {
				if err := ctx.Err(); err != nil {
					return err
				}
				run := &Replay{plan: w.plan, point: point, rep: rep}
				add := func(own *output.Batch) error { return g.Add(rep, own, 0, own.Rows()) }
				if err := rowsOf(run, add); err != nil {
					return err
				}
			}
		}
		return g.Flush()
	}}
}

// labelsOf returns a point's cell of each leading column. That of the rep is null.
func (w *Walk) labelsOf(point *plan.Point) []output.Cell {
	labels := []output.Cell{{Text: point.Study.Name}, output.Null()}
	for _, param := range w.varied {
		labels = append(labels, point.Values[param].Cell)
	}
	return labels
}
