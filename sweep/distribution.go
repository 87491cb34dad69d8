package sweep

import (
	"cmp"
	"context"

	"github.com/rtsweep/rtsweep/output"
)

// Distributions returns the empirical distribution of a measure over the runs of each row of the table that
// [Results.Tabulate] gives for the same over. The measure is a metric, a derived metric, or either with _ratio. Runs
// in which it is null are left out.
//
// A row of up to 1,000 runs has a step at each of its values. A row of more has at most 2,001 steps, among them its
// least and its greatest value. Each of those is exact, and the steps that are left out between two of them hold less
// than a thousandth of the runs. The runs are read a few times, in memory that does not grow with their number.
func (r *Results) Distributions(ctx context.Context, measure, over string) ([][]output.Step, error) {
	if err := cmp.Or(r.Sound(), r.folder.NeedWholePoints()); err != nil {
		return nil, err
	}
	return r.folder.Distributions(ctx, measure, over)
}
