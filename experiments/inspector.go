package experiments

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// An inspector is what each sweep.Inspector of the model is built on: a simulator, and the memory for its rows.
type inspector struct {
	*simulator
	rows *output.Batch
	// plainNames holds T1, T2 and so on, which take as long to format as a short run takes.
	plainNames []string
}

func (m *Model) newInspector(run *sweep.Replay, columns []output.Column) inspector {
	return inspector{simulator: m.simulatorFor(run), rows: output.NewBatch(columns)}
}

// taskName returns the name of a task of the last run.
func (in *inspector) taskName(task int) string {
	tasks := in.workload.Tasks
	if tasks[task].Name != "" {
		return tasks[task].Name
	}
	if len(in.plainNames) < len(tasks) {
		in.plainNames = make([]string, len(tasks))
	}
	if in.plainNames[task] == "" {
		in.plainNames[task] = param.TaskName(tasks, task)
	}
	return in.plainNames[task]
}

// addRow adds a row to a table that begins with a task's name, and otherwise has only numbers.
func (in *inspector) addRow(task int, numbers ...float64) {
	in.rows.Texts[0] = append(in.rows.Texts[0], in.taskName(task))
	for i, number := range numbers {
		in.rows.Numbers[1+i] = append(in.rows.Numbers[1+i], number)
	}
}

// jobTotals are what the rows of a run add up to.
type jobTotals struct {
	released, completed, missed  int64
	sumResponseMs, maxResponseMs float64
}

// tieNote is for a run whose rows do not add up. The quickest loops report neither tasks nor jobs, so the rows may
// come from another loop than the stored row does. The loops round differently, which can decide a tie.
const tieNote = "WARNING: the rows of a run do not add up to its stored row. They come from a loop of the engine " +
	"that reports more, and there a tie falls the other way"

// noteOn returns tieNote unless the totals are those of a run's result.
func (t *jobTotals) noteOn(r *engine.Result, horizonMs float64) string {
	if t.released != r.JobsReleased || t.completed != r.JobsCompleted || t.missed != r.DeadlineMisses {
		return tieNote
	}
	if !r.Timing.Measured || t.completed == 0 {
		return ""
	}
	// A nanosecond is far more than rounding makes, unless the times themselves are huge.
	toleranceMs := 1e-6 + float64(1e-12*horizonMs)
	meanResponseMs := t.sumResponseMs / float64(t.completed)
	if math.Abs(meanResponseMs-r.Timing.MeanResponseMs) > toleranceMs ||
		math.Abs(t.maxResponseMs-r.Timing.MaxResponseMs) > toleranceMs {
		return tieNote
	}
	return ""
}
