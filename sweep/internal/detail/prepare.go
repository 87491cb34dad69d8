package detail

import (
	"context"
	"fmt"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Prepare returns the plan of a folder's own spec, and counts the runs that a source keeps. It refuses them if one is
// outdated or has no point in that plan, so that a long export does not fail late for what was known at its start.
func Prepare(ctx context.Context, m model.Model, source *stored.Source) (_ *plan.Plan, runs int64, err error) {
	whole, dir := source.Whole(), source.Inventory.Folder.Dir
	// Opening a folder takes only a quick look, which runs none of its scripts.
	outdated, err := execute.FindOutdated(ctx, m, whole, execute.Thorough)
	if err != nil {
		return nil, 0, err
	}
	outdatedRuns := outdated.Inventory()
	err = source.EachKeptSpan(ctx, func(_ *stored.ListedPoint, span stored.Span) error {
		runs += span.Reps
		if outdatedRuns.Has(span.Point, span.FirstRep) {
			return usererr.Place(dir).Errorf("its runs cannot be replayed as they were stored.\n%s",
				strings.Join(outdated.Description.Notice(), "\n"))
		}
		return nil
	})
	if err != nil {
		return nil, 0, err
	}
	schema, err := execute.Replan(ctx, m, whole.Manifest, whole.Inventory.Folder)
	if err != nil {
		return nil, 0, fmt.Errorf("cannot simulate the runs again: %w", err)
	}
	return schema.Plan, runs, source.EachKeptSpan(ctx, func(_ *stored.ListedPoint, span stored.Span) error {
		switch p := schema.Plan; {
		case p.IndexOf(span.Point) >= 0:
			return nil
		case p.Refusal != nil:
			return fmt.Errorf("cannot simulate the runs again: %w", p.Refusal)
		}
		return fmt.Errorf("%s holds a point that its spec no longer gives; code was edited, or an input file is now "+
			"read differently", dir)
	})
}
