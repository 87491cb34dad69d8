package query_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

// flakySum is the model sum, with a number of runs that fail at each value of x.
type flakySum struct {
	sum
	failuresLeft *[3]atomic.Int64
}

func (m flakySum) NewSimulator() sweep.Simulator { return m }

func (m flakySum) Run(ctx context.Context, p *sweep.Point, seed uint64, metrics []float64) error {
	if m.failuresLeft[int(p.Float(sumX))].Add(-1) >= 0 {
		return errors.New("it broke")
	}
	return m.sum.Run(ctx, p, seed, metrics)
}

func TestEffectsSayWhatFailedRunsHaveDone(t *testing.T) {
	// Each value of x has two points, and so four runs.
	const spec = "reps: 2\nparams: {x: [0, 1, 2], y: [1, 3]}\nbaseline: {x: 0}"
	none := math.NaN()
	for _, c := range []struct {
		failures [3]int64
		measure  string
		// firstOfY is y's index. Its variance is 1, and that of x is 2/3, or 1/4 with only two values.
		firstOfY float64
		note     string
	}{
		{[3]int64{0, 1, 0}, "f", 0.6, "at 1 of 6 points some runs failed"},
		{[3]int64{0, 0, 4}, "f", 0.8, "2 of 6 points are left out, as they have only failed runs"},
		{[3]int64{0, 1, 4}, "f", none, "a matter of chance"},
		{[3]int64{4, 0, 0}, "f_ratio", none, "4 of the baseline's runs failed"},
		{[3]int64{4, 4, 4}, "f", none, "6 of 6 points are left out, as they have only failed runs"},
	} {
		model := flakySum{failuresLeft: new([3]atomic.Int64)}
		for x, runs := range c.failures {
			model.failuresLeft[x].Store(runs)
		}
		dir := t.TempDir()
		plan, err := sweep.Parse(t.Context(), model, "s.yaml", []byte(spec), sweep.Overrides{})
		must(t, err)
		if _, err := plan.Run(t.Context(), dir, sweep.Options{KeepGoing: true}); !errors.Is(err, sweep.ErrFailedRuns) {
			t.Fatalf("%v: the sweep ended with %v", c.failures, err)
		}
		results, err := sweep.Open(t.Context(), nil, dir)
		must(t, err)
		effects, notes, err := results.EffectsWithNotes(t.Context(), c.measure)
		must(t, err)
		if said := strings.Join(notes, "\n"); !strings.Contains(said, c.note) || strings.Contains(said, "not been run") {
			t.Errorf("%v: the notes are %q", c.failures, notes)
		}
		var firstOfY *float64
		for _, e := range effects {
			if e.Param == "y" {
				firstOfY = e.First
			}
		}
		if !isIndex(firstOfY, c.firstOfY) {
			t.Errorf("%v: y has the index %s, want %v", c.failures, show(firstOfY), c.firstOfY)
		}
	}
}
