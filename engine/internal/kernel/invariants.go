//go:build invariants

package kernel

import (
	"fmt"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file states what must hold after each step of the kernel, and panics if it does not. The checks change
// nothing in a run and allocate nothing, so every test can run with them: go test -tags invariants ./engine.

// A checker remembers the time of the last check in the present subsystem.
type checker struct {
	origin, instant taskset.Time
	nowMs           float64
}

func (k *Kernel) require(holds bool, invariant string) {
	if !holds {
		panic(fmt.Sprintf("engine: at %v ms it is not so that %s", k.NowMs(nil), invariant))
	}
}

func (k *Kernel) checkTime() {
	passedMs := state.ToMs(k.origin-k.checker.origin) + k.nowMs - k.checker.nowMs
	k.require(passedMs >= -k.toleranceMs && k.instant >= k.checker.instant, "time never goes back")
	k.checker = checker{k.origin, k.instant, k.nowMs}
	q := &k.releases
	k.require(len(q.times) == 0 || q.firstAt == slices.Min(q.times), "the release queue gives the first release")
	k.require(q.firstAt > k.instant || k.instant == k.setup.Horizon, "no release is passed over")
}

// checkSchedule is for the loops that keep jobs on cores and in queues.
func (k *Kernel) checkSchedule() {
	k.checkTime()
	ready := 0
	for i := range k.subsystem.groups {
		g := &k.subsystem.groups[i]
		free := 0
		for place := range g.cores {
			k.checkCore(&g.cores[place])
			free += state.One(g.cores[place].job == nil)
		}
		k.require(free == g.freeCount, "a group knows its free cores")
		k.require(free == 0 || len(g.waiting.heap) == 0 || k.scheduler.Assigns, "no job waits beside a free core")
		k.checkHeap(&g.waiting, !k.scheduler.Assigns)
		k.checkLowest(g)
		k.checkHeap(&g.forecast, !g.scans)
		for _, r := range g.waiting.heap {
			j := &k.jobs[r.task]
			k.require(j.core == nil && j.group == g && j.task.Pending() > 0, "a waiting job is ready and has no core")
		}
		ready += len(g.cores) - free + len(g.waiting.heap)
	}
	k.checkReadyCount(ready)
	k.checkTournament(&k.alarms)
	k.checkTournament(&k.nextChanges)
	for i := range k.subsystem.domains {
		k.checkTournament(&k.subsystem.domains[i].finishes)
		k.checkTournament(&k.subsystem.domains[i].requests)
	}
}

func (k *Kernel) checkCore(c *core) {
	j, g := c.job, c.group
	isFree := g.free[c.place>>6]>>(c.place&63)&1 == 1
	k.require(j == nil || j.core == c, "no job is on two cores")
	k.require(isFree == (j == nil), "a group knows its free cores")
	hasFinishTime := c.domain.finishes.keyAt(c.domainPlace) != farKey
	k.require(hasFinishTime == (c.mode == busy), "only a busy core runs a job, and never a sleeping one")
	k.require(c.mode >= asleep || (c.mode == busy) == (j != nil), "an awake core is busy just when it has a job")
	k.require(c.mode == asleep || !c.domain.asleep, "the cores of a sleeping cluster sleep")
	// A scheduler that assigns may choose any job. A rank that changed as its job started counts from the next step.
	followsRanks := !k.scheduler.Assigns && (!k.scheduler.Expires || !g.contested)
	if followsRanks && j != nil && !k.isPinned(c) && len(g.waiting.heap) > 0 {
		k.require(j.rank.before(&g.waiting.heap[0]), "the jobs with cores are the best ranked")
	}
}

func (k *Kernel) checkLowest(g *group) {
	// A scheduler that assigns has its jobs ranked anew at any time, and never asks for the lowest.
	for block := 0; block < len(g.lowest.byBlock) && !k.scheduler.Assigns; block++ {
		isKnown := g.lowest.byBlock[block] == k.lowestOf(g.block(block))
		k.require(isKnown || g.lowest.stale>>block&1 == 1, "a group knows the lowest job of each block")
	}
}

// checkStack is checkSchedule for runLone.
func (k *Kernel) checkStack() {
	k.checkTime()
	for i, j := range k.stack[1:] {
		k.require(j.rank.before(&k.stack[i].rank), "a lone core's stack is in order")
	}
	k.checkReadyCount(len(k.stack) - 1)
}

func (k *Kernel) checkReadyCount(ready int) {
	for _, j := range k.subsystem.jobs {
		ready -= state.One(j.task.Pending() > 0)
	}
	k.require(ready == 0, "each task with a pending job has one that is ready")
}

func (k *Kernel) checkHeap(q *queue, isOrdered bool) {
	for i := range q.heap {
		k.require(int(q.places[q.heap[i].task]) == i, "a queue knows the place of each task")
		k.require(!isOrdered || !q.heap[i].before(&q.heap[max(i-1, 0)/2]), "a queue is a heap")
	}
}

func (k *Kernel) checkTournament(t *tournament) {
	least := int64(farKey)
	for index := range t.leaves {
		least = min(least, t.keyAt(index))
	}
	k.require(t.first.key == least, "a tournament gives its least key")
}

func (t *tournament) keyAt(index int) int64 {
	if t.leaves == 1 {
		return t.first.key // a sole leaf is not stored
	}
	return t.nodes[t.leaves+index].key
}

// checkAccounts adds the time that is not yet booked to the totals. Together they must cover every core.
func (k *Kernel) checkAccounts() {
	sumMs := k.totals.BusyMs + k.totals.IdleMs + k.totals.SleepMs
	for i := range k.subsystem.domains {
		d := &k.subsystem.domains[i]
		var inMode [waking + 1]int
		for place := range d.cores {
			c := &d.cores[place]
			inMode[c.mode]++
			sumMs += (k.nowMs - c.sinceMs) * float64(state.One(c.mode == asleep))
		}
		knowsModes := d.busyCores == float64(inMode[busy]) && d.idleCores == float64(inMode[idle]+inMode[waking])
		k.require(knowsModes && d.sleepers == inMode[asleep], "a domain knows the modes of its cores")
		sumMs += d.segment.busyMs + d.segment.idleMs + (k.nowMs-d.atMs)*(d.busyCores+d.idleCores)
	}
	// The cores of earlier subsystems have been taken to the horizon already.
	cores := k.subsystem.cores
	elapsedMs := float64(cores[0].Index())*k.setup.Horizon.Ms() + float64(len(cores))*k.NowMs(nil)
	k.require(math.Abs(sumMs-elapsedMs) <= 1e-9*max(1, elapsedMs), "the accounts' times sum to the elapsed time")
}
