// Package kernel performs any run: every scheduler and policy, on any chip. It is the
// plain statement of docs/model.md, and the loops event and lazy are its fast path.
//
// A task's oldest pending job is a [Job]. It waits in the queue of a group of cores, until
// the group gives it a core. A core is busy, idle, asleep or waking, and shares a speed
// with the others of its domain:
//
//	core     0   1   2   3   4   5
//	group   [     ] [     ] [     ]    share their jobs
//	domain  [             ] [     ]    share a speed, and a cluster's power
//	subsystem    [             ] [     ]    share nothing, so they run one after the other
//
// Releases, deadlines and a core's alarms come at instants, in whole nanoseconds. The ends
// of jobs lie between them. Those are floats, counted from an origin that follows the run,
// so that precision does not fall as it gets longer.
package kernel

import (
	"context"
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Kernel keeps its memory from run to run.
type Kernel struct {
	// Now is nowMs after the origin. instant is the last one that has been reached.
	nowMs           float64
	origin, instant taskset.Time

	subsystem subsystem
	// releases has the subsystem's tasks. alarms has its cores, and then its tasks.
	releases releaseQueue
	alarms   tournament
	// soon has what may come between instants: the subsystem's domains, and then its groups.
	// turns has the groups again, by themselves.
	nextChanges, timers tournament

	// These list what the present step has changed.
	changedGroups  []*group
	changedCores   []*core
	changedDomains []*domain
	// These are scratch space.
	fresh, starters, ready, stack []*Job
	idleJob                       Job

	setup     Setup
	rules     state.Rules
	scheduler Scheduler
	// steady says that no speed ever changes, and keepsForecasts that groups keep their forecasts.
	speedsFixed, keepsForecasts bool
	// isPunctual says that every job comes when and where it is foreseen.
	isPunctual, started bool

	// toleranceMs is allowed at the end of a job. One step may delay later ones by stepRoundingMs.
	toleranceMs, leastToleranceMs, stepRoundingMs float64
	steps                                         int64

	jobs    []Job
	cores   []core
	groups  []group
	domains []domain
	// bySubsystem lists the jobs, subsystem after subsystem.
	bySubsystem                []*Job
	subsystems                 []subsystem
	waitPlaces, forecastPlaces []int32
	totals                     Totals
	checker                    checker
	trace                      *tracer
}

// A subsystem is cores that nothing outside it can affect, with their tasks in order.
type subsystem struct {
	cores   []core
	groups  []group
	domains []domain
	jobs    []*Job
}

// Run performs the run that Reset and Start have prepared.
func (k *Kernel) Run(ctx context.Context) (*Totals, error) {
	for i := range k.subsystems {
		k.enter(&k.subsystems[i])
		if err := k.chooseLoop()(k, ctx); err != nil {
			return nil, err
		}
		k.leave()
	}
	k.sumTasks()
	return &k.totals, nil
}

// chooseLoop returns the quickest loop that can simulate the present subsystem.
func (k *Kernel) chooseLoop() func(*Kernel, context.Context) error {
	sub := &k.subsystem
	// Both lean loops need one group at one fixed speed. Neither keeps the accounts of a cluster's own power.
	isSteady := k.speedsFixed && len(sub.groups) == 1 && len(sub.domains) == 1 && sub.domains[0].cluster.Points == nil
	switch {
	case isSteady && len(sub.cores) == 1 && k.rules.Features.Within(loneSupports):
		return (*Kernel).runLone
	case isSteady && k.rules.Features.Within(steadySupports):
		return (*Kernel).runSteady
	}
	return (*Kernel).runGeneral
}

// stepsPerCancelCheck is how often a run looks at its context.
const stepsPerCancelCheck = 1024

// runGeneral goes from time 0 to just before the horizon. The numbered steps are those of docs/model.md.
func (k *Kernel) runGeneral(ctx context.Context) error {
	hasSoleDomain := len(k.subsystem.domains) == 1 && !k.scheduler.Assigns
	k.release()
	k.reschedule()
	for {
		instant := min(k.releases.firstAt, taskset.Time(k.alarms.first.key), k.setup.Horizon)
		instantMs := state.ToMs(instant - k.origin)
		changeMs := k.nextChanges.firstMs()
		isBeforeInstant := changeMs < instantMs-k.toleranceMs
		isDue := isBeforeInstant || changeMs <= max(instantMs, k.nowMs)+k.toleranceMs
		switch {
		case isBeforeInstant:
			k.advanceTo(changeMs)
		case instant == k.setup.Horizon:
			return nil
		default:
			k.advanceToInstant(instant, instantMs)
		}
		if hasSoleDomain {
			// A sole domain is brought up to date at every step, even one that changes nothing in it.
			// That decides how its sums are rounded, so the bits of released runs depend on it.
			k.markDomain(&k.subsystem.domains[0])
			if isDue {
				k.finishIn(&k.subsystem.domains[0]) // 1
			}
		} else {
			k.finishJobs() // 1
		}
		if !isBeforeInstant {
			k.handleAlarms() // 2
			k.release()      // 3 and 4
		}
		k.reschedule() // 5 and 6
		k.checkSchedule()
		k.checkAccounts()
		k.steps++
		if k.steps%stepsPerCancelCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

func (k *Kernel) advanceTo(ms float64) {
	if k.scheduler.Assigns && k.timers.firstMs() <= ms+k.toleranceMs {
		// A scheduler's times are exact. Led by the ends of jobs, they would drift.
		ms = max(ms, k.timers.firstMs())
	}
	k.nowMs = ms
	if ms > state.RewindAtMs {
		wholeMs := math.Floor(ms)
		k.moveOrigin(k.origin+taskset.Time(wholeMs)*taskset.Millisecond, ms-wholeMs)
	}
}

func (k *Kernel) advanceToInstant(instant taskset.Time, instantMs float64) {
	k.instant = instant
	if instantMs > k.nowMs {
		k.nowMs = instantMs
	}
	if instantMs > state.RewindAtMs {
		k.moveOrigin(instant, 0)
	}
}

// moveOrigin counts all floats from a later origin, after which it is now nowMs.
func (k *Kernel) moveOrigin(origin taskset.Time, nowMs float64) {
	shiftMs := k.nowMs - nowMs
	for i := range k.subsystem.domains {
		k.rewind(&k.subsystem.domains[i], shiftMs)
	}
	k.origin, k.nowMs = origin, nowMs
	for i := range k.subsystem.domains {
		k.postNextChange(&k.subsystem.domains[i])
	}
	for i := range k.subsystem.groups {
		if g := &k.subsystem.groups[i]; g.timerMs < farMs {
			k.setTimer(g, max(0, g.timerMs-shiftMs))
		}
	}
	// Here a sliver that rounding has left of a job would not run on, but be dropped or put off.
	if k.setup.Aborts || k.scheduler.Assigns {
		k.toleranceMs = k.leastToleranceMs + k.driftMs()
	}
}

// driftMs bounds how far rounding has delayed a job, on a core that has never been idle.
func (k *Kernel) driftMs() float64 { return float64(float64(k.steps) * k.stepRoundingMs) }

func (k *Kernel) msUntil(t taskset.Time) float64 { return state.ToMs(t-k.origin) - k.nowMs }

// after returns the last whole nanosecond that is at most ms from now.
func (k *Kernel) after(ms float64) taskset.Time {
	if !(ms < state.ToMs(state.MaxHorizon)) {
		return state.Never
	}
	whole := k.origin + taskset.Time((k.nowMs+max(ms, 0))*1e6)
	return max(whole, k.instant)
}

// Now returns the time, rounded down to whole nanoseconds.
func (k *Kernel) Now() taskset.Time { return k.after(state.Tolerance) }

// finishJobs handles all that is soon, as far as it is now.
func (k *Kernel) finishJobs() {
	for limit := keyOf(k.nowMs + k.toleranceMs); k.nextChanges.first.key <= limit; {
		leaf := k.nextChanges.first.index
		k.nextChanges.set(leaf, farKey)
		if leaf < len(k.subsystem.domains) {
			k.finishIn(&k.subsystem.domains[leaf])
		} else {
			k.markGroup(&k.subsystem.groups[leaf-len(k.subsystem.domains)])
		}
	}
}

// handleAlarms handles the alarms of this instant.
func (k *Kernel) handleAlarms() {
	for k.alarms.first.key <= int64(k.instant) {
		leaf := k.alarms.first.index
		k.alarms.set(leaf, farKey)
		if leaf < len(k.subsystem.cores) {
			c := &k.subsystem.cores[leaf]
			c.alarm = state.Never
			k.markCore(c)
		} else {
			k.handleJobAlarm(k.subsystem.jobs[leaf-len(k.subsystem.cores)])
		}
	}
}

// reschedule decides what each core does from now on, and how fast.
func (k *Kernel) reschedule() {
	for _, g := range k.changedGroups {
		k.dispatch(g)
	}
	k.changedGroups = k.changedGroups[:0]
	for _, c := range k.changedCores {
		k.updateCore(c)
	}
	k.changedCores = k.changedCores[:0]
	for _, d := range k.changedDomains {
		k.updateDomain(d)
		k.postNextChange(d)
	}
	k.changedDomains = k.changedDomains[:0]
	if k.trace != nil {
		k.trace.update()
	}
}

// leave takes the subsystem to the horizon, and closes its accounts.
func (k *Kernel) leave() {
	k.advanceToInstant(k.setup.Horizon, state.ToMs(k.setup.Horizon-k.origin))
	// What only rounding has left of a job does not keep it unfinished.
	k.toleranceMs = k.leastToleranceMs + k.driftMs()
	k.finishJobs()
	k.handleAlarms()
	for _, j := range k.subsystem.jobs {
		k.missOverdue(j)
	}
	for i := range k.subsystem.domains {
		k.rewind(&k.subsystem.domains[i], 0)
	}
	k.checkAccounts()
	if k.trace != nil {
		k.trace.close()
	}
}
