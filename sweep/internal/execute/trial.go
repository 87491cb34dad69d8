package execute

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// Trial performs the first run of a plan whose model is provisional, and returns the model that knows its metrics.
// A model that keeps going tries runs from all over the grid, until one succeeds. Their order is fixed, so all shards
// settle on the same metrics.
func Trial(ctx context.Context, p *plan.Plan, provisional model.Provisional) (model.Model, error) {
	how := provisional.Trial()
	runs := []Block{NewBlock(0, how.Rep, 1)}
	if how.KeepGoing && p.Runs() > 1 {
		runs = append(runs, shuffled(SpreadRuns(p, scoutedRuns, 0))...)
	}
	w := Worker{Plan: p, Tolerance: Tolerance{Retries: how.Retries}}
	var first error
	for _, run := range runs {
		err := w.simulate(ctx, run)
		if err == nil {
			return provisional.Settled(), nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		first = cmp.Or(first, err)
	}
	for _, note := range p.Notes {
		first = fmt.Errorf("%w\nnote: %s", first, note)
	}
	const purpose = "the spec has no outputs, so a trial run must show the metrics. Nothing was written, as"
	if len(runs) > 1 {
		return nil, fmt.Errorf("%s %d runs from all over the grid have failed. The first is %w",
			purpose, len(runs), first)
	}
	return nil, fmt.Errorf("%s it has failed (run --keep-going would try others): %w", purpose, first)
}

func shuffled(runs []Block) []Block {
	stream := rng.New(0)
	for i := range runs {
		other := stream.IntN(i + 1)
		runs[i], runs[other] = runs[other], runs[i]
	}
	return runs
}
