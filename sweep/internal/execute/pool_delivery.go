package execute

import (
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A delivery is the results of some blocks. Once it is written, it goes back to the pool's spares, so a warm worker
// allocates nothing.
type delivery struct {
	chunks   []chunk
	failures []failedRun
	// metrics is the memory that the chunks share. Its length is the part that is in use.
	metrics []float64
}

func (d *delivery) reset() {
	d.chunks, d.failures, d.metrics = d.chunks[:0], d.failures[:0], d.metrics[:0]
}

// reserve returns room for some values. If the memory is used up, the earlier chunks keep theirs.
func (d *delivery) reserve(values int) []float64 {
	used := len(d.metrics)
	if used+values > cap(d.metrics) {
		d.metrics = make([]float64, 0, 2*(used+values))
		used = 0
	}
	d.metrics = d.metrics[:used+values]
	return d.metrics[used:]
}

// A chunk is the results of consecutive reps of one point.
type chunk struct {
	point    *plan.Point
	firstRep int64
	reps     int
	// metrics holds the values of one metric after another. Each metric has room for all the reps of the block, and
	// the chunk's first rep is at the place start in that room.
	metrics     []float64
	room, start int
	// costs has an entry for each rep if the simulator is a [model.Launcher].
	costs []model.Cost
}

// add takes the metrics of the chunk's next rep.
func (c *chunk) add(row []float64, declared []model.Metric) {
	for i, value := range row {
		c.metrics[i*c.room+c.start+c.reps] = declared[i].Type.AsStored(value)
	}
	c.reps++
}

// afterGap returns the empty chunk that goes on after the next rep has failed.
func (c *chunk) afterGap() chunk {
	passed := c.reps + 1
	return chunk{
		point: c.point, firstRep: c.firstRep + int64(passed), metrics: c.metrics, room: c.room, start: c.start + passed,
	}
}

// appendTo adds the chunk's rows to a batch of a schema's run columns.
func (c *chunk) appendTo(b *output.Batch, schema *plan.Schema) {
	columns := b.Numbers[schema.AppendRuns(b, c.point, c.firstRep, c.reps):]
	for i, metric := range schema.Metrics {
		columns[i] = append(columns[i], c.metrics[metric*c.room+c.start:][:c.reps]...)
	}
}
