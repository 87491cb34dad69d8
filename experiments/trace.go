package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// replay performs a run, and gives each event to visit until that returns an error.
func (m *Model) replay(ctx context.Context, run *sweep.Replay, visit func(engine.Event, []taskset.Task) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	s := m.newSimulator()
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
	tasks := new(workload.Maker).Make(run.Point(), run.Seed()).Tasks
	return output.WriteFile(path, func(w io.Writer) error { return taskset.WriteCSV(w, tasks) })
}

func taskName(tasks []taskset.Task, index int) string {
	if index < 0 {
		return ""
	}
	return cmp.Or(tasks[index].Name, fmt.Sprintf("T%d", index+1))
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
	{Name: "kind", Type: output.Text, Repeats: true}, {Name: "start_ms", Type: output.Float}, {Name: "end_ms", Type: output.Float},
	{Name: "core", Type: output.Int}, {Name: "task", Type: output.Int}, {Name: "task_name", Type: output.Text, Repeats: true},
	{Name: "job", Type: output.Int}, {Name: "from_core", Type: output.Int}, {Name: "speed", Type: output.Float}, {Name: "energy_mj", Type: output.Float},
}

// WriteTrace saves the events of a run: as Trace Event JSON for Perfetto if the
// path ends in .json, and otherwise as a table.
func (m *Model) WriteTrace(ctx context.Context, run *sweep.Replay, path string) error {
	if isJSON(path) {
		return output.WriteFile(path, func(w io.Writer) error { return m.writeTraceEvents(ctx, run, w) })
	}
	number := func(value float64, present bool) output.Cell {
		if !present {
			value = math.NaN()
		}
		return output.Cell{Number: value}
	}
	return output.Table{Columns: traceColumns, Batches: func(yield func(*output.Batch) error) error {
		batch := output.NewBatch(traceColumns)
		err := m.replay(ctx, run, func(e engine.Event, tasks []taskset.Task) error {
			for i, cell := range []output.Cell{
				{Text: string(e.Kind)}, {Number: e.StartMs}, {Number: e.EndMs}, {Number: float64(e.Core)},
				number(float64(e.Task), e.Task >= 0), {Text: taskName(tasks, e.Task)}, number(float64(e.Job), e.Job >= 0),
				number(float64(e.FromCore), e.FromCore >= 0), number(e.Speed, e.Speed > 0), {Number: e.EnergyMJ},
			} {
				batch.Append(i, cell, 1)
			}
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

// A traceEvent is an entry of the Trace Event Format, whose times are in µs.
type traceEvent struct {
	Name       string         `json:"name"`
	Category   string         `json:"cat,omitempty"`
	Phase      string         `json:"ph"`
	StartUs    float64        `json:"ts"`
	DurationUs float64        `json:"dur,omitempty"`
	Process    int            `json:"pid"`
	Thread     int            `json:"tid"`
	Scope      string         `json:"s,omitempty"`
	Args       map[string]any `json:"args,omitempty"`
}

func (m *Model) writeTraceEvents(ctx context.Context, run *sweep.Replay, w io.Writer) error {
	point := run.Point()
	separator := "{\"displayTimeUnit\":\"ms\",\"traceEvents\":[\n"
	write := func(e traceEvent) error {
		e.Process = 1
		text, err := json.Marshal(e)
		if err == nil {
			_, err = fmt.Fprintf(w, "%s%s", separator, text)
		}
		separator = ",\n"
		return err
	}
	speeds := make([]float64, point.Int(param.Cores))
	for core := range speeds {
		if err := write(traceEvent{Name: "thread_name", Phase: "M", Thread: core + 1, Args: map[string]any{"name": coreName(core)}}); err != nil {
			return err
		}
	}
	// Whole nanoseconds, as the viewer keeps them, or neighbours could overlap.
	toNs := func(ms float64) float64 { return math.Round(ms * 1e6) }
	err := m.replay(ctx, run, func(e engine.Event, tasks []taskset.Task) error {
		out := traceEvent{Name: string(e.Kind), Category: string(e.Kind), Phase: "i", Scope: "t", StartUs: toNs(e.StartMs) / 1000, Thread: e.Core + 1}
		if e.Task >= 0 {
			out.Args = map[string]any{"task": taskName(tasks, e.Task), "job": e.Job}
		}
		if e.EndMs == e.StartMs {
			return write(out)
		}
		out.Name = cmp.Or(taskName(tasks, e.Task), out.Name)
		out.Phase, out.Scope = "X", ""
		out.DurationUs = (toNs(e.EndMs) - toNs(e.StartMs)) / 1000
		if out.DurationUs == 0 {
			return nil
		}
		if err := write(out); err != nil || e.Speed == speeds[e.Core] || e.Core > 0 && platform.SharesSpeed(point) {
			return err
		}
		speeds[e.Core] = e.Speed
		counter := traceEvent{Name: "speed", Phase: "C", StartUs: out.StartUs, Args: map[string]any{"shared": e.Speed}}
		if !platform.SharesSpeed(point) {
			counter.Args = map[string]any{coreName(e.Core): e.Speed}
		}
		return write(counter)
	})
	if err == nil {
		_, err = io.WriteString(w, "\n]}\n")
	}
	return err
}

func coreName(core int) string { return fmt.Sprintf("core %d", core) }
