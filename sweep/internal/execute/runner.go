package execute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/build"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Runner adds the runs of a scope to a folder. Its other fields are those of sweep.Options, with the defaults
// filled in.
type Runner struct {
	Scope
	Folder     output.Folder
	Shard      Shard
	Workers    int
	Checkpoint time.Duration
	Progress   func(Progress)
	Warn       func(message string)
	Tolerance
	SkipFailed bool

	// failed holds the runs that have failed since Run was called.
	failed map[output.Span]bool
	// sawFailures is true if the folder has had records of failures since then.
	sawFailures bool
}

// Progress counts the runs of one shard.
type Progress struct {
	Total int64
	// Found counts the runs that were in the folder already, and New those that this call has simulated.
	Found, New int64
	// Failed counts the runs that have failed, and that this call will not try again.
	Failed int64
}

// Two processes that store the same runs get a conflict, and the loser looks at the folder again. It gives up after
// maxFruitless conflicts in a row during which the folder has gained nothing.
const maxFruitless = 20

// Run simulates and stores the runs of the shard that the folder lacks.
func (r *Runner) Run(ctx context.Context) (Progress, error) {
	if err := r.Shard.Check(); err != nil {
		return Progress{}, err
	}
	progress, err := r.runRounds(ctx)
	if r.sawFailures {
		// The rows are stored by now, so a signal need not wait for this. The next run would do it too.
		err = cmp.Or(err, r.tidyFailures(ctx))
	}
	return progress, cmp.Or(err, progress.Err())
}

// runRounds looks at the folder and runs what it lacks, until that is nothing.
func (r *Runner) runRounds(ctx context.Context) (Progress, error) {
	firstRound := r.Split(r.Shard.Count)
	hasRounds := r.hasRounds()
	progress := Progress{Total: CountRuns(firstRound.Missing(r.Shard.Index, &stored.Inventory{}))}
	matters := firstRound.Touches(r.Shard.Index)
	if hasRounds {
		matters = stored.EveryPart // the size of a round depends on the rows of all shards
	}
	var mayStore func(context.Context) error
	for fruitless := 0; ; fruitless++ {
		t, err := r.inspect(ctx, matters)
		if err != nil {
			return progress, err
		}
		split, err := t.extend(ctx, firstRound)
		if err != nil {
			return progress, err
		}
		if hasRounds {
			progress.Total = CountRuns(split.Missing(r.Shard.Index, &stored.Inventory{}))
		}
		foundBefore := progress.Found
		due, adds := r.findDue(t, split, &progress)
		if progress.Found > foundBefore {
			fruitless = 0
		}
		if mayStore == nil {
			r.warnIfOutdated(t)
			r.warnIfUnchecked(t)
			if mayStore, err = r.replay(ctx, t, adds); err != nil {
				return progress, err
			}
		}
		if err := r.prepare(ctx, t, adds); err != nil {
			return progress, err
		}
		r.sawFailures = r.sawFailures || len(t.inventory.Failures.Parts) > 0
		if !adds {
			return progress, nil
		}
		err = r.simulate(ctx, t, due, r.newWriter(ctx, t, mayStore), &progress)
		if err == nil && hasRounds {
			fruitless = 0
			continue
		}
		// After a conflict the folder has some of this shard's runs, or soon will, so look again.
		if !errors.Is(err, output.ErrConflict) || fruitless == maxFruitless {
			return progress, err
		}
	}
}

// findDue returns the runs that the shard has yet to try, and whether there are any. It brings the counts of the
// found and the failed runs up to date.
func (r *Runner) findDue(t *target, split *Split, progress *Progress) (due iter.Seq[Block], adds bool) {
	missing := CountRuns(split.Missing(r.Shard.Index, t.inventory))
	if r.Shard.Count == 1 {
		// The folder may have more reps than a precision now asks for.
		progress.Total = r.storedRuns(t.inventory) + missing
	}
	progress.Found = progress.Total - missing - progress.New
	progress.Failed = 0
	settled := r.settled(t)
	due = split.Missing(r.Shard.Index, settled)
	if settled != t.inventory {
		progress.Failed = missing - CountRuns(due)
	}
	return due, missing > progress.Failed
}

// simulate runs one job, and adds what it has stored to the progress.
func (r *Runner) simulate(ctx context.Context, t *target, blocks iter.Seq[Block], writer *output.PartWriter,
	progress *Progress) error {
	job := Job{
		Schema: t.schema, Blocks: blocks, Writer: writer, Earlier: t.inventory,
		Workers: r.Workers, Checkpoint: r.Checkpoint, Tolerance: r.Tolerance,
	}
	job.Progress = func(runs, failed int64) {
		r.Progress(Progress{progress.Total, progress.Found, progress.New + runs, progress.Failed + failed})
	}
	outcome, err := job.Run(ctx)
	progress.New += outcome.Runs
	progress.Failed += int64(len(outcome.Failed))
	r.noteFailed(outcome.Failed)
	return r.withAdvice(err)
}

// extend adds to a split the reps that a precision asks for, given the folder's rows.
func (t *target) extend(ctx context.Context, split *Split) (*Split, error) {
	if !stored.HasPrecision(t.schema.Manifest) {
		return split, nil
	}
	source := &stored.Source{Manifest: t.schema.Manifest, Inventory: t.inventory, Points: t.schema.Table(ctx)}
	targets, err := stored.FindTargets(ctx, source)
	if err != nil {
		return nil, err
	}
	return split.WithTargets(targets.Reps), nil
}

// NewWriter returns a writer of new parts beside those of an inventory. Each part records the release, the build
// and the corrections that made it, which later runs need to decide what to replay.
func NewWriter(p *plan.Plan, m *output.Manifest, beside *stored.Inventory, shard Shard) *output.PartWriter {
	writer := beside.Folder.NewPartWriter(m, shard.Index, shard.Count, beside.Parts)
	writer.Tool = build.ToolVersion()
	writer.Program = build.Program() + p.ProgramBuild
	writer.Corrections = p.CorrectionNames()
	return writer
}

// newWriter returns a writer that checks, before it seals each part, that the part may still join the folder.
func (r *Runner) newWriter(ctx context.Context, t *target, mayStore func(context.Context) error) *output.PartWriter {
	writer := NewWriter(r.Plan, r.forPartNames(t.schema.Manifest), t.inventory, r.Shard)
	writer.BeforeSeal = func() error {
		if err := mayStore(ctx); err != nil {
			return err
		}
		// Another sweep may have claimed a new folder at the same moment.
		now, err := r.claim()
		if err == nil && now != nil && !output.SameColumns(now.RunColumns(), t.schema.Manifest.RunColumns()) {
			return output.ErrConflict
		}
		return err
	}
	return writer
}

// guard returns a guard that ignores the outdated runs. They differ for a known reason, and not because code was
// edited.
func (r *Runner) guard(t *target) *Guard {
	return &Guard{
		Schema: t.schema, Inventory: t.outdated.Others(), Workers: r.Workers, Warn: r.Warn, Tolerance: r.Tolerance,
	}
}

// replay checks that this program gives the stored rows, and returns a function to call before each part is stored.
// The quick check is made even if there is nothing to add. Otherwise a user who has edited a policy would be shown
// its old results.
func (r *Runner) replay(ctx context.Context, t *target, adds bool) (mayStore func(context.Context) error, err error) {
	guard := r.guard(t)
	err = guard.Quick(ctx)
	if err == nil && adds {
		if r.Shard.Count > 1 {
			return guard.Shared(ctx)
		}
		err = guard.Whole(ctx)
	}
	return func(context.Context) error { return nil }, err
}

// Missing returns how many runs each shard of the split would simulate. It writes nothing.
func (r *Runner) Missing(ctx context.Context) ([]int64, error) {
	if err := r.Shard.Check(); err != nil {
		return nil, err
	}
	t, err := r.inspect(ctx, stored.EveryPart)
	if err != nil {
		return nil, err
	}
	split, err := t.extend(ctx, r.Split(r.Shard.Count))
	if err != nil {
		return nil, err
	}
	missing := make([]int64, r.Shard.Count)
	settled := r.settled(t)
	for i := 0; i < len(missing) && ctx.Err() == nil; i++ {
		missing[i] = CountRuns(split.Missing(i, settled))
	}
	return missing, ctx.Err()
}

// Prepare takes the first three steps of a run, but leaves a long replay to the shards.
func (r *Runner) Prepare(ctx context.Context) error {
	t, err := r.inspect(ctx, stored.EveryPart)
	if err != nil {
		return err
	}
	r.warnIfOutdated(t)
	r.warnIfUnchecked(t)
	if err := r.guard(t).Quick(ctx); err != nil {
		return err
	}
	return r.prepare(ctx, t, false)
}

func (r *Runner) prepare(ctx context.Context, t *target, adds bool) error {
	if t.isFalseStart {
		if err := r.clearFalseStart(t); err != nil {
			return err
		}
	}
	for _, part := range t.inventory.Unsound {
		to, err := r.Folder.SetAside(part.Path)
		if err != nil {
			return err
		}
		r.Warn(fmt.Sprintf("%s; it was moved to %s, and its runs count as missing", part.Problem, to))
	}
	if r.Shard.Count > 1 && r.wasExtended(ctx, t) {
		r.Warn("the folder's spec is larger than this shard's, and stays; run that one to complete it")
		return nil
	}
	err := r.Folder.Prepare(t.manifest(adds), r.Plan.InputContents(), t.schema.Table(ctx))
	if err != nil || !t.outdated.Any() {
		return err
	}
	return r.Folder.ExpireReport(t.outdated.Description.Runs)
}

// manifest returns the plan's manifest, with a list of the releases that have added runs or are about to.
func (t *target) manifest(adds bool) *output.Manifest {
	m := *t.schema.Manifest
	var releases []string
	if t.old != nil {
		releases = t.old.Releases()
	}
	add := func(release string) {
		if release != "" && !slices.Contains(releases, release) {
			releases = append(releases, release)
		}
	}
	for _, part := range t.inventory.Parts {
		add(part.Tool)
	}
	if adds || releases == nil {
		add(build.ToolVersion())
	}
	m.Command = t.commandRecord()
	m.ToolVersion = releases[0]
	if len(releases) > 1 {
		m.ToolVersions = releases
	}
	return &m
}

// wasExtended reports whether the folder's own spec has all of the plan's runs and more. The sweep was then
// extended after this shard was submitted, and the shard must not put the older manifest back.
func (r *Runner) wasExtended(ctx context.Context, t *target) bool {
	if t.old == nil || t.old.Runs() <= r.Plan.Runs() {
		return false
	}
	larger, err := plan.FromFolder(ctx, r.Plan.Model, r.Folder)
	if err != nil || larger.Refusal != nil {
		return false
	}
	for index, entry := range r.Plan.Entries {
		if there := larger.IndexOf(entry.ID); there < 0 || larger.StudyOf(there).Reps < r.Plan.StudyOf(index).Reps {
			return false
		}
	}
	return true
}
