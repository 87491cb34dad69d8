package scheduling

import (
	"fmt"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

func (r *resolver) checkGroups() error {
	atFault, cores := []int{param.ClusterCores, param.Placement, param.Cores}, param.CoresOf(r.Point)
	switch placement := r.Text(param.Placement); {
	case placement == "global" && !r.hasEqualCores():
		return r.Errorf([]int{param.Placement, param.Chip}, "placement=global cannot be used on %s, whose cores are unequal; use clustered", r.Text(param.Chip))
	case placement != "clustered":
		if r.Given(param.ClusterCores) && !r.Given(param.Placement) {
			return r.Errorf(atFault, "cluster_cores is for placement=clustered; set that too")
		}
		r.SetNull(param.ClusterCores)
	case !r.IsNull(param.Chip):
	case r.IsNull(param.ClusterCores):
		return r.Errorf(atFault, "placement=clustered needs cluster_cores, the number of cores in a group")
	case cores%r.Int(param.ClusterCores) != 0:
		return r.Errorf(atFault, "%d cores do not divide into groups of %d; change cluster_cores, or leave the point out with where", cores, r.Int(param.ClusterCores))
	}
	if name := r.Text(param.Scheduler); (name == "pd2" || name == "run") && cores > 1 && r.Text(param.Placement) == "partitioned" && !r.Given(param.Placement) {
		r.Note(name + " is made for several cores, and the default placement is partitioned; set placement=global")
	}
	return nil
}

func (r *resolver) checkPlugins() error {
	s := r.scheduling()
	if objection := s.Objection(s.Scheduler); objection != "" {
		return r.Errorf([]int{param.Preemption, param.Placement, param.Scheduler}, "the scheduler %s cannot work with %s: it %s", r.Text(param.Scheduler), r.setting(), objection)
	}
	if objection := r.policyObjection(); objection != "" {
		return r.Errorf([]int{param.Policy, param.Scheduler, param.Placement, param.Preemption},
			"the policy %s cannot work with %s: it %s; use full-speed, race-to-idle or static, or leave the point out with where", r.Text(param.Policy), r.setting(), objection)
	}
	return nil
}

func (r *resolver) setting() string {
	return fmt.Sprintf("scheduler=%s placement=%s preemption=%s", r.Text(param.Scheduler), r.Text(param.Placement), r.Text(param.Preemption))
}

func (r *resolver) checkTest() error {
	s, name := r.scheduling(), r.Text(param.Test)
	isBound := s.Test == analysis.LiuLayland || s.Test == analysis.Hyperbolic
	switch horizonMs := r.Float(param.Horizon); {
	case horizonMs < 1e-6 && (horizonMs > 0 || s.Test == analysis.None):
		return r.Errorf([]int{param.Horizon}, "horizon_ms is %g; it must be at least 1e-06, or 0 to run a test alone, which needs the parameter test", horizonMs)
	case s.TestObjection() != "":
		return r.Errorf([]int{param.Test}, "the test %s does not apply to %s: it %s", name, r.setting(), s.TestObjection())
	case isBound && r.Float(param.DeadlineSpread)+r.Float(param.JitterRatio) > 0:
		return r.Errorf([]int{param.Test}, "the test %s is for deadlines at the periods and no jitter; use rta", name)
	case isBound && r.file != nil && r.file.ShortWindows:
		r.noteFile("%s says nothing of jitter or of deadlines before the periods, so it does not pass; use rta", name)
	}
	if s.Test != analysis.None && !r.isSafe() {
		r.Note("a test's verdict is for cores that are awake at their top speed; under " + r.Text(param.Policy) + ", a set that passes may still miss")
	}
	return nil
}

// isSafe reports whether the policy promises that a set which passes its test misses nothing at this point.
func (r *resolver) isSafe() bool {
	return r.isSafeDespite(param.HazardsOf(r.Point))
}

func (r *resolver) isSafeDespite(hazards engine.Hazards) bool {
	traits, s := engine.TraitsOf(r.Policies.Sample(r.Text(param.Policy))), r.scheduling()
	return traits.IsSafe(&s, hazards)
}

func (r *resolver) checkPriorities() error {
	isFP := r.Text(param.Scheduler) == "fp"
	switch {
	case isFP && (r.file == nil || r.file.Priorities == 0):
		return r.Errorf([]int{param.Scheduler}, "scheduler=fp needs a task file with a priority for each task; to derive them, use rm or dm")
	case r.file == nil:
	case isFP && r.file.Priorities < len(r.file.Tasks):
		return r.Errorf([]int{param.Scheduler}, "%s: scheduler=fp needs a priority for each task, and only %d of %d have one", r.Text(param.TaskFile), r.file.Priorities, len(r.file.Tasks))
	case isFP:
		order := r.Text(param.PriorityOrder)
		task := r.file.Lowest
		if order == "high-first" {
			task = r.file.Highest
		}
		r.noteFile("with priority_order=%s, the most urgent task is %.60q, of priority %g", order, param.TaskName(r.file.Tasks, task), r.file.Tasks[task].Priority)
	case r.file.Priorities > 0 && r.file.Settings.PriorityOrder == "" && !r.Schedulers.IsReserved(r.Text(param.Scheduler)):
		r.noteFile("ignored columns: priority, unless scheduler=fp")
	}
	return nil
}

func (r *resolver) checkPartition() error {
	atFault, cores := []int{param.Partition, param.TaskFile}, param.CoresOf(r.Point)
	switch {
	case r.Text(param.Partition) != "file" || r.Text(param.Placement) == "global":
		if r.file != nil && r.file.Placed > 0 && r.file.Settings.Partition != "file" && r.file.Settings.Scheduler == "" {
			r.noteFile("ignored columns: core, unless partition=file")
		}
	case r.Text(param.Generator) == "automotive":
	case r.file == nil || r.file.Placed < len(r.file.Tasks):
		return r.Errorf(atFault, "partition=file needs a task file with a core, from 0, for each task")
	case r.file.LastCore >= cores:
		return r.Errorf(atFault, "%s puts a task on core %d, and with %d cores the last is %d; cores count from 0", r.Text(param.TaskFile), r.file.LastCore, cores, cores-1)
	}
	return nil
}

func (r *resolver) checkArrivals() error {
	hasJitter := r.Float(param.JitterRatio) > 0 || r.file != nil && r.file.HasJitter
	isSporadic := r.Float(param.ArrivalSpread) > 0 || r.file != nil && r.file.HasListed
	s := r.scheduling()
	switch name := r.Text(param.Scheduler); {
	case name == "run" && (hasJitter || isSporadic):
		return r.Errorf([]int{param.ArrivalSpread, param.JitterRatio, param.Scheduler},
			"the scheduler run plans its budgets up to the next releases, so it needs periodic tasks with no jitter; pd2 does not")
	case name == "pd2" && (hasJitter || isSporadic || !r.hasWholeQuanta()):
		r.Note("pd2 works in whole quanta: it rounds WCETs and releases up and deadlines down, so these tasks can miss below a load of m; a smaller quantum_ms loses less")
	case s.Test != analysis.None && r.isSafe():
	case s.Objection(r.Policies.Sample("pure-dvs")) == "" && (hasJitter || s.PreemptionCostMs > 0) && r.Text(param.Policy) != "full-speed" && r.Text(param.Policy) != "static":
		r.Note("jitter and the costs of resuming are in no task's utilization, so under " + r.Text(param.Policy) + " a feasible set may miss")
	}
	switch {
	case r.file == nil || !r.file.HasShortGap:
	case r.isSafeDespite(engine.CloseArrivals):
		r.noteFile("some listed arrivals are closer than their task's period; tests and %s take the least gap", r.Text(param.Policy))
	default:
		r.noteFile("some listed arrivals are closer than their task's period; tests take the least gap, "+
			"but %s counts on the period, and may miss", r.Text(param.Policy))
	}
	return nil
}

func (r *resolver) hasWholeQuanta() bool {
	quantum := taskset.FromMs(r.Float(param.Quantum))
	return r.file != nil && r.hasEqualCores() && r.file.Grid%quantum == 0
}
