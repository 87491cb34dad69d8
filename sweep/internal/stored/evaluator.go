package stored

import (
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
)

// An evaluator gives the values of some metrics, stored or derived, for one span after another. Call turnTo for a
// span, and then valuesOf for each metric.
type evaluator struct {
	// columns lists the stored columns that it needs.
	columns []output.Column
	derived map[string]*derived
	// params lists the parameters that formulas use, and cells has each point's values of them.
	params []string
	cells  map[output.PointID][]output.Cell

	// rows is the current row group, places has its columns by name, and span is the current span in it.
	rows   *output.Batch
	places map[string]int
	span   *Span
}

type derived struct {
	*expression.Formula
	inputs []expression.Input
	// values is computed when it is first needed for a span, and is nil before that.
	values []float64
}

var repColumn = output.Column{Name: "rep", Type: output.Int}

// newEvaluator works out which columns and parameters some metrics need. A derived metric may use other derived
// metrics, so their needs are followed in turn.
func newEvaluator(ctx context.Context, source *Source, metrics []string) (*evaluator, error) {
	m := source.Manifest
	e := &evaluator{derived: map[string]*derived{}, places: map[string]int{}}
	columns := append(slices.Clone(m.Params), output.Param{Column: repColumn})
	for _, metric := range m.AllMetrics() {
		columns = append(columns, output.Param{Column: metric.Column})
	}
	for len(metrics) > 0 {
		name := metrics[0]
		metrics = metrics[1:]
		column := slices.IndexFunc(columns, func(c output.Param) bool { return c.Name == name })
		switch firstDerived := len(columns) - len(m.Derived); {
		case e.derived[name] != nil || slices.Contains(e.params, name) ||
			slices.Contains(e.columns, columns[column].Column):
		case column < len(m.Params):
			e.params = append(e.params, name)
		case column < firstDerived:
			e.columns = append(e.columns, columns[column].Column)
		default:
			f, err := expression.CompileFormula(m.Derived[column-firstDerived].Formula, columns[:column])
			if err != nil {
				return nil, fmt.Errorf("%s: the metric %s: %w", source.Inventory.Folder.Dir, name, err)
			}
			e.derived[name] = &derived{Formula: f, inputs: make([]expression.Input, len(f.Uses))}
			metrics = append(metrics, f.Uses...)
		}
	}
	if len(e.columns) == 0 {
		e.columns = []output.Column{repColumn} // a batch needs at least one column
	}
	return e, e.loadParams(ctx, source)
}

func (e *evaluator) loadParams(ctx context.Context, source *Source) error {
	if len(e.params) == 0 {
		return nil
	}
	e.cells = map[output.PointID][]output.Cell{}
	return source.EachBatch(ctx, func(b *output.Batch, points []ListedPoint) error {
		for _, name := range e.params {
			column := b.Index(name)
			for row, point := range points {
				e.cells[point.ID] = append(e.cells[point.ID], b.Cell(row, column))
			}
		}
		return nil
	})
}

func (e *evaluator) turnTo(rows *output.Batch, span *Span) {
	for i := 0; rows != e.rows && i < len(rows.Columns); i++ {
		e.places[rows.Columns[i].Name] = i
	}
	e.rows = rows
	e.span = span
	for _, d := range e.derived {
		d.values = nil
	}
}

func (e *evaluator) valuesOf(name string) []float64 {
	d := e.derived[name]
	if d == nil {
		return e.span.Rows(e.rows.Numbers[e.places[name]])
	}
	if d.values == nil {
		for i, used := range d.Uses {
			if param := slices.Index(e.params, used); param >= 0 {
				d.inputs[i].Cell = e.cells[e.span.Point][param]
			} else {
				d.inputs[i].Values = e.valuesOf(used)
			}
		}
		d.values = d.Evaluate(d.inputs, int(e.span.Reps))
	}
	return d.values
}
