package experiments

import (
	"context"
	"math"

	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

var perTaskColumns = []output.Column{
	{Name: "name", Type: output.Text}, {Name: "jobs", Type: output.Int}, {Name: "deadline_misses", Type: output.Int},
	{Name: "mean_response_ms", Type: output.Float}, {Name: "max_response_ms", Type: output.Float},
	{Name: "response_bound_ms", Type: output.Float},
}

// PerTask performs a run, and returns a row for each of its tasks. A task's response times are null if none of its
// jobs has finished. Its bound is null if the test finds none.
func (m *Model) PerTask(ctx context.Context, run *sweep.Replay) (*output.Batch, error) {
	s, err := m.runTimed(ctx, run)
	if err != nil {
		return nil, err
	}
	batch := output.NewBatch(perTaskColumns)
	for i, t := range s.engine.TaskResults() {
		for column, cell := range []output.Cell{
			{Text: param.TaskName(s.workload.Tasks, i)},
			{Number: float64(t.JobsReleased)}, {Number: float64(t.DeadlineMisses)},
			numberIf(t.JobsCompleted > 0, t.MeanResponseMs), numberIf(t.JobsCompleted > 0, t.MaxResponseMs),
			numberIf(!math.IsInf(t.ResponseBoundMs, 1), t.ResponseBoundMs),
		} {
			batch.Append(column, cell, 1)
		}
	}
	return batch, nil
}

// runTimed performs a run with its response times measured, and returns the simulator that holds the outcome.
func (m *Model) runTimed(ctx context.Context, run *sweep.Replay) (*simulator, error) {
	s := m.simulatorFor(run)
	s.alwaysTimed = true
	_, err := run.Run(ctx, s)
	return s, err
}

func numberIf(present bool, value float64) output.Cell {
	if !present {
		return output.Null()
	}
	return output.Cell{Number: value}
}
