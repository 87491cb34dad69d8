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
		task.BCETMs /= system.Speed
		task.ACETMs /= system.Speed
		gap := task.LeastGap()
		task.Deadline, task.Jobs = task.RelativeDeadline(), nil
		tasks[i] = newView(t.instance, testedClass, tested{task, gap, i}, i)
	}
	args := []starlark.Value{starlark.NewList(tasks), starlark.MakeInt(system.Cores)}
	t.underTest = testedSystem{
		order: system.Order, nonPreemptive: system.NonPreemptive, speed: system.Speed,
		preemptionCostMs: system.PreemptionCostMs / system.Speed,
		migrationCostMs:  system.MigrationCostMs / system.Speed,
	}
	if t.wantsSystem() {
		args = append(args, newView(t.instance, systemClass, t.underTest, 0))
	}
	return t.truthOf(t.call(testHook, nil, args...))
}

// wantsSystem reports whether the hook needs a third argument, or has one that is named system.
func (t *tester) wantsSystem() bool {
	function, isOwn := t.hooks[testHook].(*starlark.Function)
	if !isOwn {
		return false
	}
	least, most := argsOf(function)
	if most == 2 || function.NumParams() <= 2 {
		return false
	}
	name, _ := function.Param(2)
	return least > 2 || name == systemClass.name
}

// A tested is a task as a test sees it, with its place among the tasks under test.
type tested struct {
	taskset.Task
	// gap is the least time between two arrivals, which a test takes for the period.
	gap   taskset.Time
	index int
}

var testedClass = newClass[tested]("task").numbered("task").
	whole("index", func(t tested) int { return t.index }).
	text("name", func(t tested) string { return t.Name }).
	float("wcet_ms", func(t tested) float64 { return t.WCETMs }).
	float("bcet_ms", func(t tested) float64 { return t.BCETMs }).
	float("acet_ms", func(t tested) float64 { return t.ACETMs }).
	float("period_ms", func(t tested) float64 { return t.gap.Ms() }).
	float("least_gap_ms", func(t tested) float64 { return t.gap.Ms() }).
	float("deadline_ms", func(t tested) float64 { return t.Deadline.Ms() }).
	float("jitter_ms", func(t tested) float64 { return t.Jitter.Ms() }).
	float("offset_ms", func(t tested) float64 { return t.Offset.Ms() }).
	float("priority", func(t tested) float64 { return t.Priority }).
	truth("has_priority", func(t tested) bool { return t.HasPriority }).
	float("stall", func(t tested) float64 { return t.Stall }).
	float("power_ratio", func(t tested) float64 {
		ratio, _ := t.OwnPowerRatio()
		return ratio
	}).
	float("utilization", func(t tested) float64 { return t.WCETMs / min(t.gap, t.Deadline).Ms() })

// A testedSystem is an [analysis.System] without its tasks. Its costs are times on its own cores.
type testedSystem struct {
	order                                    analysis.Order
	nonPreemptive                            bool
	speed, preemptionCostMs, migrationCostMs float64
}

var systemClass = newClass[testedSystem]("system").
	text("order", func(s testedSystem) string { return orderNames[s.order] }).
	truth("non_preemptive", func(s testedSystem) bool { return s.nonPreemptive }).
	float("speed", func(s testedSystem) float64 { return s.speed }).
	float("preemption_cost_ms", func(s testedSystem) float64 { return s.preemptionCostMs }).
	float("migration_cost_ms", func(s testedSystem) float64 { return s.migrationCostMs })
