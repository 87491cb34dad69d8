package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
)

// exportRows bounds the rows that are put in order at once.
const exportRows = 1 << 16

// Runs returns all rows by point and rep: the same table however they were made.
func (r *Results) Runs(ctx context.Context) (output.Table, error) {
	columns := r.Manifest.RunColumns()
	return output.Table{Columns: columns, Batches: func(yield func(*output.Batch) error) error {
		e := exporter{Results: r, yield: yield, rows: output.NewBatch(columns), stored: output.NewBatch(r.Manifest.MetricColumns())}
		err := r.eachBatch(ctx, func(b *output.Batch, points []listed) error {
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
	}}, r.Sound()
}

// An exporter lays out rows in order, then fetches their metrics from wherever they are.
type exporter struct {
	*Results
	yield        func(*output.Batch) error
	rows, stored *output.Batch
	// wants are tagged with their first row.
	wants []want
}

func (e *exporter) addPoint(ctx context.Context, plan *output.Batch, row int, point listed) error {
	study := &e.Manifest.Studies[point.study]
	cells := make([]output.Cell, len(e.Manifest.Params))
	for param := range cells {
		cells[param] = plan.Cell(row, planFirstParam+param)
	}
	for _, span := range e.stock.of(point.id) {
		e.wants = append(e.wants, want{span, e.rows.Rows()})
		appendRunHeads(e.rows, study.Name, study.Seed, study.Seeding, span.FirstRep, int(span.Reps))
		for param, cell := range cells {
			e.rows.Append(firstParamColumn+param, cell, int(span.Reps))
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
	first := firstParamColumn + len(e.Manifest.Params)
	for metric := range e.Manifest.Metrics {
		e.rows.Append(first+metric, output.Null(), e.rows.Rows())
	}
	err := e.stock.read(ctx, e.wants, e.stored, func(wants []want) error {
		for _, w := range wants {
			for metric, column := range e.stored.Numbers {
				copy(e.rows.Numbers[first+metric][w.tag:], w.rows(column))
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
