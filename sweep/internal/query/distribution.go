package query

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// Distributions returns the steps of a measure's empirical distribution over the runs of each point. Unless over is
// empty, the points are pooled as by [Results.PoolOver].
func (r *Results) Distributions(ctx context.Context, measure, over string) ([][]output.Step, error) {
	reader, err := stored.NewReader(ctx, &r.Source, measure)
	if err != nil {
		return nil, err
	}
	points, groups, err := r.groupPoints(ctx, over)
	if err != nil {
		return nil, err
	}
	var distributions [][]output.Step
	for first, end := range chunksThatFit(len(groups), func(int) int64 { return stats.StepSearchBytes }) {
		searches := make([]*stats.StepSearch, end-first)
		for i := range searches {
			searches[i] = stats.NewStepSearch()
		}
		if err := finishSearches(ctx, &r.Source, reader, searches, points, groups[first:end]); err != nil {
			return nil, err
		}
		for _, search := range searches {
			values, atMost := search.Steps()
			steps := make([]output.Step, len(values))
			for i := range steps {
				steps[i] = output.Step{Value: values[i], Runs: atMost[i]}
			}
			distributions = append(distributions, steps)
		}
	}
	return distributions, nil
}

// groupPoints returns all points, and the indexes of those that share each row of a summary. It reads no run.
func (r *Results) groupPoints(ctx context.Context,
	over string) (points []stored.ListedPoint, groups [][]int, err error) {
	values := output.NewBatch(plan.TableColumns(r.Manifest)[plan.TableStudy:])
	err = r.EachBatch(ctx, func(table *output.Batch, batch []stored.ListedPoint) error {
		points = append(points, batch...)
		values.AppendBatch(&output.Batch{
			Columns: values.Columns, Numbers: table.Numbers[plan.TableStudy:], Texts: table.Texts[plan.TableStudy:],
		})
		return nil
	})
	if err != nil || over == "" {
		return points, slices.Collect(slices.Chunk(upTo(len(points)), 1)), err
	}
	pooled, err := PooledManifest(r.Manifest, over)
	if err != nil {
		return nil, nil, err
	}
	for _, study := range pooled.Studies {
		groups = append(groups, groupsOf(&study, values)...)
	}
	return points, groups, nil
}
