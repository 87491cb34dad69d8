package kernel

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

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
	timerMs := float64(farMs)
	if forMs < state.ToMs(state.MaxHorizon) {
		timerMs = math.Nextafter(k.nowMs+max(forMs, leastTimerMs), farMs)
	}
	k.setTimer(g, timerMs)
	return starters
}

// leastTimerMs keeps the time moving, however soon a scheduler asks to be called again.
const leastTimerMs = 1e-12

// takeChosen goes through the chosen jobs, as far as there is room for them. If a job has a core, it marks that
// core as kept. The others it takes out of the queue, and returns.
func (k *Kernel) takeChosen(g *group, chosen []*Job, room int) []*Job {
	starters := k.starters[:0]
	for _, j := range chosen {
		place := int(g.waiting.places[j.rank.task])
		waits := place < len(g.waiting.heap) && g.waiting.heap[place].task == j.rank.task
		switch {
		case room == 0:
			return starters
		case j.group != g || j.task.Pending() == 0:
			panic("engine: the scheduler chose a job that is not ready in its group")
		case waits:
			g.waiting.removeAt(place)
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
