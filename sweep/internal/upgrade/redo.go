package upgrade

import (
	"context"
	"iter"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/build"
	"github.com/rtsweep/rtsweep/sweep/internal/execute"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// prepareRedo gives the copy today's plan of the original's spec, and that plan's manifest. It fails if the
// spec is now refused, or if this program would not give the runs that are to be copied.
func (u *upgrade) prepareRedo(ctx context.Context, m model.Model) (err error) {
	old := u.original.Manifest
	folder := u.original.Inventory.Folder
	if u.plan, err = planAfresh(ctx, m, folder, old, u.more); err != nil {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return usererr.Place(folder.Dir).Errorf("its runs cannot be simulated again, so nothing was written. "+
			"Its spec or an input is now refused:\n%s", execute.WithInputNames(err, folder, old))
	}
	if err := u.checkCopiedRuns(ctx); err != nil {
		return err
	}
	u.Outdated = u.outdated.Inventory().Runs()
	manifest := *u.plan.Schema().Manifest
	manifest.ToolVersion = old.ToolVersion
	if releases := old.Releases(); !slices.Contains(releases, build.ToolVersion()) {
		manifest.ToolVersions = append(releases, build.ToolVersion())
	} else {
		manifest.ToolVersions = old.ToolVersions
	}
	u.manifest = &manifest
	return nil
}

func planAfresh(ctx context.Context, m model.Model, folder output.Folder, old *output.Manifest,
	more []model.Extension) (*plan.Plan, error) {
	s, err := spec.Stored(m, folder, spec.Overrides{}, more...)
	if err != nil {
		return nil, err
	}
	// A stored note may describe the very misreading that was corrected, so all are dropped. The plan gives again
	// those that still hold.
	s.Notes = slices.DeleteFunc(s.Notes, func(note usererr.Note) bool { return note.At == "" })
	p, err := plan.New(ctx, s)
	if err != nil {
		return nil, err
	}
	return p, p.CheckVersions(old, true)
}

// checkCopiedRuns replays some of the runs that will be copied, as a run does before it adds to a folder. So an
// edited plug-in is caught here too.
func (u *upgrade) checkCopiedRuns(ctx context.Context) error {
	kept := u.outdated.Others()
	for _, span := range kept.Spans {
		if u.plan.IndexOf(span.Point) < 0 {
			return usererr.Place(kept.Parts[span.Part].Path).Errorf("it holds a point that the folder's spec " +
				"no longer gives, and no correction explains that; nothing was written")
		}
	}
	schema, err := u.plan.SchemaOf(u.original.Manifest.RunColumns())
	if err != nil {
		return err
	}
	guard := &execute.Guard{Schema: schema, Inventory: kept, Workers: u.options.Workers, Warn: u.options.Warn}
	if err := guard.Quick(ctx); err != nil {
		return err
	}
	return guard.Rest(ctx)
}

// redo adds to the stage the runs that take the place of the outdated ones. With a precision it goes round by
// round, as a run does, since the corrected rows may call for more reps or for fewer.
func (u *upgrade) redo(ctx context.Context, stage output.Folder) error {
	due, err := u.dueRuns(ctx)
	if err != nil {
		return err
	}
	schema := u.plan.Schema()
	firstRound := execute.NewSplit(u.plan, 1)
	for {
		staged, err := stored.TakeInventory(ctx, stage, stored.NoPart)
		if err != nil {
			return err
		}
		source := &stored.Source{Manifest: u.manifest, Inventory: staged, Points: schema.Table(ctx)}
		targets, err := stored.FindTargets(ctx, source)
		if err != nil {
			return err
		}
		blocks := due(firstRound.WithTargets(targets.Reps).Missing(0, staged))
		if u.options.LeaveMissing || execute.CountRuns(blocks) == 0 {
			return u.dropSurplus(ctx, staged, targets)
		}
		if err := u.simulate(ctx, staged, blocks); err != nil {
			return err
		}
	}
}

func (u *upgrade) simulate(ctx context.Context, staged *stored.Inventory, blocks iter.Seq[execute.Block]) error {
	if err := staged.Folder.MakeRunsDir(u.manifest); err != nil {
		return err
	}
	writer := execute.NewWriter(u.plan, u.manifest, staged, execute.Shard{Count: 1})
	total := u.Simulated + execute.CountRuns(blocks)
	job := execute.Job{
		Schema: u.plan.Schema(), Blocks: blocks, Writer: writer, Earlier: staged, Workers: u.options.Workers,
	}
	job.Progress = func(runs, _ int64) { u.options.Progress(u.Simulated+runs, total) }
	outcome, err := job.Run(ctx)
	u.Simulated += outcome.Runs
	return err
}
