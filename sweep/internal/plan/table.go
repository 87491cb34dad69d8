package plan

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// These are the indexes of the first columns in the table of points. The parameters follow.
const (
	TableID = iota
	TableBaseline
	TableStudy
	TableFirstParam
)

// TableColumns returns the columns of a folder's table of points.
func TableColumns(m *output.Manifest) []output.Column {
	return slices.Concat([]output.Column{
		{Name: "point-id", Type: output.Text}, {Name: "baseline-id", Type: output.Text},
		{Name: "study", Type: output.Text, Repeats: true},
	}, m.ParamColumns())
}

// batchPoints is the number of points in a batch of the table. It also limits how many points are summarized at
// once.
const batchPoints = 4096

// Table returns the table of points. A folder stores it, so that the folder can be read without the model.
func (s *Schema) Table(ctx context.Context) output.Table {
	columns := TableColumns(s.Manifest)
	return output.Table{Columns: columns, Batches: func(yield func(*output.Batch) error) error {
		batch := output.NewBatch(columns)
		w := &walker{plan: s.Plan}
		points := len(s.Plan.Entries)
		for first := 0; first < points && ctx.Err() == nil; first += batchPoints {
			batch.Reset()
			for index := first; index < min(points, first+batchPoints); index++ {
				s.appendPoint(batch, w, index)
			}
			if err := yield(batch); err != nil {
				return err
			}
		}
		return ctx.Err()
	}}
}

func (s *Schema) appendPoint(batch *output.Batch, w *walker, index int) {
	_, point := w.moveTo(index)
	baseline := ""
	if id, hasOne := w.baselineOf(point); hasOne {
		baseline = id.String()
	}
	batch.Append(TableID, output.Cell{Text: s.Plan.Entries[index].ID.String()}, 1)
	batch.Append(TableBaseline, output.Cell{Text: baseline}, 1)
	batch.Append(TableStudy, output.Cell{Text: point.StudyName}, 1)
	for i, param := range s.Params {
		batch.Append(TableFirstParam+i, point.Values[param].Cell, 1)
	}
}
