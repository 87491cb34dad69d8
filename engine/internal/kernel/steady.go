package kernel

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This file is the loop for a steady group, in which only the scheduler's ranks decide anything. The group has
// a constant speed, its cores never sleep, and there are no alarms and no costs.
//
// So the loop needs no lists of what has changed, and no account but the segment's busyMs. Here that sum is in
// units of work, and a job adds all its remaining work when it starts. catchUp turns the sum back into time.

// steadySupports lists the features that runSteady can simulate.
const steadySupports = state.OtherScheduling | state.NonPreemption | state.IrregularJobs | state.Latencies |
	state.Islands | state.CoreOverrides

// runSteady simulates a steady group, from time 0 to just before the horizon. Each pass goes from one release
// to the next.
func (k *Kernel) runSteady(ctx context.Context) error {
	g, d := &k.subsystem.groups[0], &k.subsystem.domains[0]
	k.reschedule() // there are no jobs yet, so this only sets the speed
	for {
		instant := min(k.releases.firstAt, k.setup.Horizon)
		instantMs := state.ToMs(instant - k.origin)
		for before := keyOf(d.readingAt(instantMs) - k.toleranceMs); d.finishes.first.key < before; {
			k.nowMs = d.segment.startMs + float64((d.finishes.firstMs()-d.segment.clockMs)*d.msPerWork)
			d.clockMs = d.finishes.firstMs()
			k.finishSteady(g, d)
			for len(g.waiting.heap) > 0 && g.freeCount > 0 {
				k.startSteady(g, d, &k.jobs[g.waiting.pop()])
			}
		}
		if instant == k.setup.Horizon || instantMs > state.RewindAtMs {
			k.catchUp(d, instantMs)
			if instant == k.setup.Horizon {
				return nil
			}
			k.advanceToInstant(instant, instantMs)
			d.segment.busyMs = d.runningWorkMs()
			instantMs = 0
		}
		k.instant, k.nowMs = instant, instantMs
		d.clockMs = d.readingAt(instantMs)
		if d.finishes.first.key <= keyOf(d.clockMs+k.toleranceMs) {
			k.finishSteady(g, d)
		}
		k.releaseSteady(g, d)
		k.checkSchedule()
		k.steps += 2 // a pass stands for a release and the end of a job
		if k.steps%stepsPerCancelCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

// catchUp puts the domain's accounts into the form that the rest of the kernel uses. No job may end before
// atMs.
func (k *Kernel) catchUp(d *domain, atMs float64) {
	k.nowMs = atMs
	d.atMs, d.clockMs = atMs, d.readingAt(atMs)
	d.busyCores = float64(len(d.cores) - k.subsystem.groups[0].freeCount)
	d.idleCores = float64(len(d.cores)) - d.busyCores
	d.segment.busyMs = float64((d.segment.busyMs - d.runningWorkMs()) * d.msPerWork)
	d.segment.idleMs = max(0, float64(float64(len(d.cores))*(atMs-d.segment.startMs))-d.segment.busyMs)
	k.postNextChange(d)
}

// runningWorkMs returns the work that is left of the running jobs.
func (d *domain) runningWorkMs() (sumMs float64) {
	for i := range d.cores {
		if c := &d.cores[i]; c.job != nil {
			sumMs += c.finishAt - d.clockMs
		}
	}
	return sumMs
}

// finishSteady ends the jobs that are done.
func (k *Kernel) finishSteady(g *group, d *domain) {
	for limit := keyOf(d.clockMs + k.toleranceMs); d.finishes.first.key <= limit; {
		c := &g.cores[d.finishes.first.index]
		j := c.job
		c.creditMs, c.creditAt = d.clockMs-c.finishAt, d.clockMs
		k.stopSteady(g, d, c)
		k.recordFinish(j, d.msPerWork)
		if j.finish() {
			k.prepare(j)
			g.waiting.push(&j.rank)
		}
	}
}

// releaseSteady admits the jobs of this instant, and gives the cores to the best of all ready jobs.
func (k *Kernel) releaseSteady(g *group, d *domain) {
	for k.releases.firstAt == k.instant {
		j := k.subsystem.jobs[k.releases.firstLeaf]
		if !k.admit(j) {
			continue
		}
		k.prepare(j)
		if len(g.waiting.heap) == 0 && g.freeCount > 0 && k.releases.firstAt != k.instant {
			k.startSteady(g, d, j) // it has no rival
			return
		}
		g.waiting.push(&j.rank)
	}
	starters := k.starters[:0]
	g.contested = true
	for len(g.waiting.heap) > 0 {
		if len(starters) < g.freeCount {
			starters = append(starters, &k.jobs[g.waiting.pop()])
			continue
		}
		victim := k.lowestRunning(g)
		if victim == nil || !g.waiting.heap[0].before(&victim.rank) {
			break
		}
		k.totals.Preemptions++
		victim.leftMs = victim.core.finishAt - d.clockMs
		k.stopSteady(g, d, victim.core)
		starters = append(starters, &k.jobs[g.waiting.swap(&victim.rank)])
	}
	for _, j := range starters {
		k.startSteady(g, d, j)
	}
}

// startSteady starts or resumes a job on a free core.
func (k *Kernel) startSteady(g *group, d *domain, j *Job) {
	c := g.coreFor(j)
	c.giveJob(j)
	moved := state.One(j.lastCore != c) & state.One(j.lastCore != nil)
	k.totals.Migrations += int64(moved)
	k.totals.JobMigrations += int64(moved & state.One(j.hasRun))
	c.mode = busy
	j.lastCore, j.hasRun = c, true
	c.finishAt = d.clockMs + j.leftMs
	if c.creditMs > 0 && c.creditAt == d.clockMs {
		c.finishAt = max(d.clockMs, c.finishAt-c.creditMs)
	}
	d.segment.busyMs += c.finishAt - d.clockMs
	d.finishes.set(c.domainPlace, keyOf(c.finishAt))
}

// stopSteady takes its job from a busy core.
func (k *Kernel) stopSteady(g *group, d *domain, c *core) {
	d.segment.busyMs -= c.finishAt - d.clockMs
	d.finishes.set(c.domainPlace, farKey)
	c.job.core = nil
	c.job, c.mode = nil, idle
	g.setFree(c)
}
