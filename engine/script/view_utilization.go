package script

import (
	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// The engine rounds each utilization up, so that its sums are exact and safe. To a script that would be a trap: a
// task of 5 ms in 10 ms has 0.5000000000000002, which is above 0.5, and two of them do not fit on one core. So a
// script gets the plain quotients and their plain sums, as its author would work them out.

func utilizationOf(t *engine.Task) float64 { return t.WCETMs() / min(t.PeriodMs(), t.DeadlineMs()) }

func utilizationOn(t *engine.Task, core *engine.Core) float64 {
	if t.UtilizationOn(core) == t.Utilization() {
		return utilizationOf(t)
	}
	return t.Spec().WCETMs / core.Cluster().TopSpeed / min(t.PeriodMs(), t.DeadlineMs())
}

func dynamicUtilizationOf(t *engine.Task) float64 {
	unused := t.Utilization() - t.DynamicUtilization()
	return max(0, utilizationOf(t)-unused)
}

// A coreSum is the plain utilization of a core. It holds as long as the engine's own figure is the same.
type coreSum struct{ ofEngine, plain float64 }

func (in *instance) utilizationOfCore(core *engine.Core) float64 {
	sum := &in.sums[core.Index()]
	if sum.ofEngine == core.Utilization() {
		return sum.plain
	}
	in.charge(in.chip.TaskCount() / 8)
	*sum = coreSum{ofEngine: core.Utilization()}
	for i := range in.chip.TaskCount() {
		if task := in.chip.Task(i); task.Core() == core {
			sum.plain += utilizationOf(task)
		}
	}
	return sum.plain
}

func (in *instance) coreUtilization(core *engine.Core) starlark.Value {
	return starlark.Float(in.utilizationOfCore(core))
}

func (in *instance) coreDynamicUtilization(core *engine.Core) starlark.Value {
	unused := core.Utilization() - core.DynamicUtilization()
	return starlark.Float(max(0, in.utilizationOfCore(core)-unused))
}
