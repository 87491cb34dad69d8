// Package analysis holds schedulability tests: pure functions of a set of sporadic tasks.
// A set that passes one misses no deadline, whatever its offsets, arrivals and work.
package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// An Order is how a scheduler ranks jobs.
type Order int

// The orders. Under RM and DM, ties go to the earlier task. Under FP, the least Priority is the most urgent.
const (
	OtherOrder Order = iota
	EDF
	RM
	DM
	FP
)

// IsFixed reports whether all jobs of a task have one priority.
func (o Order) IsFixed() bool { return o == RM || o == DM || o == FP }

// Level returns a task's priority under a fixed order. The least is the most urgent.
func (o Order) Level(t *taskset.Task) float64 {
	switch o {
	case RM:
		return float64(t.Period)
	case DM:
		return float64(t.RelativeDeadline())
	default:
		return t.Priority
	}
}

// A Test is a schedulability test.
type Test int

// The tests. RTA and QPA are exact, and the others sufficient. GFB and GlobalRTA are for several cores.
const (
	None Test = iota
	LiuLayland
	Hyperbolic
	RTA
	Density
	QPA
	GFB
	GlobalRTA
)

// Objection says why the test does not apply to some scheduling, or returns "".
func (t Test) Objection(order Order, severalCores, nonPreemptive bool) string {
	isBound := t == LiuLayland || t == Hyperbolic
	switch {
	case t == None:
	case t < None || t > GlobalRTA:
		return "is unknown"
	case isBound && order != RM:
		return "is for rm"
	case t == RTA && !order.IsFixed():
		return "is for fixed priorities: rm, dm or fp"
	case (t == Density || t == QPA || t == GFB) && order != EDF:
		return "is for edf"
	case t == GlobalRTA && order == OtherOrder:
		return "is for edf, rm, dm or fp"
	case severalCores && t < GFB:
		return "is for one core at a time; a group of cores has gfb and global-rta"
	case nonPreemptive && (isBound || t >= GFB):
		return "is for preemptive scheduling; rta, density and qpa know of blocking"
	}
	return ""
}

// BoundsResponses reports whether the test bounds each task's response time.
func (t Test) BoundsResponses() bool { return t == RTA || t == GlobalRTA }

// A System is tasks on equal cores that share their jobs.
type System struct {
	Tasks []taskset.Task
	Cores int
	// Speed is the cores' work for each ms.
	Speed         float64
	Order         Order
	NonPreemptive bool
	// These are added to a job's work each time it resumes.
	PreemptionCostMs, MigrationCostMs float64
}

// An Analyzer applies tests, and keeps its memory between them. The zero value is ready to use.
type Analyzer struct {
	system *System
	own    System
	// tasks is in the order of priority, if that is fixed.
	tasks []task
	// stepsLeft counts down the terms that a test may still add up.
	stepsLeft int64
	// delayMs blocks every task, in rta.
	delayMs float64
}

// maxSteps bounds the terms that one test adds up. A set that needs more does not pass. In
// practice that is one whose load is all but 1, and whose periods have no small multiple.
func maxSteps(tasks int) int64 { return 10_000_000 + 1000*int64(tasks)*int64(tasks) }

// A task has the time that its WCET takes, with its costs.
type task struct {
	wcetMs, periodMs, deadlineMs, jitterMs float64
	period, deadline, jitter               taskset.Time
	level                                  float64
	index                                  int
	// boundMs and bound are on its response time.
	boundMs float64
	bound   taskset.Time
	// marked is an earlier bound, for leap.
	marked taskset.Time
}

func (t *task) utilization() float64 { return t.wcetMs / t.periodMs }

// windowMs is the time in which each job is sure to be alone, and released.
func (t *task) windowMs() float64 { return min(t.periodMs, t.deadlineMs-t.jitterMs) }

// Passes applies a test, which must have no objection to the system.
func (a *Analyzer) Passes(test Test, s *System) bool {
	a.load(s)
	if slices.ContainsFunc(a.tasks, func(t task) bool { return t.period == 0 || t.wcetMs > t.windowMs()*(1+toleranceMs) }) {
		return false
	}
	switch test {
	case LiuLayland:
		return a.liuLayland()
	case Hyperbolic:
		return a.hyperbolic()
	case RTA:
		return a.rta(true)
	case Density:
		return a.density()
	case QPA:
		return a.density() || a.qpa()
	case GFB:
		return a.gfb()
	case GlobalRTA:
		return a.globalRTA(true)
	default:
		return false
	}
}

// ResponseBoundsMs returns a bound for each task, infinite where there is none. It is nil
// for a test that bounds no responses.
func (a *Analyzer) ResponseBoundsMs(test Test, s *System) []float64 {
	a.load(s)
	switch {
	case !test.BoundsResponses():
		return nil
	case slices.ContainsFunc(a.tasks, func(t task) bool { return t.period == 0 }):
	case test == RTA:
		a.rta(false)
	default:
		a.globalRTA(false)
	}
	boundsMs := make([]float64, len(a.tasks))
	for _, t := range a.tasks {
		boundsMs[t.index] = t.boundMs
	}
	return boundsMs
}

func (a *Analyzer) load(s *System) {
	a.own, a.stepsLeft = *s, maxSteps(len(s.Tasks))
	a.system, a.delayMs = &a.own, 0
	a.tasks = slices.Grow(a.tasks[:0], cap(s.Tasks))
	for i := range s.Tasks {
		t := &s.Tasks[i]
		gap, deadline := t.LeastGap(), t.RelativeDeadline()
		a.tasks = append(a.tasks, task{
			wcetMs: t.WCETMs / s.Speed, periodMs: gap.Ms(), deadlineMs: deadline.Ms(), jitterMs: t.Jitter.Ms(),
			period: gap, deadline: deadline, jitter: t.Jitter, level: s.Order.Level(t), index: i, boundMs: math.Inf(1),
		})
	}
	if s.Order.IsFixed() {
		slices.SortFunc(a.tasks, func(x, y task) int { return cmp.Or(cmp.Compare(x.level, y.level), x.index-y.index) })
	}
	if !s.NonPreemptive && s.PreemptionCostMs+s.MigrationCostMs > 0 {
		a.addCosts()
	}
}

// rivalsEnd returns the place after the last task whose jobs may go before those of task i.
func (a *Analyzer) rivalsEnd(i int) int {
	if !a.system.Order.IsFixed() {
		return len(a.tasks)
	}
	end := i + 1
	for a.system.Order == FP && end < len(a.tasks) && a.tasks[end].level == a.tasks[i].level {
		end++
	}
	return end
}

// spend reports whether a test may add up so many more terms.
func (a *Analyzer) spend(terms int) bool {
	a.stepsLeft -= int64(terms) + 1
	return a.stepsLeft > 0
}
