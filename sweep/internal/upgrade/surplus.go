package upgrade

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// dropSurplus removes from the stage the copied reps that only outdated rows called for.
//
// Say that a wrong policy's ratio scattered widely, so that a precision asked for 320 reps of it and of its
// baseline. The corrected policy needs 80. The baseline's other 240 runs are sound, but a fresh sweep would not
// have them, and the baseline's means would differ from that sweep's.
func (u *upgrade) dropSurplus(ctx context.Context, staged *stored.Inventory, now *stored.Targets) error {
	before, err := stored.FindTargets(ctx, &u.original.Source)
	if err != nil || len(before.Reps) == 0 {
		return err
	}
	kept := &stored.Inventory{Folder: staged.Folder, Parts: staged.Parts}
	isCut := map[string]bool{}
	for spans := range staged.Points() {
		id := spans[0].Point
		end := spans[len(spans)-1].EndRep()
		// Reps beyond the old target come from a narrower precision that the user once asked for, and they stay.
		if end <= before.Reps[id] {
			end = max(u.plan.StudyOf(u.plan.IndexOf(id)).Reps, now.Reps[id])
		}
		for _, span := range stored.From(spans, end) {
			isCut[staged.Parts[span.Part].Path] = true
		}
		kept.Spans = append(kept.Spans, staged.Clip(id, 0, end)...)
	}
	u.Surplus = staged.Runs() - kept.Runs()
	u.Copied -= u.Surplus
	return u.cutParts(ctx, kept, isCut)
}

// cutParts writes some parts of the stage again, with only the runs that are kept.
func (u *upgrade) cutParts(ctx context.Context, kept *stored.Inventory, isCut map[string]bool) error {
	stage := kept.Folder
	for _, e := range excerptsOf(kept) {
		if !isCut[e.part.Path] {
			continue
		}
		delete(isCut, e.part.Path)
		rows := output.Table{Columns: u.manifest.RunColumns(), Batches: func(yield func(*output.Batch) error) error {
			return e.read(ctx, func(b *output.Batch, _ []output.Span) error { return yield(b) })
		}}
		if err := stage.WritePart(&e.part, rows); err != nil {
			return err
		}
	}
	// The parts that are left have no run to keep.
	for path := range isCut {
		if err := stage.FS.Remove(path); err != nil {
			return err
		}
	}
	return nil
}
