package execute

import (
	"context"
	"iter"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A pool simulates blocks of runs on several goroutines, and hands their rows to one writer:
//
//	blocks ─► cut to 20 ms ─► workers ─► deliveries ─► recorder ─► parts
//
// Blocks are cut to about blockTime, so that a worker holds few finished rows and all workers end together.
const (
	blockTime    = 20 * time.Millisecond
	maxBlockRuns = 4096
)

type pool struct {
	plan    *plan.Plan
	workers int
	// failed is called as soon as a run fails, while other workers may still be busy.
	failed func(error)
	// pace is the ratio of the real time of the latest block to the model's guess, as the bits of a float64.
	pace   atomic.Uint64
	spares sync.Pool
}

// run returns when all blocks are delivered, a run fails, or ctx ends. In every case it delivers the runs that
// finished.
func (p *pool) run(ctx context.Context, blocks iter.Seq[Block], deliver func(*delivery)) error {
	group, ctx := errgroup.WithContext(ctx)
	queue := make(chan Block, p.workers)
	p.pace.Store(math.Float64bits(1))
	p.spares.New = func() any { return new(delivery) }
	group.Go(func() error {
		defer close(queue)
		for b := range p.cut(blocks) {
			select {
			case queue <- b:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	for range p.workers {
		group.Go(func() error { return p.work(ctx, queue, deliver) })
	}
	return group.Wait()
}

func (p *pool) work(ctx context.Context, queue <-chan Block, deliver func(*delivery)) error {
	w := Worker{Plan: p.plan}
	for b := range queue {
		d := p.spares.Get().(*delivery)
		began := time.Now()
		err := w.simulate(ctx, b, d)
		p.pace.Store(math.Float64bits(time.Since(began).Seconds() / b.Seconds(p.plan)))
		deliver(d)
		if err != nil {
			p.failed(err)
			return err
		}
	}
	return nil
}

// cut divides blocks into pieces of about blockTime.
func (p *pool) cut(blocks iter.Seq[Block]) iter.Seq[Block] {
	return func(yield func(Block) bool) {
		for rest := range blocks {
			// The model's guess may be far off for a new point, so its pieces start small and then grow.
			for most := int64(8); rest.Reps > 0; most = min(4*most, maxBlockRuns/int64(len(rest.Points()))) {
				piece := rest
				piece.Reps = 1
				fit := blockTime.Seconds() / (piece.Seconds(p.plan) * math.Float64frombits(p.pace.Load()))
				piece.Reps = max(1, int64(min(fit, float64(min(most, rest.Reps)))))
				rest.FirstRep += piece.Reps
				rest.Reps -= piece.Reps
				if fit > 0.1 {
					if !yield(piece) {
						return
					}
					continue
				}
				// These runs are so long that it is better to give each its own worker than to share their
				// workload.
				for _, index := range piece.Points() {
					if !yield(NewBlock(int(index), piece.FirstRep, 1)) {
						return
					}
				}
			}
		}
	}
}
