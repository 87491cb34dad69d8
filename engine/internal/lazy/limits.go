package lazy

import (
	"github.com/rtsweep/rtsweep/engine/internal/calendar"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Supports lists the features that the loop can simulate. A run that uses any other stays in the event loop.
const Supports = state.Sleep

// Past these limits the event loop is quicker or more exact.
const (
	// A change of speed visits every core that has tasks.
	maxCores = 64
	// Most changes of speed come from the leader's jobs. So the visits for each job are about the number of
	// cores times the largest share of all jobs that one core has.
	maxVisits = 10
	// A release shifts the more urgent jobs of its core one by one.
	maxTasks = 4096
	// The end of a job is only as exact as the whole backlog.
	maxBacklogMs = 1000
	// Work within the tolerance counts as done at once, so that must be a negligible part of any job.
	minWCETMs = 10 * state.Tolerance
	minPeriod = taskset.Millisecond / 1000
)

// A load sums up the tasks of a core.
type load struct{ wcetMs, jobsPerNs float64 }

// Suits reports whether the loop can take over a chip on which every core is idle and no task will move. It
// says yes only if EDF at the demanded speed can miss no deadline from there on, since this loop does not look
// for misses.
func (l *Loop) Suits(chip *state.Chip, cal *calendar.Calendar, rules *state.Rules, oneSpeed bool) bool {
	clear(l.loads)
	shortest := state.Never
	for _, index := range cal.BySlot {
		t := chip.Tasks[index]
		if t.RelativeDeadline() > t.Period() || t.WCETMs() < minWCETMs || t.Period() < minPeriod {
			return false
		}
		own := &l.loads[t.Home().Index()]
		own.wcetMs += t.WCETMs()
		own.jobsPerNs += 1 / float64(t.Period())
		shortest = min(shortest, t.Period())
	}
	var utilization state.Share
	var usedCores, mostJobs, allJobs float64
	for i, c := range chip.Cores {
		if c.TaskCount() > maxTasks || l.loads[i].wcetMs > maxBacklogMs {
			return false
		}
		utilization = max(utilization, c.Utilization())
		usedCores += float64(state.One(c.TaskCount() > 0))
		mostJobs = max(mostJobs, l.loads[i].jobsPerNs)
		allJobs += l.loads[i].jobsPerNs
	}
	// Rounding must not put a core a whole period behind, or its backlog would overflow.
	driftMs := state.RoundingMs(maxBacklogMs) * allJobs * float64(cal.Workload.Horizon)
	if driftMs > state.ToMs(shortest)*rules.Floor.Fraction() {
		return false
	}
	if utilization <= rules.Floor {
		return true // the speed never changes
	}
	return utilization <= rules.Ceiling && oneSpeed && usedCores <= maxCores && usedCores*mostJobs <= maxVisits*allJobs
}
