package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// replay performs a run, and passes each event to visit. If visit returns an error, the run stops with that error.
func (m *Model) replay(ctx context.Context, run *sweep.Replay, visit func(engine.Event, []taskset.Task) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s := m.simulatorFor(run)
	s.engine.Trace = func(e engine.Event) {
		if ctx.Err() != nil {
			return
		}
		if err := visit(e, s.workload.Tasks); err != nil {
			cancel(err)
		}
	}
	_, err := run.Run(ctx, s)
	return cmp.Or(context.Cause(ctx), err)
}

// WriteTasks saves the task set of a run as CSV.
func (m *Model) WriteTasks(run *sweep.Replay, path string) error {
	run, err := run.Settled(context.Background())
	if err != nil {
		return err
	}
	return output.WriteFile(path, func(w io.Writer) error { return taskset.WriteCSV(w, tasksOf(run)) })
}

func tasksOf(run *sweep.Replay) []taskset.Task {
	return new(workload.Maker).Make(run.Point(), run.Seed()).Tasks
}

func isJSON(path string) bool { return strings.EqualFold(filepath.Ext(path), ".json") }

// CheckTraceName returns an error unless [Model.WriteTrace] knows a file name's ending.
func CheckTraceName(path string) error {
	if !isJSON(path) && output.CheckTableName(path) != nil {
		return errors.New(path + ": the name must end in .parquet, .arrow, .csv or .json")
	}
	return nil
}

var traceColumns = []output.Column{
	{Name: "kind", Type: output.Text, Repeats: true},
	{Name: "start_ms", Type: output.Float}, {Name: "end_ms", Type: output.Float}, {Name: "core", Type: output.Int},
	{Name: "task", Type: output.Int}, {Name: "task_name", Type: output.Text, Repeats: true},
	{Name: "job", Type: output.Int}, {Name: "from_core", Type: output.Int},
	{Name: "speed", Type: output.Float}, {Name: "energy_mj", Type: output.Float},
	{Name: "arrival_ms", Type: output.Float}, {Name: "deadline_ms", Type: output.Float},
	{Name: "response_ms", Type: output.Float}, {Name: "state", Type: output.Text, Repeats: true},
	{Name: "temperature_c", Type: output.Float},
}

// WriteTrace saves the events of a run. If the path ends in .json, it writes the Trace Event Format for Perfetto.
// Otherwise it writes a table with a row for each event.
func (m *Model) WriteTrace(ctx context.Context, run *sweep.Replay, path string) error {
	run, err := run.Settled(ctx)
	if err != nil {
		return err
	}
	if isJSON(path) {
		return output.WriteFile(path, func(w io.Writer) error { return m.writeTraceEvents(ctx, run, w) })
	}
	return output.Table{Columns: traceColumns, Batches: func(yield func(*output.Batch) error) error {
		batch := output.NewBatch(traceColumns)
		err := m.replay(ctx, run, func(e engine.Event, tasks []taskset.Task) error {
			for i, cell := range []output.Cell{
				{Text: string(e.Kind)}, {Number: e.StartMs}, {Number: e.EndMs}, {Number: float64(e.Core)},
				numberIf(e.Task >= 0, float64(e.Task)), {Text: param.TaskName(tasks, e.Task)},
				numberIf(e.Job >= 0, float64(e.Job)), numberIf(e.FromCore >= 0, float64(e.FromCore)),
				numberIf(e.Speed > 0, e.Speed), {Number: e.EnergyMJ},
				numberIf(e.Task >= 0, e.ArrivalMs), numberIf(e.Task >= 0, e.DeadlineMs),
				numberIf(e.Kind == engine.EventFinish, e.EndMs-e.ArrivalMs), {Text: e.State},
				numberIf(e.Kind == engine.EventTemperature, e.TemperatureC),
			} {
				batch.Append(i, cell, 1)
			}
			// A trace may be far larger than memory, so it is handed on a batch at a time.
			if batch.Rows() < 1<<16 {
				return nil
			}
			defer batch.Reset()
			return yield(batch)
		})
		if err != nil {
			return err
		}
		return yield(batch)
	}}.Save(path)
}

func coreName(core int) string { return fmt.Sprintf("core %d", core) }
