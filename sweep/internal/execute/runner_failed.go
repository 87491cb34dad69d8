package execute

import (
	"context"
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// ErrFailedRuns is matched by the error of a sweep that has tried all its runs, though some of them have failed.
var ErrFailedRuns = errors.New("some runs have failed")

type failedRunsError struct{ failed, total int64 }

func (e failedRunsError) Error() string {
	return fmt.Sprintf("%d of %d runs have failed", e.failed, e.total)
}

func (failedRunsError) Unwrap() error { return ErrFailedRuns }

// Err returns an error that matches [ErrFailedRuns], or nil if no run has failed.
func (p Progress) Err() error {
	if p.Failed == 0 {
		return nil
	}
	return failedRunsError{p.Failed, p.Total}
}

// settled returns the runs that are not to be tried: those with a row, and those that have failed during this call.
// With SkipFailed, those that failed earlier are among them too.
func (r *Runner) settled(t *target) *stored.Inventory {
	return t.inventory.WithFailed(func(run output.Span) bool { return r.SkipFailed || r.failed[run] })
}

func (r *Runner) noteFailed(runs []output.Span) {
	if r.failed == nil {
		r.failed = map[output.Span]bool{}
	}
	for _, run := range runs {
		r.failed[run] = true
	}
}

// tidyFailures clears the records of the runs that have now succeeded, and of those that the spec no longer has. A
// shard leaves the latter alone, as the sweep may have been extended since the shard was submitted.
func (r *Runner) tidyFailures(ctx context.Context) error {
	now, err := stored.TakeInventory(ctx, r.Folder, stored.NoPart)
	if err != nil {
		return err
	}
	return stored.TidyFailures(ctx, now, func(run output.Span) bool {
		index := r.Plan.IndexOf(run.Point)
		return r.Shard.Count > 1 || index >= 0 && run.FirstRep < r.Plan.StudyOf(index).MostReps()
	})
}
