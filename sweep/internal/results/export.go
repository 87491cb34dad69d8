package results

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stock"
)

// exportRows bounds the rows that are put in order at once.
const exportRows = 1 << 16

// Runs returns all rows by point and rep: the same table however they were made.
func (r *Results) Runs(ctx context.Context) output.Table {
	columns := r.Manifest.RunColumns()
	return output.Table{Columns: columns, Batches: func(yield func(*output.Batch) error) error {
		e := exporter{Results: r, yield: yield, rows: output.NewBatch(columns), stored: output.NewBatch(r.Manifest.MetricColumns())}
		err := r.EachBatch(ctx, func(b *output.Batch, points []Listed) error {
			for row, point := range points {
				if err := e.addPoint(ctx, b, row, point); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		return e.flush(ctx)
	}}
}

// An exporter lays out rows in order, then fetches their metrics from wherever they are.
type exporter struct {
	*Results
	yield        func(*output.Batch) error
	rows, stored *output.Batch
	// wants are tagged with their first row.
	wants []stock.Want
}

func (e *exporter) addPoint(ctx context.Context, table *output.Batch, row int, point Listed) error {
	study := &e.Manifest.Studies[point.Study]
	for _, span := range e.Stock.Of(point.ID) {
		e.wants = append(e.wants, stock.Want{Span: span, Tag: e.rows.Rows()})
		plan.AppendRunHeads(e.rows, study.Name, study.Seed, study.Seeding, span.FirstRep, int(span.Reps))
		for param := range e.Manifest.Params {
			e.rows.Append(plan.FirstParamColumn+param, table.Cell(row, plan.TableFirstParam+param), int(span.Reps))
		}
		if e.rows.Rows() >= exportRows {
			if err := e.flush(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *exporter) flush(ctx context.Context) error {
	if len(e.wants) == 0 {
		return nil
	}
	first := plan.FirstParamColumn + len(e.Manifest.Params)
	for metric := range e.Manifest.Metrics {
		e.rows.Append(first+metric, output.Null(), e.rows.Rows())
	}
	err := e.Stock.Read(ctx, e.wants, e.stored, func(wants []stock.Want) error {
		for _, w := range wants {
			for metric, column := range e.stored.Numbers {
				copy(e.rows.Numbers[first+metric][w.Tag:], w.Rows(column))
			}
		}
		return nil
	})
	if err == nil {
		err = e.yield(e.rows)
	}
	e.rows.Reset()
	e.wants = e.wants[:0]
	return err
}
