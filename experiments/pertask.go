package experiments

import (
	"context"
	"math"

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
	in := m.newPerTaskInspector(run)
	if _, err := run.Run(ctx, in); err != nil {
		return nil, err
	}
	in.listResults()
	return in.rows, nil
}

// PerTaskDetail describes the table that has the rows of [Model.PerTask] for every run of a folder.
func (m *Model) PerTaskDetail() sweep.Detail {
	return sweep.Detail{
		Model: m, Columns: perTaskColumns,
		NewInspector: func(first *sweep.Replay) sweep.Inspector { return m.newPerTaskInspector(first) },
	}
}

// A perTaskInspector measures response times in every run. That changes no other bit of a result.
type perTaskInspector struct{ inspector }

func (m *Model) newPerTaskInspector(run *sweep.Replay) *perTaskInspector {
	in := &perTaskInspector{m.newInspector(run, perTaskColumns)}
	in.alwaysTimed = true
	return in
}

func (in *perTaskInspector) Rows(_ context.Context, _ *sweep.Replay, yield func(*output.Batch) error) (string, error) {
	totals := in.listResults()
	return totals.noteOn(&in.outcome.Result, in.workload.Horizon.Ms()), yield(in.rows)
}

// listResults fills the rows from the last run.
func (in *perTaskInspector) listResults() (totals jobTotals) {
	in.rows.Reset()
	for task, t := range in.engine.TaskResults() {
		hasResponses, hasBound := t.JobsCompleted > 0, !math.IsInf(t.ResponseBoundMs, 1)
		in.addRow(task, float64(t.JobsReleased), float64(t.DeadlineMisses),
			numberIf(hasResponses, t.MeanResponseMs).Number, numberIf(hasResponses, t.MaxResponseMs).Number,
			numberIf(hasBound, t.ResponseBoundMs).Number)
		totals.released += t.JobsReleased
		totals.completed += t.JobsCompleted
		totals.missed += t.DeadlineMisses
		totals.sumResponseMs += float64(t.MeanResponseMs * float64(t.JobsCompleted))
		totals.maxResponseMs = max(totals.maxResponseMs, t.MaxResponseMs)
	}
	return totals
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
