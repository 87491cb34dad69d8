package execute

import (
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// checkThresholds refuses a folder whose runs are of another search. The ids of the points would show that too, but
// not what has changed.
func (r *Runner) checkThresholds(t *target) error {
	now := r.Plan.Schema().Manifest
	switch {
	case t.old == nil:
		return nil
	case now.HasThreshold() && !t.old.HasThreshold():
		return r.refuse("its runs have no columns for a threshold; take that out of the spec")
	case !now.HasThreshold() && t.old.HasThreshold():
		return r.refuse("its runs search for a threshold, which the spec no longer has; put that back")
	}
	for _, before := range t.old.Studies {
		i := slices.IndexFunc(now.Studies, func(s output.Study) bool { return s.Name == before.Name })
		old := describeSearch(before.Threshold)
		if i >= 0 && old != describeSearch(now.Studies[i].Threshold) && r.hasStrayRun(t) {
			return r.refuse("it holds study %s with %s; put that back, give the new search another study's name",
				before.Name, old)
		}
	}
	return nil
}

// hasStrayRun reports whether the folder has a run of a point that the plan lacks.
func (r *Runner) hasStrayRun(t *target) bool {
	for spans := range t.inventory.Points() {
		if r.Plan.IndexOf(spans[0].Point) < 0 {
			return true
		}
	}
	return false
}

func describeSearch(s *output.Threshold) string {
	if s == nil {
		return "no threshold"
	}
	return fmt.Sprintf("threshold: {param: %s, from: %s, to: %s, holds: %s, tolerance: %s, steps: %d}", s.Param,
		model.FormatNumber(s.From), model.FormatNumber(s.To), s.Holds, model.FormatNumber(s.Tolerance), s.Steps)
}
