package kernel

import (
	"cmp"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file tells a policy that follows jobs what happens to them, and keeps the timer that it may set for each task.
//
// Such a policy counts a task on the core on which it last ran. So each report also has that core ask for its speed
// again, although it may be asleep, or busy with another task.

// latestCore returns the core on which a task last ran. Before its first run, that is its home.
func (j *Job) latestCore() *core { return cmp.Or(j.lastCore, &j.group.cores[0]) }

func (k *Kernel) reportRelease(j *Job) {
	c := j.latestCore()
	k.markCore(c)
	k.rules.Policy.JobReleased(&j.task, &c.Core)
}

// reportStart is called while the job's core is updated. It takes the core on which the task ran before, if any.
func (k *Kernel) reportStart(j *Job, before *core) {
	k.rules.Policy.JobStarted(&j.task, &j.core.Core)
	before = cmp.Or(before, &j.group.cores[0])
	if before == j.core {
		return
	}
	before.Hold().Stands, j.core.Hold().Stands = false, false
	// It is too late in the step to mark a core. One that is still marked has its turn to come.
	if !before.changed {
		k.updateCore(before)
		if k.hasHeat() {
			k.meter().SetPower(before.Index(), k.powerOf(before)) // it may have fallen asleep
		}
	}
}

// reportEnd takes the deadline and the work of the job that has ended, since j may be the next one by now. The work
// is at speed 1.
func (k *Kernel) reportEnd(j *Job, deadline taskset.Time, workMs float64) {
	k.markCore(j.latestCore())
	at := k.rules.Policy.JobEnded(&j.task, deadline, float64(workMs*j.task.MsPerWork()))
	if at <= k.Now() {
		k.alarms.set(k.firstTimerLeaf()+j.leaf, farKey)
		k.reportTimer(j)
		return
	}
	k.alarms.set(k.firstTimerLeaf()+j.leaf, int64(min(at, state.Never)))
}

func (k *Kernel) reportTimer(j *Job) {
	k.markCore(j.latestCore())
	k.rules.Policy.TimerExpired(&j.task)
}

// firstTimerLeaf returns where the tasks' timers begin among the alarms. They follow those of the cores and the jobs.
func (k *Kernel) firstTimerLeaf() int {
	return len(k.subsystem.cores) + len(k.subsystem.jobs)*state.One(k.hasJobAlarms)
}
