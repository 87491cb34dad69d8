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
	cores                   float64

	stacks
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
	l.clockMs, l.sinceMs, l.workMs, l.idleMs = 0, 0, 0, 0
	l.nobody = l.newBacklog(0, 0)
	free, leader, request := l.nobody.end, &l.nobody, ch.floor
	for i := range ch.cores {
		c, b := &ch.cores[i], &ch.cores[i].backlog
		*b = l.newBacklog(free, c.taskCount)
		b.doneDemand, b.sleepAfterMs, free = c.demand, ch.sleepAfterMs, b.end
		if c.Asleep() || ch.sleeps && c.taskCount == 0 {
			b.sleepAfterMs = asleep
		}
		if c.taskCount > 0 {
			l.backlogs = append(l.backlogs, b)
		}
		if c.demand > request {
			leader, request = b, c.demand
		}
	}
	l.setLeader(leader, request)
}

func (l *lazyRun) end(now, horizon taskset.Time) {
	ch := l.chip
	clockMs := l.follow(l.clockMs, toMs(horizon-now), horizon)
	l.endStint(clockMs, l.leftMs(clockMs), 0, horizon)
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
		b, key, unused := &t.home.backlog, keyOf(now+t.relativeDeadline, int(j.slot)), t.unusedBy(workMs)
		b.doneDemand += t.unused - unused
		t.unused = unused
		l.workMs += workMs
		if leftMs := b.emptyAt - clockMs; leftMs > Tolerance {
			b.emptyAt += workMs
			ch.result.Preemptions += int64(l.add(b, leftMs, key, workMs, unused))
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
				l.endStint(clockMs, l.leftMs(clockMs), 0, now)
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
		// All cores drop the jobs that are done, and compare their demands.
		leader, request, leftMs := &l.nobody, l.chip.floor, 0.0
		for _, b := range l.backlogs {
			leftMs += b.leftMs(clockMs)
			b.top = l.running(b, b.emptyAt-clockMs)
			if demand := l.demand(b); demand > request {
				leader, request = b, demand
			}
		}
		l.endStint(clockMs, leftMs, aheadMs, instant)
		if clockMs >= rewindAtMs {
			for _, b := range l.backlogs {
				b.emptyAt = b.leftMs(clockMs)
			}
			clockMs, l.sinceMs = 0, 0
		}
		l.setLeader(leader, request)
	}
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
