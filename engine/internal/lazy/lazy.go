// Package lazy performs the rest of a run in which no task moves, no deadline can be missed, and nothing is
// traced. It gives the event loop's results, but for rounding, with fewer events.
//
// In such a run, the end of a job matters to other cores only if it lowers the speed. So it is an event only on
// the leader, which is the core whose demand sets the speed. Any other core finds out what it has done later,
// when it gets a job or the speed changes.
//
// Say the floor is 0.4. Core A demands 0.8 and has one job, of work 2, whose end takes its demand down to 0.3.
// Core B demands 0.5 and has jobs of work 1, 0.5 and 2:
//
//	work clock   0         1    1.5    2              3.5
//	A            [ a                   ]
//	B            [ b1      ][ b2 ][ b3                ]
//	leader       A                     B
//	events                             *              *
//
// The ends of b1 and b2 are not events. When the clock reads 2, B knows that its work ends at 3.5. So 1.5 is
// left, and both must be done. If B's demand is still above the floor, B leads, and the end of b3 is the next
// event. While no demand is above the floor there is no leader, and the only events are releases.
package lazy

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/calendar"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Loop performs one run at a time, and keeps its memory from run to run.
type Loop struct {
	calendar *calendar.Calendar
	ledger   *ledger.Ledger
	rules    state.Rules

	// tasks is by the calendar's slot, and byCore is by the core's index.
	tasks  []task
	byCore []backlog
	// backlogs are those of the cores that have tasks.
	backlogs []*backlog
	// loads is scratch space, by core.
	loads []load
	// leader points to nobody, which is always empty, while no demand is above the floor.
	leader *backlog
	nobody backlog

	// clockMs is the work clock, between one window and the next.
	clockMs float64
	// The leader's job ends when the clock reads finishAt. Nothing needs doing before stopAt, which is the
	// tolerance before that, or else the reading at which the clock is set back.
	finishAt, stopAt float64

	request          state.Share
	speed, msPerWork float64
	// The present segment began when the clock read sinceMs. workMs is the work that was left then, and all
	// that has been released since.
	sinceMs, workMs, idleMs float64
	cores                   float64

	stacks
}

// A task has only what this loop needs, so that thousands fit in the CPU's cache. No policy looks at it any
// more.
type task struct {
	backlog *backlog
	// unused is the demand that the task's latest job gives up when it ends, whether or not it has ended.
	unused           state.Share
	weight           state.Weight
	relativeDeadline taskset.Time
}

// Start takes over a chip on which every core is idle.
func (l *Loop) Start(chip *state.Chip, cal *calendar.Calendar, rules *state.Rules, accounts *ledger.Ledger) {
	l.calendar = cal
	l.ledger = accounts
	l.rules = *rules
	l.cores = float64(len(chip.Cores))
	l.clockMs, l.sinceMs = 0, 0
	l.workMs, l.idleMs = 0, 0
	l.backlogs = l.backlogs[:0]
	l.nobody = l.newBacklog(0, 0)
	free := l.nobody.end
	leader, request := &l.nobody, rules.Floor
	for i, c := range chip.Cores {
		b := &l.byCore[i]
		*b = l.newBacklog(free, c.TaskCount())
		free = b.end
		b.doneDemand, b.sleepAfterMs = c.Demand(), rules.SleepAfterMs
		if chip.Loop.Asleep(c) || rules.Sleeps && c.TaskCount() == 0 {
			b.sleepAfterMs = asleep
		}
		if c.TaskCount() > 0 {
			l.backlogs = append(l.backlogs, b)
		}
		if c.Demand() > request {
			leader, request = b, c.Demand()
		}
	}
	for slot, index := range cal.BySlot {
		t := chip.Tasks[index]
		l.tasks[slot] = task{&l.byCore[t.Home().Index()], t.Unused(), t.Weight(), t.RelativeDeadline()}
	}
	l.setLeader(leader, request)
}

// Reserve makes room for a chip. Every run on the fast path calls it, so that the first one to go lazy does not
// have to allocate.
func (l *Loop) Reserve(chip *state.Chip) {
	l.tasks = state.Resize(l.tasks, len(chip.Tasks))
	l.byCore = state.Resize(l.byCore, len(chip.Cores))
	l.backlogs = state.Resize(l.backlogs, len(chip.Cores))
	l.loads = state.Resize(l.loads, len(chip.Cores))
}

// Run goes from an instant, before its releases, to the horizon.
func (l *Loop) Run(ctx context.Context, now taskset.Time) error {
	cal := l.calendar
	for ctx.Err() == nil {
		now = l.release(now)
		cal.Cursor = cal.Count
		if horizon := cal.Workload.Horizon; cal.Jobs[cal.Count].At >= horizon {
			l.clockMs = l.follow(l.clockMs, state.ToMs(horizon-now), horizon)
			return nil
		}
		cal.NextWindow()
	}
	return ctx.Err()
}

// End completes the ledger at the horizon. A job with at most driftMs of work left counts as done.
func (l *Loop) End(driftMs float64) {
	l.endSegment(l.clockMs, l.leftMs(l.clockMs), 0, l.calendar.Workload.Horizon)
	for i := range l.byCore {
		b := &l.byCore[i]
		l.ledger.JobsUnfinished += int64(l.running(b, b.emptyAt-l.clockMs-driftMs) - b.bottom)
		l.ledger.EndsAsleep = l.ledger.EndsAsleep || b.sleepAfterMs == asleep
	}
}

// release handles the rest of the window's jobs, and returns the time of the last. It is kept from being
// inlined, so that the functions that it calls are inlined into it.
//
//go:noinline
func (l *Loop) release(now taskset.Time) taskset.Time {
	cal := l.calendar
	jobs, clockMs := cal.Jobs[:cal.Count], l.clockMs
	for i := cal.Cursor; uint(i) < uint(len(jobs)); i++ {
		j := &jobs[i]
		aheadMs := state.ToMs(j.At - now)
		if reachMs := clockMs + float64(aheadMs*l.speed); reachMs < l.stopAt {
			clockMs = reachMs
		} else {
			l.calendar.Cursor = i
			clockMs = l.follow(clockMs, aheadMs, j.At)
		}
		now = j.At
		t := &l.tasks[j.Slot]
		b := t.backlog
		workMs := j.WorkMs
		key := state.KeyOf(now+t.relativeDeadline, int(j.Slot))
		unused := t.weight.UnusedBy(workMs)
		b.doneDemand += t.unused - unused
		t.unused = unused
		l.workMs += workMs
		if leftMs := b.emptyAt - clockMs; leftMs > state.Tolerance {
			b.emptyAt += workMs
			l.ledger.Preemptions += int64(l.add(b, leftMs, key, workMs, unused))
		} else {
			if l.rules.Sleeps {
				l.wake(b, clockMs)
			}
			b.emptyAt = clockMs + workMs
			l.restart(b, key, workMs, unused)
		}
		if demand := l.demand(b); b == l.leader || demand > l.request {
			l.calendar.Cursor = i + 1
			if clockMs != l.sinceMs {
				l.endSegment(clockMs, l.leftMs(clockMs), 0, now)
			}
			l.setLeader(b, max(demand, l.request))
		}
	}
	l.clockMs = clockMs
	return now
}

// follow goes to an instant that is aheadMs away, and handles the ends of the leader's jobs on the way. It
// returns the reading of the clock at the instant.
func (l *Loop) follow(clockMs, aheadMs float64, instant taskset.Time) float64 {
	for {
		reachMs := clockMs + float64(aheadMs*l.speed)
		if reachMs < l.stopAt {
			return reachMs
		}
		if l.finishAt < reachMs-state.Tolerance {
			aheadMs -= float64((l.finishAt - clockMs) * l.msPerWork)
			clockMs = l.finishAt
		} else {
			clockMs, aheadMs = reachMs, 0
		}
		if l.finishAt-state.Tolerance <= clockMs {
			l.leader.top--
		}
		// All cores drop the jobs that are done, and compare their demands.
		leader, request := &l.nobody, l.rules.Floor
		leftMs := 0.0
		for _, b := range l.backlogs {
			leftMs += b.leftMs(clockMs)
			b.top = l.running(b, b.emptyAt-clockMs)
			if demand := l.demand(b); demand > request {
				leader, request = b, demand
			}
		}
		l.endSegment(clockMs, leftMs, aheadMs, instant)
		if clockMs >= state.RewindAtMs {
			for _, b := range l.backlogs {
				b.emptyAt = b.leftMs(clockMs)
			}
			clockMs, l.sinceMs = 0, 0
		}
		l.setLeader(leader, request)
	}
}

// setLeader makes a core the leader, and sets the speed for its request.
func (l *Loop) setLeader(leader *backlog, request state.Share) {
	l.leader, l.request = leader, request
	l.finishAt = leader.emptyAt - l.behindMs[leader.top]
	l.stopAt = min(l.finishAt-state.Tolerance, state.RewindAtMs)
	speed := request.Fraction()
	if l.rules.Discrete {
		speed = l.rules.Power.At(speed).Speed
	}
	l.speed, l.msPerWork = speed, 1/speed
}
