package experiments

import (
	"cmp"
	"context"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

var jobColumns = []output.Column{
	{Name: "name", Type: output.Text}, {Name: "task", Type: output.Int}, {Name: "job", Type: output.Int},
	{Name: "arrival_ms", Type: output.Float}, {Name: "release_ms", Type: output.Float},
	{Name: "deadline_ms", Type: output.Float}, {Name: "start_ms", Type: output.Float},
	{Name: "finish_ms", Type: output.Float}, {Name: "response_ms", Type: output.Float},
	{Name: "work_ms", Type: output.Float}, {Name: "core", Type: output.Int},
	{Name: "missed", Type: output.Bool}, {Name: "aborted", Type: output.Bool},
}

// jobsPerBatch is how many rows are handed on at once. The jobs of one run may be far more than memory holds.
const jobsPerBatch = 1 << 10

// JobsDetail describes the table that has a row for each job that a folder's runs have released.
func (m *Model) JobsDetail() sweep.Detail {
	return sweep.Detail{
		Model: m, Columns: jobColumns,
		NewInspector: func(first *sweep.Replay) sweep.Inspector {
			return &jobInspector{inspector: m.newInspector(first, jobColumns)}
		},
	}
}

// A jobInspector performs each run twice. A trace can take a run to a loop that rounds differently, so the first
// time, which must give the stored bits, it has none. The second time, the trace tells of the jobs.
type jobInspector struct {
	inspector
	log    jobLog
	totals jobTotals
	// unused takes the metrics of the traced run.
	unused []float64
}

func (in *jobInspector) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) error {
	in.unused = append(in.unused[:0], values...)
	return in.simulator.Run(ctx, p, seed, values)
}

func (in *jobInspector) Rows(ctx context.Context, run *sweep.Replay, yield func(*output.Batch) error) (string, error) {
	if !in.outcome.Simulated {
		return "a run with horizon_ms 0 only applies its test, so it has no jobs and no rows", nil
	}
	untraced := in.outcome.Result
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	in.rows.Reset()
	in.totals = jobTotals{}
	in.log.begin(&in.workload, func(j *job) {
		in.add(j)
		if in.rows.Rows() < jobsPerBatch {
			return
		}
		if ctx.Err() == nil {
			if err := yield(in.rows); err != nil {
				cancel(err)
			}
		}
		in.rows.Reset()
	})
	if err := in.trace(ctx, run, in.log.take); err != nil {
		return "", cmp.Or(context.Cause(ctx), err)
	}
	in.log.end()
	if err := context.Cause(ctx); err != nil {
		return "", err
	}
	return in.totals.noteOn(&untraced, in.workload.Horizon.Ms()), yield(in.rows)
}

func (in *jobInspector) trace(ctx context.Context, run *sweep.Replay, visit func(engine.Event)) error {
	in.engine.Trace = visit
	defer func() { in.engine.Trace = nil }()
	return in.simulator.Run(ctx, run.Point(), run.Seed(), in.unused)
}

// add adds the row of a job, and counts it in the totals.
func (in *jobInspector) add(j *job) {
	arrivalMs, deadline := j.arrival.Ms(), j.arrival+in.workload.Tasks[j.task].RelativeDeadline()
	responseMs := j.finishMs - arrivalMs
	in.addRow(j.task, float64(j.task), float64(j.number), arrivalMs, j.release.Ms(), deadline.Ms(),
		j.startMs, j.finishMs, responseMs, j.workMs, numberIf(j.hasStarted(), float64(j.core)).Number,
		oneIf(j.missed), oneIf(j.aborted))
	in.totals.released++
	if j.missed {
		in.totals.missed++
	}
	if j.hasFinished() {
		in.totals.completed++
		in.totals.sumResponseMs += responseMs
		in.totals.maxResponseMs = max(in.totals.maxResponseMs, responseMs)
	}
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
