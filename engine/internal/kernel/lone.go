package kernel

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// This file is the loop for a lone core that preempts and stays at one speed, as each core does under
// partitioning at full speed. It is runSteady, made simpler still.
//
// The core's ready jobs are one stack, sorted by rank, with the running job on top. At the bottom lies a job
// that never ends, which the core runs when it is idle:
//
//	idle  C  B  A         A runs.
//	idle  C  D  B  A      D is released. It ranks after B, so it goes under B.
//	idle  C  D  B         A has ended, and B runs.
//
// Each instant becomes the origin, so the work clock starts from 0 at each.

// loneSupports lists the features that runLone can simulate. Each is handled by code that all the kernel's
// loops share, or has no effect on a core that stays awake at one speed.
const loneSupports = state.OtherScheduling | state.IrregularJobs | state.Latencies | state.Islands | state.CoreOverrides

// runLone simulates a lone core, from time 0 to the horizon. Each pass goes from one release to the next.
func (k *Kernel) runLone(ctx context.Context) error {
	d := &k.subsystem.domains[0]
	k.reschedule() // there are no jobs yet, so this only sets the speed
	k.idleJob.leftMs = farMs
	k.stack = append(k.stack[:0], &k.idleJob)
	top, finishAt := &k.idleJob, float64(farMs)
	for {
		instant := min(k.releases.firstAt, k.setup.Horizon)
		spanMs := state.ToMs(instant - k.origin)
		// End the jobs that are done before the instant. The top job has run since the reading startAt.
		clockMs := float64(spanMs * d.speed)
		startAt := 0.0
		for finishAt < clockMs-k.toleranceMs {
			k.nowMs = float64(finishAt * d.msPerWork)
			top = k.finishTop(d)
			startAt, finishAt = finishAt, finishAt+top.leftMs
		}
		// The core was busy throughout, or else idle from startAt on. Multiplying by isIdle saves a branch.
		isIdle := float64(state.One(top == &k.idleJob))
		idleMs := float64(float64((clockMs-startAt)*d.msPerWork) * isIdle)
		d.segment.idleMs += idleMs
		d.segment.busyMs += float64(float64(startAt*d.msPerWork)*isIdle) + float64(spanMs*(1-isIdle))
		k.origin, k.instant = instant, instant
		k.nowMs = 0
		top.leftMs = finishAt - clockMs
		if instant == k.setup.Horizon {
			k.handBackTop(d)
			return nil
		}

		// A job may end at the instant itself. The next one then gets the sliver by which it was early.
		running, creditMs := top, 0.0
		if top.leftMs <= k.toleranceMs {
			running, creditMs = &k.idleJob, max(0, -top.leftMs)
			k.finishTop(d)
		}
		top = k.releaseLone()
		k.totals.Preemptions += int64(state.One(top != running) & state.One(running != &k.idleJob))
		finishAt = top.leftMs
		if creditMs > 0 {
			finishAt = max(0, finishAt-creditMs)
		}

		k.checkStack()
		k.steps += 2 // a pass stands for a release and the end of a job
		if k.steps%stepsPerCancelCheck == 0 {
			k.book(d) // a short sum loses less to rounding
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
}

// finishTop ends the running job, and returns the one that runs next.
func (k *Kernel) finishTop(d *domain) *Job {
	last := len(k.stack) - 1
	j := k.stack[last]
	k.stack = k.stack[:last]
	k.recordFinish(j, d.msPerWork)
	if j.finish() {
		k.prepare(j)
		k.pushJob(j)
	}
	return k.stack[len(k.stack)-1]
}

// releaseLone admits the jobs of this instant, and returns the job that is then on top.
func (k *Kernel) releaseLone() *Job {
	for k.releases.firstAt == k.instant {
		if j := k.subsystem.jobs[k.releases.firstLeaf]; k.admit(j) {
			k.prepare(j)
			k.pushJob(j)
		}
	}
	return k.stack[len(k.stack)-1]
}

// shortStack is the height up to which a search from the top is quicker than a binary one.
const shortStack = 16

// pushJob puts a job into the stack, under all those that rank before it.
func (k *Kernel) pushJob(j *Job) {
	place := len(k.stack)
	k.stack = append(k.stack, j)
	stack := k.stack
	if place > shortStack {
		low := 0
		for count := place; count > 1; count -= count / 2 {
			low += count / 2 * j.rank.ahead(&stack[low+count/2].rank)
		}
		copy(stack[low+2:], stack[low+1:])
		place = low + 1
	}
	for ; stack[place-1].rank.before(&j.rank); place-- {
		stack[place] = stack[place-1]
	}
	stack[place] = j
}

// handBackTop puts the running job on the core, where leave looks for it. It may end at the horizon itself.
func (k *Kernel) handBackTop(d *domain) {
	if j, c := k.stack[len(k.stack)-1], &d.cores[0]; j != &k.idleJob {
		c.giveJob(j)
		k.startJob(c)
	}
	k.postNextChange(d)
}
