package execute

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A difference is the error for a stored run that now gives another value in some column.
type difference struct {
	point               *plan.Point
	rep                 int64
	column, stored, now string
	path                string
}

func (d *difference) Error() string {
	cause := fmt.Errorf("%s is %s in %s, and now comes out as %s",
		d.column, cmp.Or(d.stored, "null"), d.path, cmp.Or(d.now, "null"))
	if d.point.Catalog.ProgramFlags != nil {
		cause = fmt.Errorf("%w\nunless the program was edited, its answers depend on more than the parameters: "+
			"it must draw all random numbers from the seed, a metric such as a timing must be volatile, "+
			"and --cpus-per-run must be what it was", cause)
	}
	return d.point.Failure(d.rep, cause).Error()
}

// A comparer simulates stored runs again on one simulator, and compares them bit for bit.
type comparer struct {
	schema *plan.Schema
	worker Worker
	fresh  *output.Batch
}

// newComparers returns a channel from which each goroutine borrows a comparer.
func newComparers(schema *plan.Schema, workers, retries int) chan *comparer {
	comparers := make(chan *comparer, max(1, workers))
	for range cap(comparers) {
		worker := Worker{Plan: schema.Plan, Tolerance: Tolerance{Retries: retries}}
		comparers <- &comparer{schema, worker, output.NewBatch(schema.Manifest.RunColumns())}
	}
	return comparers
}

// compare simulates a block of one point. It returns a *difference unless the new rows equal those of old from
// firstRow on. It skips the volatile metrics, and the columns that an upgrade had to leave null in the part.
func (c *comparer) compare(ctx context.Context, b Block, part *output.Part, old *output.Batch, firstRow int) error {
	c.fresh.Reset()
	if err := c.worker.Rows(ctx, b, c.schema, c.fresh); err != nil {
		return err
	}
	skipped := append(c.schema.Manifest.VolatileMetrics(), part.Unfilled...)
	for column, declared := range old.Columns {
		if slices.Contains(skipped, declared.Name) {
			continue
		}
		for row := range c.fresh.Rows() {
			if !model.SameCell(old.Cell(firstRow+row, column), c.fresh.Cell(row, column)) {
				return &difference{
					point: c.worker.Point(int(b.Points()[0])), rep: b.FirstRep + int64(row), column: declared.Name,
					path: part.Path, stored: old.Format(firstRow+row, column), now: c.fresh.Format(row, column),
				}
			}
		}
	}
	return nil
}
