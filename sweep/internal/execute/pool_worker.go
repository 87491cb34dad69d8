package execute

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A chunk is the results of consecutive reps of one point.
type chunk struct {
	point    *plan.Point
	firstRep int64
	reps     int
	// metrics holds the values of one metric after another. Each metric has room for all the reps of the block.
	metrics []float64
}

// appendTo adds the chunk's rows to a batch of a schema's run columns.
func (c *chunk) appendTo(b *output.Batch, schema *plan.Schema) {
	room := len(c.metrics) / len(schema.Plan.Metrics)
	columns := b.Numbers[schema.AppendRuns(b, c.point, c.firstRep, c.reps):]
	for i, metric := range schema.Metrics {
		columns[i] = append(columns[i], c.metrics[metric*room:][:c.reps]...)
	}
}

// A delivery is the results of a block. Once it is written, it goes back to the pool's spares, so a warm worker
// allocates nothing.
type delivery struct {
	chunks  []chunk
	metrics []float64
}

// A Worker simulates blocks on one simulator. It keeps its latest points, since the next block usually has the same
// ones.
type Worker struct {
	Plan *plan.Plan
	// Simulator is made when it is first needed.
	Simulator model.Simulator

	row    []float64
	recent [MaxBundle]*plan.Point
	own    delivery
}

// Rows simulates a block, and adds its rows to a batch of a schema's run columns.
func (w *Worker) Rows(ctx context.Context, b Block, schema *plan.Schema, into *output.Batch) error {
	if err := w.simulate(ctx, b, &w.own); err != nil {
		return err
	}
	for _, c := range w.own.chunks {
		c.appendTo(into, schema)
	}
	return nil
}

// Point returns a resolved point.
func (w *Worker) Point(index int) *plan.Point {
	recent := &w.recent[index%MaxBundle]
	if *recent == nil || (*recent).Index != index {
		*recent = w.Plan.Point(index)
	}
	return *recent
}

// prepare gives a delivery an empty chunk for each point of a block.
func (w *Worker) prepare(b Block, d *delivery) {
	each := int(b.Reps) * len(w.Plan.Metrics)
	if need := len(b.Points()) * each; cap(d.metrics) < need {
		d.metrics = make([]float64, 2*need)
	}
	if w.row == nil {
		w.row = make([]float64, len(w.Plan.Metrics))
	}
	d.chunks = d.chunks[:0]
	for k, index := range b.Points() {
		metrics := d.metrics[k*each:][:each]
		d.chunks = append(d.chunks, chunk{point: w.Point(int(index)), firstRep: b.FirstRep, metrics: metrics})
	}
}

// simulate runs a block, and puts the results into a delivery. After an error, that holds the runs that finished.
// All points of a rep run one after the other, so that the simulator can keep their common workload.
func (w *Worker) simulate(ctx context.Context, b Block, d *delivery) (err error) {
	w.prepare(b, d)
	c := &d.chunks[0]
	rep := b.FirstRep
	defer func() {
		if cause := recover(); cause != nil {
			failure := c.point.Failure(rep, fmt.Errorf("the model panicked: %v", cause))
			err = fmt.Errorf("%w\n\n%s", failure, debug.Stack())
		}
	}()
	if w.Simulator == nil {
		w.Simulator = w.Plan.Model.NewSimulator()
	}
	w.announce(b, d)
	for ; rep < b.FirstRep+b.Reps; rep++ {
		seed := c.point.Seed(rep)
		for k := range d.chunks {
			c = &d.chunks[k]
			clear(w.row)
			if err = ctx.Err(); err == nil {
				err = w.Simulator.Run(ctx, &c.point.Point, seed, w.row)
			}
			if err != nil && ctx.Err() != nil {
				return ctx.Err()
			}
			if err != nil {
				return c.point.Failure(rep, err)
			}
			for i, value := range w.row {
				c.metrics[i*int(b.Reps)+c.reps] = asStored(w.Plan.Metrics[i].Type, value)
			}
			c.reps++
		}
	}
	return nil
}

// announce tells a simulator which runs are coming, if it has a use for that. See sweep.Lookahead.
func (w *Worker) announce(b Block, d *delivery) {
	ahead, looksAhead := w.Simulator.(interface{ Expect(*model.Point, uint64) })
	for rep := b.FirstRep; looksAhead && rep < b.FirstRep+b.Reps; rep++ {
		for k := range d.chunks {
			ahead.Expect(&d.chunks[k].point.Point, d.chunks[0].point.Seed(rep))
		}
	}
}

// asStored returns a metric's value as its column holds it. A value that is not finite becomes null.
func asStored(t model.Type, number float64) float64 {
	switch {
	case !(math.Abs(number) <= math.MaxFloat64):
		return math.NaN()
	case t == model.Int:
		return float64(int64(number))
	case t == model.Bool && number != 0:
		return 1
	case t == model.Bool:
		return 0
	}
	return number
}
