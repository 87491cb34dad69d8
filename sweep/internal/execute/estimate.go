package execute

import (
	"context"
	"time"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// Estimate returns a rough forecast for all runs of a scope. It scales the model's guesses by timing some runs, for a
// fifth of a second at most. isTimed is false if none has ended in that time.
func Estimate(ctx context.Context, scope Scope) (cpuSeconds float64, diskBytes int64, isTimed bool) {
	p := scope.Plan
	for _, study := range scope.Studies {
		for _, entry := range p.Entries[study.First:study.End] {
			cpuSeconds += float64(float64(entry.Seconds) * float64(study.Reps))
		}
	}
	// Floats hardly compress, while the columns of parameters take almost no space.
	bytesPerRun := int64(2)
	for _, m := range p.Metrics {
		bytesPerRun += [...]int64{model.Float: 7, model.Int: 2, model.Bool: 0}[m.Type]
	}
	pace, isTimed := measurePace(ctx, scope)
	return cpuSeconds * pace, scope.Runs()*bytesPerRun + int64(scope.Points())*(2*bytesPerRun+80), isTimed
}

type timing struct{ measured, guessed float64 }

// measurePace times some runs, and returns the ratio of their real time to the model's guess.
func measurePace(ctx context.Context, scope Scope) (pace float64, isTimed bool) {
	ctx, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	timings := make(chan timing, 64)
	go timeRuns(ctx, scope, timings) // on its own goroutine, in case the model ignores its context
	sum := timing{1e-9, 1e-9}
	for open := true; open; {
		var t timing
		select {
		case t, open = <-timings:
			isTimed = isTimed || open
			sum = timing{sum.measured + t.measured, sum.guessed + t.guessed}
		case <-ctx.Done():
			open = false
		}
	}
	return sum.measured / sum.guessed, isTimed
}

func timeRuns(ctx context.Context, scope Scope, timings chan<- timing) {
	defer close(timings)
	p := scope.Plan
	w := Worker{Plan: p}
	count := cap(timings) + 1
	for i := range count {
		index := scope.indexAt(i * scope.Points() / count)
		began := time.Now()
		if w.simulate(ctx, NewBlock(index, int64(i), 1)) != nil {
			return
		}
		if i > 0 { // the first run only warms up
			timings <- timing{time.Since(began).Seconds(), float64(p.Entries[index].Seconds)}
		}
	}
}
