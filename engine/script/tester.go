package script

import (
	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A tester is an [engine.Tester].
type tester struct{ *instance }

func (t *tester) Reset() { t.beginRun() }

func (t *tester) Test(system *analysis.System) bool {
	tasks := make([]starlark.Value, len(system.Tasks))
	for i, task := range system.Tasks {
		// The script sees each task as it is on these cores, and need not know of speeds or of listed arrivals.
		task.WCETMs /= system.Speed
		task.Period, task.Deadline, task.Jobs = task.LeastGap(), task.RelativeDeadline(), nil
		tasks[i] = newView(t.instance, testedClass, tested{task, i}, i)
	}
	args := []starlark.Value{starlark.NewList(tasks), starlark.MakeInt(system.Cores)}
	if function, isOwn := t.hooks[testHook].(*starlark.Function); isOwn {
		if least, _ := argsOf(function); least > len(args) {
			shown := *system
			shown.Tasks = nil
			args = append(args, newView(t.instance, systemClass, shown, 0))
		}
	}
	return t.truthOf(t.call(testHook, nil, args...))
}

// A tested is a task as a test sees it, with its place among the tasks under test.
type tested struct {
	taskset.Task
	index int
}

var testedClass = newClass[tested]("task").
	whole("index", func(t tested) int { return t.index }).
	text("name", func(t tested) string { return t.Name }).
	float("wcet_ms", func(t tested) float64 { return t.WCETMs }).
	float("period_ms", func(t tested) float64 { return t.Period.Ms() }).
	float("deadline_ms", func(t tested) float64 { return t.Deadline.Ms() }).
	float("jitter_ms", func(t tested) float64 { return t.Jitter.Ms() }).
	float("offset_ms", func(t tested) float64 { return t.Offset.Ms() }).
	float("priority", func(t tested) float64 { return t.Priority }).
	float("utilization", func(t tested) float64 { return t.WCETMs / min(t.Period, t.Deadline).Ms() })

var systemClass = newClass[analysis.System]("system").
	text("order", func(s analysis.System) string { return orderNames[s.Order] }).
	truth("non_preemptive", func(s analysis.System) bool { return s.NonPreemptive }).
	float("speed", func(s analysis.System) float64 { return s.Speed }).
	float("preemption_cost_ms", func(s analysis.System) float64 { return s.PreemptionCostMs / s.Speed }).
	float("migration_cost_ms", func(s analysis.System) float64 { return s.MigrationCostMs / s.Speed })
