package detail

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Run is a stored run, with its row.
type Run struct {
	Point *plan.Point
	Rep   int64

	// The run is a row of a batch from the export of runs.
	batch *output.Batch
	row   int
}

// Stored returns the run's stored value of a metric that the folder has. It is NaN for a null.
func (r *Run) Stored(metric string) float64 { return r.batch.Numbers[r.batch.Index(metric)][r.row] }

// An Inspector replays a run, and passes its rows to yield in one batch or in several. It may reuse a batch once
// yield has returned. Its note, unless that is empty, is a sentence that the user should read.
type Inspector func(ctx context.Context, run *Run, yield func(*output.Batch) error) (note string, err error)

// A Check compares the metrics of a replay with the stored ones.
type Check []checkedMetric

// A checkedMetric has a metric's place among the values of a simulator, and its column in the export of runs.
type checkedMetric struct{ place, column int }

// NewCheck returns the check for a simulator that gives the named metrics. It leaves out those that are volatile,
// and those for which the folder has no column.
func NewCheck(m *output.Manifest, names []string) (check Check) {
	for i, metric := range m.Metrics {
		if place := slices.Index(names, metric.Name); place >= 0 && !metric.Volatile {
			check = append(check, checkedMetric{place, plan.FirstParamColumn + len(m.Params) + i})
		}
	}
	return check
}

// Compare returns an error unless a replay has given the stored values. It passes over a stored null, since a replay
// may measure more than the first run did.
func (c Check) Compare(run *Run, values []float64) error {
	for _, metric := range c {
		stored := output.Cell{Number: run.batch.Numbers[metric.column][run.row]}
		now := output.Cell{Number: values[metric.place]}
		if stored.Number == now.Number || math.IsNaN(stored.Number) {
			continue
		}
		// A column of whole numbers or of truths may still hold the two alike.
		if column := &run.batch.Columns[metric.column]; column.Type.Value(stored) != column.Type.Value(now) {
			return fmt.Errorf("%s is stored as %s, and now comes out as %s; code was edited, or an input file is "+
				"now read differently, so the rows would not be those of the stored run",
				column.Name, column.Type.Format(stored), cmp.Or(column.Type.Format(now), "null"))
		}
	}
	return nil
}
