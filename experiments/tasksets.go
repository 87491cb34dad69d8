package experiments

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// taskColumns have the names and the order that [taskset.WriteCSV] gives them.
var taskColumns = []output.Column{
	{Name: "name", Type: output.Text, Repeats: true},
	{Name: "period_ms", Type: output.Float}, {Name: "wcet_ms", Type: output.Float},
	{Name: "deadline_ms", Type: output.Float}, {Name: "offset_ms", Type: output.Float},
	{Name: "bcet_ms", Type: output.Float}, {Name: "acet_ms", Type: output.Float},
	{Name: "jitter_ms", Type: output.Float}, {Name: "priority", Type: output.Float}, {Name: "core", Type: output.Int},
	{Name: "arrival_times_ms", Type: output.Text}, {Name: "job_work_ms", Type: output.Text},
	{Name: "stall", Type: output.Float}, {Name: "power_ratio", Type: output.Float},
}

// TaskSets returns a row for each task of each set that a plan's runs have, and simulates nothing. A set that
// several treatments share comes only once.
func (m *Model) TaskSets(ctx context.Context, plan *sweep.Plan) (output.Table, error) {
	if err := refuseSearchedSets(plan.Manifest()); err != nil {
		return output.Table{}, err
	}
	walk, err := plan.Walk(ctx, shapesWorkload)
	if err != nil {
		return output.Table{}, err
	}
	var maker workload.Maker
	rows := output.NewBatch(taskColumns)
	return walk.Table(ctx, taskColumns, func(run *sweep.Replay, yield func(*output.Batch) error) error {
		rows.Reset()
		appendTasks(rows, maker.Make(run.Point(), run.Seed()).Tasks)
		return yield(rows)
	}), nil
}

// refuseSearchedSets refuses a study with a threshold, whose runs may each try many sets.
func refuseSearchedSets(m *output.Manifest) error {
	for _, study := range m.Studies {
		if study.Threshold != nil {
			return badInputf("study %s searches for a threshold, so its sets are not known before it has run; "+
				"take the threshold out, or run it and use export --task-sets", study.Name)
		}
	}
	return nil
}

func shapesWorkload(p output.Param) bool {
	return !p.Treatment || slices.Contains(workload.ShapingTreatments, p.Name)
}

// TaskSetsDetail describes the table that has a row for each task of each run of a folder. Unlike [Model.TaskSets], it
// has only stored runs, repeats a set for each treatment, and checks that each set still gives its run's row.
func (m *Model) TaskSetsDetail() sweep.Detail {
	return sweep.Detail{
		Model: m, Columns: taskColumns,
		NewInspector: func(first *sweep.Replay) sweep.Inspector {
			return &taskSetInspector{m.newInspector(first, taskColumns)}
		},
	}
}

type taskSetInspector struct{ inspector }

func (in *taskSetInspector) Rows(_ context.Context, _ *sweep.Replay, yield func(*output.Batch) error) (string, error) {
	in.rows.Reset()
	appendTasks(in.rows, in.workload.Tasks)
	return "", yield(in.rows)
}

// appendTasks adds a row with the taskColumns for each task.
func appendTasks(rows *output.Batch, tasks []taskset.Task) {
	for i := range tasks {
		t := &tasks[i]
		arrivalsMs, workMs := t.Jobs.Cells()
		stall, hasStall := t.OwnStall()
		powerRatio, hasPowerRatio := t.OwnPowerRatio()
		for column, cell := range []output.Cell{
			{Text: param.TaskName(tasks, i)},
			{Number: t.Period.Ms()}, {Number: t.WCETMs},
			{Number: t.RelativeDeadline().Ms()}, {Number: t.Offset.Ms()},
			numberIf(t.BCETMs != 0, t.BCETMs), numberIf(t.ACETMs != 0, t.ACETMs),
			{Number: t.Jitter.Ms()}, numberIf(t.HasPriority, t.Priority), numberIf(t.HasCore, float64(t.Core)),
			{Text: arrivalsMs}, {Text: workMs},
			numberIf(hasStall, stall), numberIf(hasPowerRatio, powerRatio),
		} {
			rows.Append(column, cell, 1)
		}
	}
}
