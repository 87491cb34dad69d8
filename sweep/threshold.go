package sweep

import (
	"context"
	"math"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/threshold"
)

// Settled returns the run that a row describes. In a study with a threshold, a run is a search, and [Replay.Point] has
// a null for the searched parameter. Settled then performs the search, and returns the run at the last value that
// held, or at the first if that failed. Any other run is returned as it is.
func (r *Replay) Settled(ctx context.Context) (*Replay, error) {
	searching, canSearch := r.plan.Model.(*threshold.Model)
	if !canSearch || r.outcome != nil {
		return r, nil
	}
	if r.point.Study.Threshold == nil {
		return r.at(&r.point.Point, []float64{math.NaN(), math.NaN(), math.NaN()}), nil
	}
	// Another goroutine may be using the replay's own point.
	point := r.plan.Point(r.point.Index)
	probe, outcome, err := searching.Chosen(ctx, &point.Point, model.Occasion{Seed: r.Seed(), Rep: r.rep})
	if err != nil {
		return nil, point.Failure(r.rep, err)
	}
	return r.at(probe, outcome), nil
}

// at returns the replay of one probe of a search, which had some outcome.
func (r *Replay) at(probe *model.Point, outcome []float64) *Replay {
	point := *r.point
	point.Point = *probe
	return &Replay{plan: r.plan, point: &point, rep: r.rep, outcome: &outcome}
}

// settledBy is [Replay.Settled] for a run whose row is stored, so that no search is needed.
func (r *Replay) settledBy(stored func(metric string) float64) (*Replay, error) {
	if r.point.Study.Threshold == nil {
		return r.Settled(context.Background())
	}
	var outcome []float64
	for _, name := range threshold.MetricNames {
		outcome = append(outcome, stored(name))
	}
	probe, err := threshold.ProbeAt(&r.point.Point, outcome[0])
	if err != nil {
		return nil, err
	}
	return r.at(probe, outcome), nil
}

// A settledSimulator gives the row of a search from its chosen probe alone. So a simulator that traces sees only that.
type settledSimulator struct {
	Simulator
	run *Replay
}

func (s settledSimulator) Run(ctx context.Context, _ *model.Point, seed uint64, metrics []float64) error {
	first := len(metrics)
	if outcome := s.run.outcome; outcome != nil { // A run that is no search has none.
		first -= len(*outcome)
		copy(metrics[first:], *outcome)
	}
	return s.Simulator.Run(ctx, s.run.Point(), seed, metrics[:first])
}
