package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"
	"strconv"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Walk visits runs of a plan in order: by study, then by point, then by rep. It serves to make a table that has
// several rows for each run, such as one for each task. Nothing is simulated unless the visitor does so.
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

// Table returns the rows that detail makes, as a stream. They have the given columns. Before those stand the run's
// study, its rep, and each parameter that matters and differs between the runs.
func (w *Walk) Table(ctx context.Context, columns []output.Column, detail Detailer) output.Table {
	all := []output.Column{{Name: "study", Type: output.Text, Repeats: true}, {Name: "rep", Type: output.Int}}
	paramColumns := w.plan.Schema().Manifest.ParamColumns()
	for _, param := range w.varied {
		all = append(all, paramColumns[param])
	}
	all = append(all, columns...)
	return output.Table{Columns: all, Batches: func(yield func(*output.Batch) error) error {
		g := &gatherer{varied: w.varied, rows: output.NewBatch(all), yield: yield}
		for _, index := range w.points {
			point := w.plan.Point(int(index))
			for rep := range point.Study.Reps {
				if err := ctx.Err(); err != nil {
					return err
				}
				run := &Replay{plan: w.plan, index: point.Index, rep: rep}
				if err := detail(run, func(own *output.Batch) error { return g.add(point, rep, own) }); err != nil {
					return err
				}
			}
		}
		return g.flush()
	}}
}

// A batch is handed on once it has this many rows, or this much text.
const (
	gatheredRows      = 1 << 16
	gatheredTextBytes = 1 << 24
)

// A gatherer labels the rows of many runs, and joins them into batches of a size that files store well.
type gatherer struct {
	varied    []int
	rows      *output.Batch
	textBytes int
	yield     func(*output.Batch) error
}

func (g *gatherer) add(point *plan.Point, rep int64, own *output.Batch) error {
	const firstParam = 2
	g.rows.Append(0, output.Cell{Text: point.Study.Name}, own.Rows())
	g.rows.Append(1, output.Cell{Number: float64(rep)}, own.Rows())
	for i, param := range g.varied {
		g.rows.Append(firstParam+i, point.Values[param].Cell, own.Rows())
	}
	for i := range own.Columns {
		column := firstParam + len(g.varied) + i
		g.rows.Numbers[column] = append(g.rows.Numbers[column], own.Numbers[i]...)
		g.rows.Texts[column] = append(g.rows.Texts[column], own.Texts[i]...)
		for _, text := range own.Texts[i] {
			g.textBytes += len(text)
		}
	}
	if g.rows.Rows() < gatheredRows && g.textBytes < gatheredTextBytes {
		return nil
	}
	return g.flush()
}

func (g *gatherer) flush() error {
	if g.rows.Rows() == 0 {
		return nil
	}
	err := g.yield(g.rows)
	g.rows.Reset()
	g.textBytes = 0
	return err
}
