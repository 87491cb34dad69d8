package sweep

import (
	"context"
	"fmt"
	"iter"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/output"
)

// A worker hands over its rows about this often, so that little waits in it and
// all workers end together.
const (
	blockTime    = 20 * time.Millisecond
	maxBlockRuns = 4096
)

// A chunk is the results of consecutive reps of one point.
type chunk struct {
	index    int32
	point    *Point
	firstRep int64
	reps     int
	// metrics holds one column after another, each with room for the whole block.
	metrics []float64
}

// A delivery is the results of a block. The writer returns it to the pool's spares.
type delivery struct {
	chunks  []chunk
	metrics []float64
}

// A pool simulates blocks on several goroutines.
type pool struct {
	plan    *Plan
	workers int
	// failed is told of a failure at once, while other workers may still be busy.
	failed func(error)
	// pace holds the bits of the measured time of a run over the model's guess.
	pace   atomic.Uint64
	spares sync.Pool
}

// run returns once all blocks are delivered, or a run fails, or ctx ends. Runs
// that finished are delivered in every case.
func (p *pool) run(ctx context.Context, blocks iter.Seq[block], deliver func(*delivery)) error {
	group, ctx := errgroup.WithContext(ctx)
	queue := make(chan block, p.workers)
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
		group.Go(func() error {
			w := worker{plan: p.plan}
			for b := range queue {
				d := p.spares.Get().(*delivery)
				began := time.Now()
				err := w.simulate(ctx, b, d)
				p.pace.Store(math.Float64bits(time.Since(began).Seconds() / p.seconds(b)))
				if deliver(d); err != nil {
					p.failed(err)
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func (p *pool) seconds(b block) (seconds float64) {
	for _, index := range b.points[:b.size] {
		seconds += float64(p.plan.points[index].seconds)
	}
	return seconds * float64(b.reps)
}

// cut divides blocks into pieces of about blockTime.
func (p *pool) cut(blocks iter.Seq[block]) iter.Seq[block] {
	return func(yield func(block) bool) {
		for rest := range blocks {
			// The guess may be wrong for a new point, so its pieces start small.
			for most := int64(8); rest.reps > 0; most = min(4*most, maxBlockRuns/int64(rest.size)) {
				piece := rest
				piece.reps = 1
				fit := blockTime.Seconds() / (p.seconds(piece) * math.Float64frombits(p.pace.Load()))
				piece.reps = max(1, int64(min(fit, float64(min(most, rest.reps)))))
				rest.firstRep, rest.reps = rest.firstRep+piece.reps, rest.reps-piece.reps
				if fit > 0.1 {
					if !yield(piece) {
						return
					}
					continue
				}
				// Runs this long gain more from a worker each than from a shared workload.
				for _, index := range piece.points[:piece.size] {
					if !yield(block{[maxBundle]int32{index}, 1, piece.firstRep, 1}) {
						return
					}
				}
			}
		}
	}
}

// A worker has one simulator, and remembers its latest points.
type worker struct {
	plan      *Plan
	simulator Simulator
	row       []float64
	recent    [maxBundle]struct {
		index int32
		point *Point
	}
}

func (w *worker) point(index int32) *Point {
	recent := &w.recent[index%maxBundle]
	if recent.point == nil || recent.index != index {
		recent.index, recent.point = index, w.plan.point(int(index))
	}
	return recent.point
}

// simulate fills a delivery with as much of a block as it gets through.
func (w *worker) simulate(ctx context.Context, b block, d *delivery) (err error) {
	width := len(w.plan.metrics)
	each := int(b.reps) * width
	if cap(d.metrics) < b.size*each {
		d.metrics = make([]float64, 2*b.size*each)
	}
	if w.row == nil {
		w.row = make([]float64, width)
	}
	d.chunks = d.chunks[:0]
	for k, index := range b.points[:b.size] {
		d.chunks = append(d.chunks, chunk{index, w.point(index), b.firstRep, 0, d.metrics[k*each:][:each]})
	}
	c, rep := &d.chunks[0], b.firstRep
	defer func() {
		if cause := recover(); cause != nil {
			err = w.failure(c, rep, fmt.Errorf("the model panicked: %v", cause), "\n\n"+string(debug.Stack()))
		}
	}()
	if w.simulator == nil {
		w.simulator = w.plan.model.NewSimulator()
	}
	workload := w.plan.points[c.index].workload
	for ; rep < b.firstRep+b.reps; rep++ {
		seed := c.point.study.seedFor(workload, rep)
		for k := range d.chunks {
			c = &d.chunks[k]
			clear(w.row)
			if err = ctx.Err(); err == nil {
				err = w.simulator.Run(ctx, c.point, seed, w.row)
			}
			if err != nil && ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				return w.failure(c, rep, err, "")
			}
			for i, value := range w.row {
				c.metrics[i*int(b.reps)+c.reps] = w.plan.metrics[i].Type.stored(value)
			}
			c.reps++
		}
	}
	return nil
}

func (w *worker) failure(c *chunk, rep int64, cause error, details string) error {
	return fmt.Errorf("study %s, point {%s}, rep %d: %w\nto replay it: %s%s",
		c.point.study.name, c.point, rep, cause, (&Replay{w.plan, c.index, rep}).Command(), details)
}

// stored returns a metric as its column holds it: finite, or null.
func (t Type) stored(number float64) float64 {
	switch {
	case !(math.Abs(number) <= math.MaxFloat64):
		return math.NaN()
	case t == Int:
		return float64(int64(number))
	case t == Bool && number != 0:
		return 1
	case t == Bool:
		return 0
	}
	return number
}

// appendTo adds the chunk's rows to a batch of run columns.
func (c *chunk) appendTo(b *output.Batch) {
	columns := b.Numbers[c.point.appendRuns(b, c.firstRep, c.reps):]
	for i := range columns {
		columns[i] = append(columns[i], c.metrics[i*len(c.metrics)/len(columns):][:c.reps]...)
	}
}
