package analysis

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// globalRTA is the response-time analysis of Bertogna and Cirinei (2007), in whole
// nanoseconds. It assumes that every job ends in its window, and tightens each task's bound
// with those of the others until none changes. If all hold, the assumption does.
// If it is hasty, it stops as soon as they all hold.
func (a *Analyzer) globalRTA(hasty bool) bool {
	for i := range a.tasks {
		t := &a.tasks[i]
		t.bound = min(t.period, t.deadline)
		if t.wcet() > t.bound {
			return false
		}
	}
	passes, drop := a.tighten()
	for creepingRounds := 0; drop > 0 && (!hasty || !passes); {
		if drop <= creepStep {
			a.hasten(creepingRounds)
			creepingRounds++
		}
		passes, drop = a.tighten()
	}
	// Each bound rests on those of the task's rivals.
	for i := range a.tasks {
		for _, rival := range a.tasks[:a.rivalsEnd(i)] {
			if math.IsInf(rival.boundMs, 1) {
				a.tasks[i].boundMs = rival.boundMs
			}
		}
	}
	return passes
}

// tighten is one round of globalRTA. It reports whether all tasks have a bound by now, and the
// most that one has dropped.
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

// wcet rounds up to whole nanoseconds. It drops only the float's own error, since whatever it
// drops from each of many jobs adds up in a response.
func (t *task) wcet() taskset.Time {
	const nsPerMs = 1e6 * (1 - sumRounding)
	return max(1, taskset.Time(math.Ceil(min(t.wcetMs, 1e12)*nsPerMs)))
}

// globalBound finds the least wait x for which the rivals cannot keep all m cores busy for
// longer: Σ min(work of a rival in C + x, x + 1) < m (x + 1). The bound holds if it is within a limit.
func (a *Analyzer) globalBound(i int, limit taskset.Time) (bound taskset.Time, holds bool) {
	t, m := &a.tasks[i], taskset.Time(a.system.Cores)
	rivals, wcet := a.tasks[:a.rivalsEnd(i)], t.wcet()
	for wait := taskset.Time(0); t.jitter+wcet+wait <= limit && a.spend(len(rivals)); {
		// For at least stretch more, so many terms rise as fast as the wait.
		excess, rising, stretch := -m*(wait+1), taskset.Time(0), taskset.MaxSpan
		for k := range rivals {
			if k == i {
				continue
			}
			work, rise := a.interference(&rivals[k], t, wcet+wait)
			if work > wait+1 {
				// It is cut down to the wait, and so rises with it until the wait has caught up.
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
		// Step by step, the wait could creep up a nanosecond at a time.
		if rising < m {
			stretch = min(stretch, excess/(m-rising)+1)
		}
		wait += max(stretch, excess/m+1)
	}
	return 0, false
}

// interference bounds a rival's work ahead of a job in some time, and says for how long that goes on rising with it.
func (a *Analyzer) interference(rival, t *task, length taskset.Time) (work, rise taskset.Time) {
	// Its first job ends as late as it may, and the others come as early.
	work, rise = rival.workIn(length + rival.bound - rival.wcet())
	if a.system.Order != EDF {
		return work, rise
	}
	// Only its jobs with earlier deadlines count.
	most, _ := rival.workIn(max(0, t.deadline-rival.deadline+rival.bound))
	return min(work, most), min(rise, max(0, most-work))
}

// workIn returns the work in a time that starts with a job, and what is left of the last one.
func (t *task) workIn(length taskset.Time) (work, left taskset.Time) {
	wcet := t.wcet()
	last := min(wcet, length%t.period)
	return length/t.period*wcet + last, wcet - last
}
