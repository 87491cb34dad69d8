package engine

import "github.com/rtsweep/rtsweep/engine/taskset"

// Past these limits the event loop is quicker or more exact.
const (
	// A change of speed visits every core that has tasks.
	maxLazyCores = 64
	// Most changes are the leader's, so this bounds the cores times the largest
	// share of all jobs that one of them has.
	maxLazyVisits = 10
	// A release shifts the more urgent jobs of its core one by one.
	maxLazyTasks = 4096
	// The end of a job is only as exact as the whole backlog.
	maxLazyBacklogMs = 1000
	// Work within the tolerance counts as done at once, which must be next to nothing.
	minLazyWCETMs = 10 * Tolerance
	minLazyPeriod = taskset.Millisecond / 1000
)

// A load sums up the tasks of a core.
type load struct{ wcetMs, jobsPerNs float64 }

// canBeLazy reports whether a run that moves no more tasks can go on as a lazyRun.
// All cores must be idle: from there, EDF at the demanded speed misses nothing.
func (ch *Chip) canBeLazy() bool {
	if ch.alarmed || ch.tracer != nil || ch.neverLazy {
		return false
	}
	loads, shortest := ch.lazy.loads, never
	clear(loads)
	for i := range ch.tasks {
		t := &ch.tasks[i]
		if t.relativeDeadline > t.period || t.wcetMs < minLazyWCETMs || t.period < minLazyPeriod {
			return false
		}
		loads[t.home.index].wcetMs += t.wcetMs
		loads[t.home.index].jobsPerNs += 1 / float64(t.period)
		shortest = min(shortest, t.period)
	}
	var utilization share
	var usedCores, mostJobs, allJobs float64
	for i, l := range loads {
		c := &ch.cores[i]
		if c.running != nil || c.taskCount > maxLazyTasks || l.wcetMs > maxLazyBacklogMs {
			return false
		}
		utilization = max(utilization, c.utilization)
		usedCores, mostJobs, allJobs = usedCores+float64(one(c.taskCount > 0)), max(mostJobs, l.jobsPerNs), allJobs+l.jobsPerNs
	}
	// Rounding must not put a core a whole period behind, or its backlog would overflow.
	driftMs := roundingMs(maxLazyBacklogMs) * allJobs * float64(ch.calendar.workload.Horizon)
	if driftMs > toMs(shortest)*ch.floor.fraction() {
		return false
	}
	if utilization <= ch.floor {
		return true // the speed never changes
	}
	return utilization <= ch.ceiling && len(ch.domains) == 1 && usedCores <= maxLazyCores && usedCores*mostJobs <= maxLazyVisits*allJobs
}
