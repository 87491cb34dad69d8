// Package kernel can perform any run: every scheduler and policy, on any chip. It follows docs/model.md step by
// step, and the packages event and lazy are its fast path. docs/engine.md defines its words.
//
// A task's oldest pending job is a [Job]. It waits in the queue of a group of cores, until the group gives it a
// core. A core is busy, idle, asleep or waking. The cores of a chip are divided in three ways:
//
//	core        0   1   2   3   4   5
//	group      [     ] [     ] [     ]    These share their jobs.
//	domain     [             ] [     ]    These share a speed, and a cluster's power.
//	subsystem  [             ] [     ]    These affect no others, so each is simulated by itself.
//
// The kernel keeps two kinds of time. Releases, deadlines and alarms come at instants, which are whole
// nanoseconds. Jobs end between the instants, at times that are floats. Those count from an origin that moves
// up as the run goes on, so that a long run is as precise as a short one.
package kernel

import (
	"context"
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Kernel performs one run at a time, and keeps its memory from run to run.
type Kernel struct {
	// The present time is nowMs after the origin. instant is the last instant that the run has reached.
	nowMs           float64
	origin, instant taskset.Time

	// subsystem is the one that is being simulated. The queue and the trees below cover only that one.
	subsystem subsystem
	// releases holds the time of each task's next release.
	releases releaseQueue
	// alarms holds the next alarm of each core, then that of each task's job, each task's timer, and that of heat.
	alarms tournament
	// nextChanges holds all that can happen between instants. For each domain, that is the end of its next job
	// or of its change of speed. After the domains come the groups' timers, which timers holds by themselves.
	nextChanges, timers tournament

	// These list what the present step has changed, so that reschedule looks at nothing else.
	changedGroups  []*group
	changedCores   []*core
	changedDomains []*domain
	// These lists are scratch space, kept here so that no step allocates.
	fresh, starters, ready []*Job
	// stack and idleJob belong to runLone.
	stack   []*Job
	idleJob Job

	setup     Setup
	rules     state.Rules
	scheduler Scheduler
	// speedsFixed says that no speed changes in this run.
	speedsFixed bool
	// keepsForecasts says that each group tracks its next arrival, which sleeping cores and policies ask for.
	keepsForecasts bool
	// isPunctual says that every job comes just when and where the forecast says.
	isPunctual bool
	// hasJobAlarms says that jobs need alarms, because they are aborted or because their ranks expire.
	hasJobAlarms bool
	started      bool

	// A job with at most toleranceMs of work left counts as finished. The tolerance starts at leastToleranceMs.
	toleranceMs, leastToleranceMs float64
	// Rounding in one step may delay all later ones by up to stepRoundingMs.
	stepRoundingMs float64
	steps          int64

	// These cover the whole chip. bySubsystem lists the jobs, one subsystem after another.
	jobs        []Job
	cores       []core
	groups      []group
	domains     []domain
	subsystems  []subsystem
	bySubsystem []*Job
	// These hold each task's place in its group's two queues, and in a queue of the scheduler's own.
	waitPlaces, forecastPlaces, ownPlaces []int32

	totals  Totals
	checker checker
	trace   *tracer
	heater  heater
	// isWatched says that the run has heat or a trace, which must be told of each step.
	isWatched bool
}

// A subsystem is a range of cores that nothing outside it can affect, with their tasks in order.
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
	// The two leanest loops need one group at one fixed speed. Neither keeps the accounts of a cluster's own power.
	isSteady := k.speedsFixed && len(sub.groups) == 1 && len(sub.domains) == 1 && sub.domains[0].cluster.Points == nil
	switch {
	case isSteady && len(sub.cores) == 1 && k.rules.Features.Within(loneSupports):
		return (*Kernel).runLone
	case isSteady && k.rules.Features.Within(steadySupports):
		return (*Kernel).runSteady
	case len(sub.domains) == 1 && !k.isWatched && k.rules.Features.Within(soleSupports):
		return (*Kernel).runSole
	}
	return (*Kernel).runGeneral
}

// stepsPerCancelCheck is how many steps a loop takes before it asks whether its context has ended.
const stepsPerCancelCheck = 1024

// runGeneral simulates any subsystem, from time 0 to just before the horizon. Each pass is one step: it goes to
// the next instant, or to an earlier change. The numbers are those of the steps under "One run" in
// docs/model.md.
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

// advanceTo moves the time to a change that lies before the next instant.
func (k *Kernel) advanceTo(ms float64) {
	if k.scheduler.Assigns && k.timers.firstMs() <= ms+k.toleranceMs {
		// A scheduler's timer is exact, so it wins a tie. If the end of a job set the time, the timers would
		// drift.
		ms = max(ms, k.timers.firstMs())
	}
	k.nowMs = ms
	if ms > state.RewindAtMs {
		wholeMs := math.Floor(ms)
		k.moveOrigin(k.origin+taskset.Time(wholeMs)*taskset.Millisecond, ms-wholeMs)
	}
}

// advanceToInstant moves the time to an instant, which is instantMs after the origin.
func (k *Kernel) advanceToInstant(instant taskset.Time, instantMs float64) {
	k.instant = instant
	if instantMs > k.nowMs {
		k.nowMs = instantMs
	}
	if instantMs > state.RewindAtMs {
		k.moveOrigin(instant, 0)
	}
}

// moveOrigin makes all float times count from a later origin. The present time is nowMs after the new one.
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
	// Rounding can leave a sliver of a job. Usually it just runs on. Here it would be aborted or put off, so
	// the tolerance grows to cover it.
	if k.setup.Aborts || k.scheduler.Assigns {
		k.toleranceMs = k.leastToleranceMs + k.driftMs()
	}
}

// driftMs returns the most that rounding can have delayed a job, on a core that has never been idle.
func (k *Kernel) driftMs() float64 { return float64(float64(k.steps) * k.stepRoundingMs) }

// MsUntil returns the time from now to an instant. It is negative if that is past.
func (k *Kernel) MsUntil(t taskset.Time) float64 { return state.ToMs(t-k.origin) - k.nowMs }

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

// finishJobs handles the changes that are due now. It ends jobs, and marks the groups whose timers have run
// out.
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
		switch {
		case leaf < len(k.subsystem.cores):
			c := &k.subsystem.cores[leaf]
			c.alarm = state.Never
			k.markCore(c)
		case leaf == k.heater.leaf:
			k.handleHeatAlarm()
		case leaf < k.firstTimerLeaf():
			k.handleJobAlarm(k.subsystem.jobs[leaf-len(k.subsystem.cores)])
		default:
			k.reportTimer(k.subsystem.jobs[leaf-k.firstTimerLeaf()])
		}
	}
}

// reschedule decides what each core does from now on, and how fast. Groups hand out their cores first. Then the
// cores change their modes and ask for speeds, and last the domains set those speeds.
func (k *Kernel) reschedule() {
	k.rescheduleCores()
	for _, d := range k.changedDomains {
		k.updateDomain(d)
		k.postNextChange(d)
	}
	if k.isWatched {
		k.tellWatchers()
	}
	k.changedCores = k.changedCores[:0]
	k.changedDomains = k.changedDomains[:0]
}

func (k *Kernel) rescheduleCores() {
	for _, g := range k.changedGroups {
		k.dispatch(g)
	}
	k.changedGroups = k.changedGroups[:0]
	for _, c := range k.changedCores {
		k.updateCore(c)
	}
}

// tellWatchers tells heat first, since the energies of a trace depend on the temperatures.
func (k *Kernel) tellWatchers() {
	if k.hasHeat() {
		k.tellPowers()
	}
	if k.trace != nil {
		k.trace.update()
	}
}

// leave takes the subsystem to the horizon, and closes its accounts.
func (k *Kernel) leave() {
	k.advanceToInstant(k.setup.Horizon, state.ToMs(k.setup.Horizon-k.origin))
	// A job counts as finished if only rounding has left something of it.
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
	if k.hasHeat() {
		k.endHeat()
	}
	if k.trace != nil {
		k.trace.close()
	}
}
