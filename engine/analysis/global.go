package analysis

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// usualRounds is how many rounds are enough for most sets that pass.
const usualRounds = 2

// globalRTA is the response-time analysis of Bertogna and Cirinei (2007), in
// whole nanoseconds.
//
// It starts by assuming that every job ends within its period and its deadline.
// Each round then computes every task's bound from the bounds of the others,
// until no bound changes. If every task gets a bound, the assumption was true.
// With stopEarly, the rounds end as soon as every task has one.
func (a *Analyzer) globalRTA(stopEarly bool) bool {
	if !a.assumeDeadlines() {
		return false
	}
	passes, drop := a.tighten()
	// Under RM and DM, a task's rivals all come before it, so a second round would only repeat the first.
	repeats := a.system.Order == RM || a.system.Order == DM
	for rounds, creepingRounds := 1, 0; drop > 0 && !repeats && (!stopEarly || !passes); rounds++ {
		if stopEarly && rounds == usualRounds && a.isHopeless() {
			return false
		}
		if drop <= creepStep {
			a.watchCreep(creepingRounds)
			creepingRounds++
		}
		passes, drop = a.tighten()
	}
	// A bound relies on the bounds of the task's rivals, so it is void if a
	// rival has none.
	unbounded := slices.IndexFunc(a.tasks, func(t task) bool { return math.IsInf(t.boundMs, 1) })
	for i := len(a.tasks) - 1; unbounded >= 0 && i >= 0 && a.rivalsEnd(i) > unbounded; i-- {
		a.tasks[i].boundMs = math.Inf(1)
	}
	return passes
}

// assumeDeadlines sets the bounds from which the rounds start. It reports
// whether each task's WCET is within its bound.
func (a *Analyzer) assumeDeadlines() bool {
	a.terms = slices.Grow(a.terms[:0], cap(a.tasks))
	for i := range a.tasks {
		t := &a.tasks[i]
		t.wcet = wholeNs(t.wcetMs)
		t.bound, t.boundMs = min(t.period, t.deadline), math.Inf(1)
		if t.wcet > t.bound {
			return false
		}
	}
	return true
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

// wholeNs rounds a WCET up to whole nanoseconds. It disregards only the float's
// own rounding error. Anything more that it dropped from each job would add up
// over the many jobs in a response.
func wholeNs(wcetMs float64) taskset.Time {
	const nsPerMs = 1e6 * (1 - sumRounding)
	return max(1, taskset.Time(math.Ceil(min(wcetMs, 1e12)*nsPerMs)))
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
	steps := a.rivalsEnd(i)
	terms := a.termsOf(i)
	for wait := taskset.Time(0); t.jitter+t.wcet+wait <= limit && a.spend(steps); {
		sum, rising, stretch := sumAt(terms, wait)
		// excess is the left side minus the right side.
		excess := sum - m*(wait+1)
		if excess < 0 {
			return t.jitter + t.wcet + wait, true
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

// A term bounds the work that one rival can do ahead of a job. It holds what
// does not depend on how long that job waits.
type term struct {
	wcet, period taskset.Time
	// lead is the time from the start of the rival's first job to the end of the
	// waiting job, if that does not wait at all.
	lead taskset.Time
	// most is a limit on the work, however long the wait.
	most taskset.Time
}

// termsOf returns the terms of those rivals of task i that can delay it. They
// are valid until the next call.
func (a *Analyzer) termsOf(i int) []term {
	t, terms := &a.tasks[i], a.terms[:0]
	for k := range a.rivalsEnd(i) {
		rival := &a.tasks[k]
		// In the worst case, the rival's first job ends as late as it can, and
		// its later jobs come as early as they can.
		next := term{rival.wcet, rival.period, t.wcet + rival.bound - rival.wcet, taskset.Never}
		if a.system.Order == EDF {
			// Under EDF, only the rival's jobs with earlier deadlines count.
			next.most, _ = next.workIn(max(0, t.deadline-rival.deadline+rival.bound))
		}
		if k != i && next.most > 0 {
			terms = append(terms, next)
		}
	}
	return terms
}

// sumAt returns the left side of globalBound's inequality. rising counts the
// terms that grow as fast as the wait. They go on doing so for at least stretch.
func sumAt(terms []term, wait taskset.Time) (sum, rising, stretch taskset.Time) {
	// Whether a term rises is hard to predict, so this loop has no branches. As
	// an unsigned number, a rise of 0 less 1 is too large to be the least.
	leastRise := uint64(taskset.MaxSpan - 1)
	for k := range terms {
		t := &terms[k]
		work, left := t.workIn(t.lead + wait)
		// The term grows until it has reached the end of the rival's job.
		value := min(work, t.most, wait+1)
		rise := min(work+left, t.most) - value
		sum += value
		rising += min(rise, 1)
		leastRise = min(leastRise, uint64(rise-1))
	}
	return sum, rising, taskset.Time(leastRise + 1)
}

// workIn returns the most work that the rival does in an interval which starts
// with one of its jobs. left is the work that its last job has yet to do at the
// end of the interval.
func (t *term) workIn(length taskset.Time) (work, left taskset.Time) {
	jobs, rest := uint64(length)/uint64(t.period), uint64(length)%uint64(t.period)
	last := min(t.wcet, taskset.Time(rest))
	return taskset.Time(jobs)*t.wcet + last, t.wcet - last
}
