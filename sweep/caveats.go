package sweep

import "context"

// Caveats returns notes on what a table of means would hide: the searches that were capped, failed at once or were not
// monotone, and the runs with a [Metric].TroubleIfTrue.
func (r *Results) Caveats(ctx context.Context) ([]string, error) { return r.folder.Caveats(ctx) }
