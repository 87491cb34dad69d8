package query

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// exportRows limits the rows that are held in memory at once.
const exportRows = 1 << 16

// Runs returns all rows with the named measures, sorted by point and rep. So the table is the same however the runs
// were made. If paired is true, a last column holds the id of each run's point.
func (r *Results) Runs(ctx context.Context, names []string, paired bool) (output.Table, error) {
	reader, err := stored.NewReader(ctx, &r.Source, names...)
	if err != nil {
		return output.Table{}, err
	}
	columns := slices.Clone(r.Manifest.RunColumns()[:plan.FirstParamColumn+len(r.Manifest.Params)])
	for _, m := range reader.Measures {
		column := m.Metric.Column
		if m.IsRatio {
			column = output.Column{Name: m.Name, Type: output.Float}
		}
		columns = append(columns, column)
	}
	if paired {
		columns = append(columns, output.Column{Name: "point", Type: output.Text, Repeats: true})
	}
	return output.Table{Columns: columns, Batches: func(yield func(*output.Batch) error) error {
		e := exporter{Results: r, reader: reader, paired: paired, yield: yield, rows: output.NewBatch(columns)}
		err := r.EachPoint(ctx, func(point *stored.ListedPoint) error { return e.addPoint(ctx, point) })
		if err != nil {
			return err
		}
		return e.flush(ctx)
	}}, nil
}

// An exporter first lays out rows in their final order, and then fetches their measures from wherever they are
// stored.
type exporter struct {
	*Results
	reader *stored.Reader
	paired bool
	yield  func(*output.Batch) error
	rows   *output.Batch
	// The tag of a request is an index into firstRows and points.
	requests  []stored.Request
	firstRows []int
	points    []stored.ListedPoint
}

// addPoint adds the rows of a point, with every column but the measures.
func (e *exporter) addPoint(ctx context.Context, point *stored.ListedPoint) error {
	study := point.Study
	for span := range e.KeptOf(e.Inventory.Of(point.ID)...) {
		e.requests = append(e.requests, stored.Request{Span: span, Tag: len(e.points)})
		e.firstRows = append(e.firstRows, e.rows.Rows())
		e.points = append(e.points, *point)
		plan.AppendRunHeads(e.rows, study.Name, study.Seed, study.Seeding, span.FirstRep, int(span.Reps))
		for param := range e.Manifest.Params {
			cell := point.Table.Cell(point.Row, plan.TableFirstParam+param)
			e.rows.Append(plan.FirstParamColumn+param, cell, int(span.Reps))
		}
		if e.paired {
			e.rows.Append(len(e.rows.Columns)-1, point.Table.Cell(point.Row, plan.TableID), int(span.Reps))
		}
		if e.rows.Rows() >= exportRows {
			if err := e.flush(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// flush fills in the measures of the rows so far, and yields them.
func (e *exporter) flush(ctx context.Context) error {
	if len(e.requests) == 0 {
		return nil
	}
	first := plan.FirstParamColumn + len(e.Manifest.Params)
	for k := range e.reader.Measures {
		e.rows.Append(first+k, output.Null(), e.rows.Rows())
	}
	err := e.reader.Read(ctx, e.requests, e.points, func(w *stored.Request, values [][]float64) {
		for k := range values {
			copy(e.rows.Numbers[first+k][e.firstRows[w.Tag]:], values[k])
		}
	})
	if err == nil {
		err = e.yield(e.rows)
	}
	e.rows.Reset()
	e.requests = e.requests[:0]
	e.firstRows, e.points = e.firstRows[:0], e.points[:0]
	return err
}
