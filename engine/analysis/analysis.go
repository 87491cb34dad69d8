// Package analysis holds the schedulability tests. A test is a pure function of
// a set of sporadic tasks. A set that passes a test misses no deadline,
// whatever its offsets, its arrival times and the actual work of its jobs.
//
// Describe the tasks and their cores in a [System], check with [Test.Objection]
// that the test applies, and ask an [Analyzer]:
//
//	system := analysis.System{Tasks: tasks, Cores: 1, Speed: 1, Order: analysis.RM}
//	var analyzer analysis.Analyzer
//	passes := analyzer.Passes(analysis.RTA, &system)
//
// The tests are in these files:
//
//	utilization.go   LiuLayland, Hyperbolic, Density and GFB
//	rta.go           RTA, for fixed priorities on one core, helped by rta_verdict.go
//	qpa.go           QPA, for EDF on one core
//	global.go        GlobalRTA, for several cores, helped by creep.go and global_verdict.go
//
// All tests share costs.go, which adds the costs of preemption and migration to
// the WCETs, and tolerance.go, which says how much rounding is allowed.
//
// The formulas write C for a task's worst-case execution time (WCET), T for its
// period, D for its relative deadline, and m for the number of cores. The
// rivals of a task are the other tasks whose jobs may run ahead of its own.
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

// Level returns a task's priority under a fixed order. The least level is the
// most urgent.
func (o Order) Level(t *taskset.Task) float64 {
	switch o {
	case RM:
		return float64(t.Period)
	case DM:
		return float64(deadlineOf(t))
	default:
		return t.Priority
	}
}

// A Test is a schedulability test.
type Test int

// The tests. RTA and QPA are exact. The others are only sufficient, so they may
// fail a set that meets its deadlines. GFB and GlobalRTA are for several cores.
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

// Objection says why the test does not apply to a kind of scheduling. It
// returns "" if the test applies.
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

// A System is a set of tasks on equal cores, where any core may run any job.
type System struct {
	Tasks []taskset.Task
	Cores int
	// Speed is the work that a core does in one ms, in ms of WCET.
	Speed         float64
	Order         Order
	NonPreemptive bool
	// These costs are added to a job's work each time the job resumes.
	PreemptionCostMs, MigrationCostMs float64
}

// An Analyzer applies tests. It reuses its memory from one test to the next.
// The zero value is ready to use.
type Analyzer struct {
	// system is a copy of the system under test.
	system System
	// tasks is sorted by priority, most urgent first, if priorities are fixed.
	tasks []task
	// stepsLeft counts down the terms that a test may still add up.
	stepsLeft int64
	// ranks is the memory for sorting the tasks, and terms is that of globalBound.
	ranks []rank
	terms []term
	// delayMs is a blocking time that rta adds for every task. Only DelaysMs
	// sets it.
	delayMs float64
}

// maxSteps bounds the number of terms that one test adds up. A set that needs
// more does not pass. In practice, such a set has a load of almost 1 and
// periods with no small common multiple.
func maxSteps(tasks int) int64 { return 10_000_000 + 1000*int64(tasks)*int64(tasks) }

// A task is a taskset.Task as the tests see it. wcetMs is the time that the
// WCET takes at the system's speed, including the costs of resuming. The period
// is the least gap between two arrivals.
type task struct {
	wcetMs, periodMs, deadlineMs, jitterMs float64
	period, deadline, jitter               taskset.Time
	// level is the task's priority, as Order.Level gives it.
	level float64
	// index is the task's place in System.Tasks.
	index int
	// boundMs is the proven bound on the response time, or infinity.
	boundMs float64
	// wcet is wcetMs in whole nanoseconds. Only globalRTA sets it.
	wcet taskset.Time
	// bound is the bound that globalRTA assumes at the moment.
	bound taskset.Time
	// marked is an earlier value of bound, which leap compares with.
	marked taskset.Time
	// saved keeps bound while isHopeless tries others.
	saved taskset.Time
}

func (t *task) utilization() float64 { return t.wcetMs / t.periodMs }

// windowMs is the time that each job is sure to have between its release and
// the earlier of its deadline and the task's next period.
func (t *task) windowMs() float64 { return min(t.periodMs, t.deadlineMs-t.jitterMs) }

// Passes reports whether a system passes a test. The test must have no
// [Test.Objection] to the system.
func (a *Analyzer) Passes(test Test, s *System) bool {
	a.load(s)
	for i := range a.tasks {
		if t := &a.tasks[i]; t.period == 0 || t.wcetMs > t.windowMs()*(1+toleranceMs) {
			return false
		}
	}
	switch test {
	case LiuLayland:
		return a.liuLayland()
	case Hyperbolic:
		return a.hyperbolic()
	case RTA:
		return a.passesRTA()
	case Density:
		return a.density()
	case QPA:
		return a.density() || a.qpa()
	case GFB:
		return a.gfb()
	case GlobalRTA:
		return a.passesRoughly() || a.globalRTA(true)
	default:
		return false
	}
}

// ResponseBoundsMs returns a bound on the response time of each task, which is
// infinite where the test finds none. It returns nil for a test that does not
// bound responses.
func (a *Analyzer) ResponseBoundsMs(test Test, s *System) []float64 {
	a.load(s)
	switch {
	case !test.BoundsResponses():
		return nil
	case slices.ContainsFunc(a.tasks, func(t task) bool { return t.period == 0 }):
		// Jobs that arrive with no gap leave all bounds infinite.
	case test == RTA:
		a.rta()
	default:
		a.globalRTA(false)
	}
	boundsMs := make([]float64, len(a.tasks))
	for _, t := range a.tasks {
		boundsMs[t.index] = t.boundMs
	}
	return boundsMs
}

// load prepares the analyzer for a test of a system.
func (a *Analyzer) load(s *System) {
	a.system = *s
	a.stepsLeft = maxSteps(len(s.Tasks))
	a.delayMs = 0
	a.rankTasks()
	a.tasks = slices.Grow(a.tasks[:0], cap(s.Tasks))[:len(s.Tasks)]
	for i, r := range a.ranks {
		given, t := &s.Tasks[r.index], &a.tasks[i]
		*t = task{}
		t.level, t.index = r.level, r.index
		t.period, t.deadline, t.jitter = given.LeastGap(), deadlineOf(given), given.Jitter
		t.periodMs, t.deadlineMs, t.jitterMs = t.period.Ms(), t.deadline.Ms(), t.jitter.Ms()
		t.wcetMs, t.boundMs = given.WCETMs/s.Speed, math.Inf(1)
	}
	if !s.NonPreemptive && s.PreemptionCostMs+s.MigrationCostMs > 0 {
		a.addCosts()
	}
}

// deadlineOf is Task.RelativeDeadline without its copy of the whole task.
func deadlineOf(t *taskset.Task) taskset.Time { return cmp.Or(t.Deadline, t.Period) }

// A rank stands for a task while the tasks are sorted, since it is quicker to move.
type rank struct {
	level float64
	index int
}

// rankTasks lists the tasks in a.ranks, most urgent first if priorities are fixed.
func (a *Analyzer) rankTasks() {
	s := &a.system
	ranks := slices.Grow(a.ranks[:0], cap(s.Tasks))[:len(s.Tasks)]
	a.ranks = ranks
	// Up to this size, insertion is quicker than the library's sort.
	const fewTasks = 48
	inserts := s.Order.IsFixed() && len(ranks) <= fewTasks
	for i := range ranks {
		level, place := s.Order.Level(&s.Tasks[i]), i
		for ; inserts && place > 0 && cmp.Less(level, ranks[place-1].level); place-- {
			ranks[place] = ranks[place-1]
		}
		ranks[place] = rank{level, i}
	}
	if s.Order.IsFixed() && !inserts {
		slices.SortFunc(ranks, func(x, y rank) int { return cmp.Or(cmp.Compare(x.level, y.level), x.index-y.index) })
	}
}

// rivalsEnd returns the index at which the rivals of task i end.
// a.tasks[:rivalsEnd(i)] holds those rivals and task i itself.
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

// spend takes some terms from the test's budget of steps, and reports whether
// the test may go on.
func (a *Analyzer) spend(terms int) bool {
	a.stepsLeft -= int64(terms) + 1
	return a.stepsLeft > 0
}
