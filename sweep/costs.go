package sweep

import (
	"cmp"
	"context"

	"github.com/rtsweep/rtsweep/output"
)

// RunsWithCosts is [Results.Runs] for the folder of a command, with each run's wall time, CPU time, peak memory and
// host as the last columns.
func (r *Results) RunsWithCosts(ctx context.Context) (output.Table, error) {
	table, err := r.folder.RunsWithCosts(ctx, r.metricNames())
	return table, cmp.Or(r.Sound(), err)
}

// KeptFiles returns the folder of the files that one run of a command has kept. The run is a rep of the one point
// that has the given "name=value" settings, in the named study or, if that is empty, in any.
func (r *Results) KeptFiles(ctx context.Context, study string, settings []string, rep int64) (string, error) {
	return r.folder.KeptFiles(ctx, study, settings, rep)
}
