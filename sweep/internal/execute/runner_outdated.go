package execute

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// checkUnmixed finds the folder's outdated runs. If there are any, it refuses a plan that lacks runs which a
// correction concerns. It looks at the whole sweep, so that all shards of one job decide alike.
func (r *Runner) checkUnmixed(ctx context.Context, t *target) (err error) {
	source := &stored.Source{Manifest: t.schema.Manifest, Inventory: t.inventory, Points: r.tableOf(ctx, t.schema)}
	if t.outdated, err = findOutdatedFor(ctx, t.schema, source); err != nil || !t.outdated.Any() {
		return err
	}
	whole, err := t.extend(ctx, NewSplit(r.Plan, 1))
	if err != nil {
		return err
	}
	wouldMix := t.outdated.wouldMix(r.Plan)
	for block := range whole.Missing(0, t.inventory) {
		for _, index := range block.Points() {
			mixes, err := wouldMix(int(index))
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			if mixes {
				point := r.Plan.Point(int(index))
				return r.refuseToMix(t.outdated, fmt.Sprintf("the spec asks for more runs that a correction concerns, "+
					"such as those of study %s, point %s", point.Study.Name, point.Braced()))
			}
		}
	}
	return nil
}

// tableOf returns a plan's table of points. It is read from the folder if that has it, which is quicker.
func (r *Runner) tableOf(ctx context.Context, schema *plan.Schema) output.Table {
	made := schema.Table(ctx)
	return output.Table{Columns: made.Columns, Batches: func(yield func(*output.Batch) error) error {
		if stored, err := r.Folder.Plan(schema.Manifest, made.Columns); err == nil {
			return stored.Batches(yield)
		}
		return made.Batches(yield)
	}}
}

// explainUncovered returns the error for a stored point that the plan lacks. If a correction is the reason, the
// error tells the user to upgrade.
func (r *Runner) explainUncovered(ctx context.Context, t *target, stray output.PointID, explanation string) error {
	plain := r.refuse("%s", explanation)
	if t.old == nil {
		return plain
	}
	points, err := r.Folder.Plan(t.old, plan.TableColumns(t.old))
	if err != nil {
		return plain
	}
	source := &stored.Source{Manifest: t.old, Inventory: t.inventory, Points: points}
	found, err := FindOutdated(ctx, r.Plan.Model, source, Quick)
	if err != nil || len(found.Inventory().Of(stray)) == 0 {
		return plain
	}
	return r.refuseToMix(found, explanation)
}

func (r *Runner) refuseToMix(found *Outdated, why string) error {
	return refusef(r.Folder.Dir, "old runs and corrected ones must not mix in one folder, and %s\n%s",
		why, strings.Join(found.Description.Notice(), "\n"))
}

func (r *Runner) warnIfOutdated(t *target) {
	if t.outdated.Any() {
		r.Warn(t.outdated.Description.Warning(r.Folder.Dir))
	}
}
