package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/query"
)

// A Failure is a run that failed. See [query.Failure] for its fields.
type Failure query.Failure

// Failures returns the runs that have failed and have no row, sorted by point and rep.
func (r *Results) Failures(ctx context.Context) ([]Failure, error) {
	found, err := r.folder.Failures(ctx)
	failures := make([]Failure, len(found))
	for i, f := range found {
		failures[i] = Failure(f)
	}
	return failures, err
}

// A FailureGroup describes the failed runs that have one cause.
type FailureGroup struct {
	// Runs and Points count the group's runs, and their points.
	Runs, Points int
	// Shared says what sets the runs apart from the rest of the sweep, such as "load=0.9" or "rep 3".
	Shared []string
	// First is the first of the runs. It has their cause.
	First Failure
}

// FailureGroups returns a group for each cause, the largest first.
func (r *Results) FailureGroups(ctx context.Context) (groups []FailureGroup, err error) {
	found, err := r.folder.GroupFailures(ctx)
	for _, g := range found {
		groups = append(groups, FailureGroup{len(g.Runs), g.Points, g.Shared, Failure(g.Runs[0])})
	}
	return groups, err
}
