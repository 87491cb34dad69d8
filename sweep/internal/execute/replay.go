// Package replay simulates stored runs again, and compares them bit for bit: many
// of them to verify a folder, and a few before anything is added to it.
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

// A difference is a cell of a stored run that comes out otherwise now.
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
		cause = fmt.Errorf("%w\nunless the program was edited, its answers depend on more than the request: it must draw all random numbers from the seed", cause)
	}
	return d.point.Failure(d.rep, cause).Error()
}

// A comparer has one simulator.
type comparer struct {
	schema *plan.Schema
	worker Worker
	fresh  *output.Batch
}

// newComparers returns a channel from which each goroutine borrows a comparer.
func newComparers(schema *plan.Schema, workers int) chan *comparer {
	comparers := make(chan *comparer, max(1, workers))
	for range cap(comparers) {
		comparers <- &comparer{schema, Worker{Plan: schema.Plan}, output.NewBatch(schema.Manifest.RunColumns())}
	}
	return comparers
}

// compare simulates a block of one point. It returns a *difference unless the rows
// are those of a part's that stored has from firstRow on.
func (c *comparer) compare(ctx context.Context, b Block, part *output.Part, old *output.Batch, firstRow int) error {
	c.fresh.Reset()
	if err := c.worker.Rows(ctx, b, c.schema, c.fresh); err != nil {
		return err
	}
	for column, declared := range old.Columns {
		if slices.Contains(part.Unfilled, declared.Name) {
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
