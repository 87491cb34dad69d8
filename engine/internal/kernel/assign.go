package kernel

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This file serves the schedulers that choose the jobs themselves. They do not go by a group's queue, so that is
// not kept in order.

// startAssigned does the work of startRanked for a scheduler that chooses the jobs itself. It also sets the
// group's timer to the time for which that choice holds.
func (k *Kernel) startAssigned(g *group) []*Job {
	ready := k.ready[:0]
	room := len(g.cores)
	for i := range g.cores {
		if c := &g.cores[i]; c.job != nil {
			ready = append(ready, c.job)
			c.kept = k.isPinned(c)
			room -= state.One(c.kept)
		}
	}
	for i := range g.waiting.heap {
		ready = append(ready, &k.jobs[g.waiting.heap[i].task])
	}
	for _, j := range ready {
		k.updateRank(j)
	}
	slices.SortFunc(ready, func(a, b *Job) int { return b.rank.ahead(&a.rank) - a.rank.ahead(&b.rank) })
	chosen, forMs := k.scheduler.Calls.Assign(g.index, ready)
	starters := k.takeChosen(g, chosen, room)
	for i := range g.cores {
		if c := &g.cores[i]; c.job != nil && !c.kept {
			k.preempt(c.job)
		}
	}
	k.askAgainIn(g, forMs)
	return starters
}

// startDispatched does the work of startAssigned for a scheduler that names only the jobs that start and stop.
func (k *Kernel) startDispatched(g *group) []*Job {
	starters, losers, forMs := k.scheduler.Calls.Dispatch(g.index)
	for _, j := range starters {
		if !g.waiting.holds(j.rank.task) {
			panic("engine: the scheduler started a job that is not waiting in its group")
		}
		g.waiting.drop(j.rank.task)
	}
	// The cores are marked in the order that startAssigned has, since sums are rounded in that order.
	var losing coreSet
	for _, j := range losers {
		if j.group != g || j.core == nil || k.isPinned(j.core) {
			panic("engine: the scheduler stopped a job that has no core in its group, or that cannot be preempted")
		}
		losing.add(j.core.place)
	}
	for place := range losing.upTo(len(g.cores)) {
		k.preempt(g.cores[place].job)
	}
	if len(starters) > g.freeCount {
		panic("engine: the scheduler started more jobs than there are free cores")
	}
	k.askAgainIn(g, forMs)
	return starters
}

// askAgainIn sets a group's timer to the time for which its scheduler's choice holds.
func (k *Kernel) askAgainIn(g *group, forMs float64) {
	timerMs := float64(farMs)
	if forMs < state.ToMs(state.MaxHorizon) {
		timerMs = math.Nextafter(k.nowMs+max(forMs, leastTimerMs), farMs)
	}
	k.setTimer(g, timerMs)
}

// leastTimerMs keeps the time moving, however soon a scheduler asks to be called again.
const leastTimerMs = 1e-12

// takeChosen goes through the chosen jobs, as far as there is room for them. If a job has a core, it marks that
// core as kept. The others it takes out of the queue, and returns.
func (k *Kernel) takeChosen(g *group, chosen []*Job, room int) []*Job {
	starters := k.starters[:0]
	for _, j := range chosen {
		switch {
		case room == 0:
			return starters
		case j.group != g || j.task.Pending() == 0:
			panic("engine: the scheduler chose a job that is not ready in its group")
		case g.waiting.holds(j.rank.task):
			g.waiting.drop(j.rank.task)
			starters = append(starters, j)
			room--
		case j.core != nil && !j.core.kept:
			j.core.kept = true
			room--
		}
	}
	return starters
}

func (k *Kernel) setTimer(g *group, ms float64) {
	g.timerMs = ms
	k.nextChanges.set(g.leaf, keyOf(ms))
	k.timers.set(g.leaf-len(k.subsystem.domains), keyOf(ms))
}
