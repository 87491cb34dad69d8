package sweep

import (
	"context"
	"time"
)

// An Estimate is a rough forecast for a whole plan.
type Estimate struct {
	CPUSeconds float64
	DiskBytes  int64
}

// Estimate scales the model's guesses by timing some runs, for a fifth of a second at most.
func (p *Plan) Estimate(ctx context.Context) Estimate {
	ctx, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	type timing struct{ measured, guessed float64 }
	timings := make(chan timing, 64)
	go func() { // apart, in case the model ignores its context
		defer close(timings)
		w, d := worker{plan: p}, new(delivery)
		for i := range cap(timings) + 1 {
			index := int32(int64(i) * int64(len(p.points)) / int64(cap(timings)+1))
			began := time.Now()
			if w.simulate(ctx, block{[maxBundle]int32{index}, 1, int64(i), 1}, d) != nil {
				return
			}
			if i > 0 { // the first warms up
				timings <- timing{time.Since(began).Seconds(), float64(p.points[index].seconds)}
			}
		}
	}()
	sum := timing{1e-9, 1e-9}
	for open := true; open; {
		var t timing
		select {
		case t, open = <-timings:
			sum = timing{sum.measured + t.measured, sum.guessed + t.guessed}
		case <-ctx.Done():
			open = false
		}
	}
	guessed := 0.0
	for _, point := range p.points {
		guessed += float64(float64(point.seconds) * float64(p.studies[point.study].reps))
	}
	// Floats hardly compress, and the parameters cost next to nothing.
	bytesPerRun := int64(2)
	for _, m := range p.metrics {
		bytesPerRun += [...]int64{Float: 7, Int: 2, Bool: 0}[m.Type]
	}
	return Estimate{guessed * sum.measured / sum.guessed, p.Runs()*bytesPerRun + p.Points()*(2*bytesPerRun+80)}
}
