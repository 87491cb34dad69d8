package engine

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A lazyRun is the rest of a run in which no task moves, no deadline can be
// missed and nothing watches. It gives the event loop's results with fewer events.
//
// The end of a job then matters to other cores only if it lowers the speed. So it
// is an event only on the leader: the core whose demand is the speed. Another core
// finds out what it has done when it gets a job or the speed changes. While no
// demand is above the floor there is no leader, and the only events are releases.
type lazyRun struct {
	chip *Chip
	// backlogs are those of the cores that have tasks.
	backlogs []*backlog
	// loads is scratch space, by core.
	loads []load
	// leader is nobody while no demand is above the floor.
	leader *backlog
	nobody backlog

	// clockMs is the work clock, as in a domain, between one window and the next.
	clockMs float64
	// The leader's job ends at finishAt. At stopAt it is within the tolerance of
	// that, or the clock needs setting back.
	finishAt, stopAt float64

	request          share
	speed, msPerWork float64
	// The present stint began when the clock read sinceMs. workMs is the work left
	// then and released since.
	sinceMs, workMs, idleMs float64
	sleepAfterMs, cores     float64
	wakeups, preemptions    int

	stacks
}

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

// runLazily goes from an instant, before its releases, to the horizon.
func (ch *Chip) runLazily(ctx context.Context, now taskset.Time) error {
	ch.lazy.start()
	cal := &ch.calendar
	for ctx.Err() == nil {
		now = ch.lazy.release(now)
		ch.cursor = cal.count
		if cal.jobs[cal.count].at >= cal.workload.Horizon {
			ch.lazy.end(now, cal.workload.Horizon)
			return nil
		}
		ch.result.JobsReleased += int64(cal.count)
		cal.turn()
		ch.cursor = 0
	}
	return ctx.Err()
}

func (l *lazyRun) start() {
	ch := l.chip
	for i := range ch.domains {
		ch.endStint(&ch.domains[i])
	}
	l.backlogs, l.cores = l.backlogs[:0], float64(len(ch.cores))
	l.clockMs, l.sinceMs, l.workMs, l.idleMs, l.wakeups, l.preemptions = 0, 0, 0, 0, 0, 0
	l.sleepAfterMs = ch.sleepAfterMs
	l.nobody = l.newBacklog(0, 0)
	free := l.nobody.end
	for i := range ch.cores {
		c, b := &ch.cores[i], &ch.cores[i].backlog
		*b = l.newBacklog(free, c.taskCount)
		b.doneDemand, b.sleepAfterMs, free = c.demand, l.sleepAfterMs, b.end
		if c.Asleep() || ch.sleeps && c.taskCount == 0 {
			b.sleepAfterMs = asleep
		}
		if c.taskCount > 0 {
			l.backlogs = append(l.backlogs, b)
		}
	}
	l.setLeader(l.findLeader(0))
}

func (l *lazyRun) end(now, horizon taskset.Time) {
	ch := l.chip
	clockMs := l.follow(l.clockMs, toMs(horizon-now), horizon)
	l.endStint(clockMs, 0, horizon)
	ch.result.Wakeups += int64(l.wakeups)
	ch.result.Preemptions += int64(l.preemptions)
	for i := range ch.cores {
		b := &ch.cores[i].backlog
		ch.result.JobsCompleted -= int64(l.running(b, b.emptyAt-clockMs-ch.driftMs()) - b.bottom)
		ch.cores[i].idle = float64(one(b.sleepAfterMs != asleep))
	}
}

// release handles the rest of the window's jobs, and returns the time of the last.
// It is not inlined, so that what it calls is.
//
//go:noinline
func (l *lazyRun) release(now taskset.Time) taskset.Time {
	ch := l.chip
	jobs, clockMs := ch.calendar.jobs[:ch.calendar.count], l.clockMs
	for i := ch.cursor; uint(i) < uint(len(jobs)); i++ {
		j := &jobs[i]
		aheadMs := toMs(j.at - now)
		if reachMs := clockMs + float64(aheadMs*l.speed); reachMs < l.stopAt {
			clockMs = reachMs
		} else {
			ch.cursor = i
			clockMs = l.follow(clockMs, aheadMs, j.at)
		}
		now = j.at
		t, workMs := &ch.tasks[j.slot], j.workMs
		b, key, unused := &t.home.backlog, jobKey(now+t.relativeDeadline)<<slotBits|jobKey(j.slot), t.unusedBy(workMs)
		b.doneDemand += t.unused - unused
		t.unused = unused
		l.workMs += workMs
		if leftMs := b.emptyAt - clockMs; leftMs > Tolerance {
			b.emptyAt += workMs
			l.preemptions += l.add(b, leftMs, key, workMs, unused)
		} else {
			if ch.sleeps {
				l.wake(b, clockMs)
			}
			b.emptyAt = clockMs + workMs
			l.restart(b, key, workMs, unused)
		}
		if demand := l.demand(b); b == l.leader || demand > l.request {
			ch.cursor = i + 1
			if clockMs != l.sinceMs {
				l.endStint(clockMs, 0, now)
			}
			l.setLeader(b, max(demand, l.request))
		}
	}
	l.clockMs = clockMs
	return now
}

// follow goes to an instant that is aheadMs away, through the ends of the
// leader's jobs, and returns the reading of the clock there.
func (l *lazyRun) follow(clockMs, aheadMs float64, instant taskset.Time) float64 {
	for {
		reachMs := clockMs + float64(aheadMs*l.speed)
		if reachMs < l.stopAt {
			return reachMs
		}
		if l.finishAt < reachMs-Tolerance {
			clockMs, aheadMs = l.finishAt, aheadMs-float64((l.finishAt-clockMs)*l.msPerWork)
		} else {
			clockMs, aheadMs = reachMs, 0
		}
		if l.finishAt-Tolerance <= clockMs {
			l.leader.top--
		}
		leader, request := l.findLeader(clockMs)
		l.endStint(clockMs, aheadMs, instant)
		if clockMs >= rewindAtMs {
			for _, b := range l.backlogs {
				b.emptyAt = max(0, b.emptyAt-clockMs)
			}
			clockMs, l.sinceMs = 0, 0
		}
		l.setLeader(leader, request)
	}
}

// findLeader drops the jobs that are done, and compares the demands.
func (l *lazyRun) findLeader(clockMs float64) (leader *backlog, request share) {
	leader, request = &l.nobody, l.chip.floor
	for _, b := range l.backlogs {
		b.top = l.running(b, b.emptyAt-clockMs)
		if demand := l.demand(b); demand > request {
			leader, request = b, demand
		}
	}
	return leader, request
}

func (l *lazyRun) setLeader(leader *backlog, request share) {
	speed := request.fraction()
	l.leader, l.request, l.finishAt = leader, request, leader.emptyAt-l.behindMs[leader.top]
	l.stopAt = min(l.finishAt-Tolerance, rewindAtMs)
	if l.chip.discrete {
		speed = l.chip.platform.Power.At(speed).Speed
	}
	l.speed, l.msPerWork = speed, 1/speed
}

// endStint puts the stint in the ledger, aheadMs before an instant.
func (l *lazyRun) endStint(clockMs, aheadMs float64, instant taskset.Time) {
	leftMs := 0.0
	for _, b := range l.backlogs {
		leftMs -= min(clockMs-b.emptyAt, 0)
	}
	busyMs := float64((l.workMs - leftMs) * l.msPerWork)
	idleMs := float64(l.cores*(clockMs-l.sinceMs)*l.msPerWork) - busyMs
	l.sinceMs, l.workMs = clockMs, leftMs
	if l.chip.sleeps {
		for _, b := range l.backlogs {
			if restMs := clockMs - b.emptyAt; restMs > Tolerance {
				l.rest(b, float64(restMs*l.msPerWork), aheadMs, instant)
				b.emptyAt = clockMs
			}
		}
		idleMs, l.idleMs = l.idleMs, 0
	}
	l.chip.enter(stint{l.speed, busyMs, idleMs})
}

// wake ends a core's rest. Only now is it known whether the core slept.
func (l *lazyRun) wake(b *backlog, clockMs float64) {
	restMs := float64((clockMs - b.emptyAt) * l.msPerWork)
	slept := one(restMs >= b.sleepAfterMs)
	if clockMs-b.emptyAt <= Tolerance {
		// A core whose job ends at its next release does not sleep, whatever the threshold.
		slept = one(b.sleepAfterMs == asleep)
	}
	l.wakeups += slept
	l.idleMs += float64(restMs * float64(1-slept))
	b.sleepAfterMs = l.sleepAfterMs
}

// rest counts the last restMs of a stint, in which a core had no job. That cannot
// wait for the core's next release, so it looks for it in the calendar.
func (l *lazyRun) rest(b *backlog, restMs, aheadMs float64, instant taskset.Time) {
	if ch := l.chip; b.sleepAfterMs == l.sleepAfterMs {
		b.sleepAfterMs = asleep
		for i := ch.cursor; restMs+aheadMs+toMs(ch.calendar.jobs[i].at-instant) < l.sleepAfterMs; i++ {
			if &ch.tasks[ch.calendar.jobs[i].slot].home.backlog == b {
				b.sleepAfterMs = awake
				break
			}
		}
	}
	if b.sleepAfterMs == awake {
		l.idleMs += restMs
	}
}
