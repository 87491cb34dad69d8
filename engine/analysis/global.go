package analysis

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// globalRTA is the response-time analysis of Bertogna and Cirinei (2007), in
// whole nanoseconds.
//
// It starts by assuming that every job ends within its period and its deadline.
// Each round then computes every task's bound from the bounds of the others,
// until no bound changes. If every task gets a bound, the assumption was true.
// With stopEarly, the rounds end as soon as every task has one.
func (a *Analyzer) globalRTA(stopEarly bool) bool {
	for i := range a.tasks {
		t := &a.tasks[i]
		t.bound = min(t.period, t.deadline)
		if t.wcet() > t.bound {
			return false
		}
	}
	passes, drop := a.tighten()
	for creepingRounds := 0; drop > 0 && (!stopEarly || !passes); {
		if drop <= creepStep {
			a.watchCreep(creepingRounds)
			creepingRounds++
		}
		passes, drop = a.tighten()
	}
	// A bound relies on the bounds of the task's rivals, so it is void if a
	// rival has none.
	for i := range a.tasks {
		for _, rival := range a.tasks[:a.rivalsEnd(i)] {
			if math.IsInf(rival.boundMs, 1) {
				a.tasks[i].boundMs = rival.boundMs
			}
		}
	}
	return passes
}

// tighten is one round of globalRTA. It reports whether all tasks have a bound
// by now, and the largest amount by which a bound has dropped.
func (a *Analyzer) tighten() (passes bool, drop taskset.Time) {
	passes = true
	for i := range a.tasks {
		t := &a.tasks[i]
		if bound, holds := a.globalBound(i, t.bound); holds {
			drop = max(drop, t.bound-bound)
			t.bound, t.boundMs = bound, bound.Ms()
		}
		passes = passes && !math.IsInf(t.boundMs, 1)
	}
	return passes, drop
}

// wcet returns the WCET, rounded up to whole nanoseconds. It disregards only
// the float's own rounding error. Anything more that it dropped from each job
// would add up over the many jobs in a response.
func (t *task) wcet() taskset.Time {
	const nsPerMs = 1e6 * (1 - sumRounding)
	return max(1, taskset.Time(math.Ceil(min(t.wcetMs, 1e12)*nsPerMs)))
}

// globalBound returns a bound on the response time of task i. holds is false if
// it finds none within the limit.
//
// A job waits only while its rivals keep all m cores busy. So the job waits for
// at most the least x at which they lack the work to do so any longer:
//
//	Σ min(work of a rival in C + x, x + 1) < m (x + 1)
//
// For example, take two cores and three rivals with 4 ns of work each. At x = 5
// both sides are 12. At x = 6 the right side is 14, so the bound is C + 6 ns,
// plus the task's jitter.
func (a *Analyzer) globalBound(i int, limit taskset.Time) (bound taskset.Time, holds bool) {
	t := &a.tasks[i]
	m := taskset.Time(a.system.Cores)
	rivals := a.tasks[:a.rivalsEnd(i)]
	wcet := t.wcet()
	for wait := taskset.Time(0); t.jitter+wcet+wait <= limit && a.spend(len(rivals)); {
		// excess is the left side minus the right side.
		excess := -m * (wait + 1)
		// rising counts the terms that grow as fast as the wait. They go on
		// doing so for at least stretch.
		rising, stretch := taskset.Time(0), taskset.MaxSpan
		for k := range rivals {
			if k == i {
				continue
			}
			work, rise := a.interference(&rivals[k], t, wcet+wait)
			if work > wait+1 {
				// The term is capped at the wait, so it grows with the wait
				// until the wait has caught up with the work.
				rise += work - wait - 1
				work = wait + 1
			}
			excess += work
			if rise > 0 {
				rising++
				stretch = min(stretch, rise)
			}
		}
		if excess < 0 {
			return t.jitter + wcet + wait, true
		}
		// Skip all waits at which the excess cannot yet be negative. Otherwise
		// the wait could grow by only a nanosecond at a time.
		if rising < m {
			stretch = min(stretch, excess/(m-rising)+1)
		}
		wait += max(stretch, excess/m+1)
	}
	return 0, false
}

// interference bounds the work that a rival can do ahead of a job of t, in an
// interval of the given length. rise says by how much the interval can grow
// while that work grows just as fast.
func (a *Analyzer) interference(rival, t *task, length taskset.Time) (work, rise taskset.Time) {
	// In the worst case, the rival's first job ends as late as it can, and its
	// later jobs come as early as they can.
	work, rise = rival.workIn(length + rival.bound - rival.wcet())
	if a.system.Order != EDF {
		return work, rise
	}
	// Under EDF, only the rival's jobs with earlier deadlines count.
	most, _ := rival.workIn(max(0, t.deadline-rival.deadline+rival.bound))
	return min(work, most), min(rise, max(0, most-work))
}

// workIn returns the most work that the task does in an interval which starts
// with one of its jobs. left is the work that its last job has yet to do at the
// end of the interval.
func (t *task) workIn(length taskset.Time) (work, left taskset.Time) {
	wcet := t.wcet()
	last := min(wcet, length%t.period)
	return length/t.period*wcet + last, wcet - last
}
