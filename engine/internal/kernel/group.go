package kernel

import "github.com/rtsweep/rtsweep/engine/internal/state"

// A group is a range of cores that share their tasks' jobs. Under partitioning, each core is a group.
type group struct {
	cores []core
	// waiting holds the ready jobs that have no core.
	waiting queue
	// contested says that a waiting job may rank before one that has a core.
	contested bool
	changed   bool
	// free has the cores with no job.
	freeCount int
	free      coreSet
	// lowest remembers which running jobs rank lowest.
	lowest lowestJobs

	// forecast orders the tasks by the earliest time at which their next jobs may arrive. If scans is set, it
	// is not kept in order, and nextArrival looks at every entry.
	forecast queue
	scans    bool
	// timerMs is when a scheduler that assigns must be asked again, even if nothing happens.
	timerMs float64
	// index is the group's place on the chip, and leaf its place in nextChanges.
	index, leaf int
}

func (g *group) setFree(c *core) {
	g.free.add(c.place)
	g.freeCount++
	g.lowest.forget(c)
}

// giveJob gives a job to a free core. The job does not run until startJob is called.
func (c *core) giveJob(j *Job) {
	g := c.group
	c.job, j.core = j, c
	g.free.remove(c.place)
	g.freeCount--
	g.lowest.forget(c)
}

// coreFor picks a free core for a job. That is the one on which its task last ran, or else the lowest.
func (g *group) coreFor(j *Job) *core {
	if c := j.lastCore; c != nil && c.job == nil {
		return c
	}
	return &g.cores[g.free.lowest()]
}

func (k *Kernel) markGroup(g *group) {
	if !g.changed {
		g.changed = true
		k.changedGroups = append(k.changedGroups, g)
	}
}

// markRelease marks the cores that must think about sleep again, because their group's next arrival has
// changed.
func (k *Kernel) markRelease(g *group) {
	if len(g.cores) == 1 {
		k.markCore(&g.cores[0])
		return
	}
	if !k.rules.DecidesSleep && k.gapMs(g) < g.cores[0].Island().ThresholdMs-state.Tolerance {
		return
	}
	for i := range g.cores {
		if g.cores[i].mode == idle {
			k.markCore(&g.cores[i])
		}
	}
}

// dispatch gives a group's cores to its best jobs. A job that goes on running keeps its core.
func (k *Kernel) dispatch(g *group) {
	var starters []*Job
	switch {
	case !k.scheduler.Assigns:
		starters = k.startRanked(g)
	case k.scheduler.Dispatches:
		starters = k.startDispatched(g)
	default:
		starters = k.startAssigned(g)
	}
	for _, j := range starters {
		c := g.coreFor(j)
		c.giveJob(j)
		k.markCore(c)
	}
	g.changed = false
}

// startRanked takes the jobs that are to get a core out of the queue, best first. It preempts as many others as
// are needed to make room for them.
func (k *Kernel) startRanked(g *group) []*Job {
	starters := k.starters[:0]
	for len(g.waiting.heap) > 0 {
		var victim *Job
		if len(starters) == g.freeCount {
			victim = k.lowestRunning(g)
			if victim == nil || !g.waiting.heap[0].before(&victim.rank) {
				break
			}
		}
		starters = append(starters, &k.jobs[g.waiting.pop()])
		if victim != nil {
			k.preempt(victim)
		}
	}
	g.contested = false
	return starters
}

// isPinned reports whether a core's job cannot be preempted.
func (k *Kernel) isPinned(c *core) bool { return k.setup.NonPreemptive && c.mode == busy }

// preempt sends a job back to the queue. That counts as a preemption only if the job was running, and not if it
// was waiting for its core to wake.
func (k *Kernel) preempt(j *Job) {
	if j.core.mode == busy {
		k.totals.Preemptions++
		if k.trace != nil {
			k.trace.job(Preempt, k.trace.nowMs(), j, j.number, j.Arrival())
		}
	}
	k.vacate(j.core)
	if k.scheduler.Expires {
		k.updateRank(j)
	}
	j.group.waiting.push(&j.rank)
}
