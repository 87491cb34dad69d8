package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// GRUBPA returns grub-pa, the rule by which Linux sets the speed for SCHED_DEADLINE. A task is active from a release
// until the later of its job's end and its 0-lag time. That time is the deadline, less the unused WCET divided by the
// task's utilization. A core asks for the sum of its active tasks' utilizations, even while it has no job. There is no
// floor, and cores sleep as under la-dvs.
//
// For example, the tasks (10, 4) and (20, 8) start at the speed 0.4 + 0.4. If the first job ends after 1 ms of work,
// its 0-lag time is 10 − 3 / 0.4 = 2.5. From then until the first task's next release, the speed is 0.4.
//
// In a group of cores, a task counts on the core on which it last ran, and on the group's first until it has run.
func GRUBPA() engine.Policy { return new(grubPA) }

type grubPA struct {
	tasks []reservation
	// active holds, for each core, the sum of the bandwidths that count on it.
	active []bandwidth
}

// A reservation is what the policy knows of a task.
type reservation struct {
	// counted is the task's utilization while it is active, and otherwise 0. It is a part of the sum of this core.
	counted   bandwidth
	core      int
	zeroLagNs int64
}

// A bandwidth is a utilization as a whole number, so that taking it out of a sum again leaves no rounding error.
type bandwidth int64

const wholeCore = 1 << 52

func (p *grubPA) Start(chip *engine.Chip) engine.Rules {
	p.tasks = zeroed(p.tasks, chip.TaskCount())
	p.active = zeroed(p.active, chip.CoreCount())
	return engine.Rules{Sleeps: true, PacesIdleCores: true}
}

func (p *grubPA) JobReleased(task *engine.Task, core *engine.Core) { p.activate(task, core) }

func (p *grubPA) JobStarted(task *engine.Task, core *engine.Core) { p.activate(task, core) }

func (p *grubPA) JobEnded(task *engine.Task, deadlineNs int64, workMs float64) (timerNs int64) {
	r := &p.tasks[task.Index()]
	// If arrivals are closer than the period, an earlier job may have the later 0-lag time.
	r.zeroLagNs = max(r.zeroLagNs, zeroLagNs(task, deadlineNs, workMs))
	return r.zeroLagNs
}

func (p *grubPA) TimerExpired(task *engine.Task) {
	if task.Pending() == 0 {
		p.deactivate(task)
	}
}

func (p *grubPA) Pace(core *engine.Core) (speed, forMs float64) {
	return float64(p.active[core.Index()]) / wholeCore, math.Inf(1)
}

// activate makes a task count on one core, and on no other.
func (p *grubPA) activate(task *engine.Task, core *engine.Core) {
	p.deactivate(task)
	r := &p.tasks[task.Index()]
	r.counted, r.core = bandwidth(task.Utilization()*wholeCore), core.Index()
	p.active[r.core] += r.counted
}

func (p *grubPA) deactivate(task *engine.Task) {
	r := &p.tasks[task.Index()]
	p.active[r.core] -= r.counted
	r.counted = 0
}

// zeroLagNs returns the 0-lag time of a job that has ended. It is rounded up, because a core that slowed down any
// earlier could miss a deadline.
func zeroLagNs(task *engine.Task, deadlineNs int64, workMs float64) int64 {
	// A utilization is WCET / window, so the unused WCET divided by it is this share of the window.
	unusedShare := 1 - workMs/task.WCETMs()
	const floatError = 0x1p-50 // keeps a time that is a whole nanosecond from being rounded up to the next
	windowNs := math.Round(windowMs(task) * 1e6)
	return deadlineNs - int64((unusedShare+floatError)*windowNs)
}

func (*grubPA) Traits() engine.Traits {
	return engine.Traits{
		Safe: true, SafeOnlyUnder: (*engine.Scheduling).IsPartitionedEDF, SafeDespite: engine.SlowWakeUp,
		Cost: engine.Cost{PerJobNs: 300},
	}
}

func (*grubPA) Objection(s *engine.Scheduling) string {
	if s.Order() != analysis.EDF || s.NonPreemptive {
		return "sets the speed as Linux does for SCHED_DEADLINE, which is preemptive EDF"
	}
	return ""
}
