package kernel

import (
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Job is a task's oldest pending job, together with the task. The task's later jobs are only counted. Their
// work is drawn when their turn comes, so a backlog takes no memory.
type Job struct {
	rank  rank
	group *group
	// core is nil while the job waits in its group's queue.
	core *core
	// lastCore is where the task last ran. hasRun says that this very job has run.
	lastCore *core
	hasRun   bool
	// offered marks a job that the policy has yet to see, and may still move. It is in no queue.
	offered bool

	// number counts the task's jobs from 0.
	number int64
	// workMs is the job's actual work. leftMs is the time that it still needs at the top speed of its group,
	// with the costs of resuming. While the job runs, leftMs is out of date, and its core's finishAt holds
	// instead.
	workMs, leftMs float64

	// These are the number and the arrival of the first job that is not yet released.
	released    int64
	nextArrival taskset.Time

	// leaf is the task's place in its subsystem.
	leaf   int
	tally  ledger.Tally
	task   state.Task
	kernel *Kernel

	arrivals taskset.Arrivals
	draws    taskset.Draws
}

// join makes a task a member of its home's group.
func (k *Kernel) join(j *Job) {
	j.group = k.cores[j.task.Home().Index()].group
	if k.keepsForecasts {
		j.group.forecast.push(&rank{first: uint64(j.task.Arrivals().Earliest), task: j.rank.task})
	}
}

// nextRelease returns when a task's next job is released. That is never before now, so its releases stay in
// order even if its jitter is longer than a gap.
func (k *Kernel) nextRelease(j *Job) taskset.Time {
	return max(j.nextArrival+j.arrivals.Delay(j.released), k.instant)
}

// release admits all the jobs of this instant. Only then does it offer each to a policy that moves tasks.
func (k *Kernel) release() {
	fresh := k.fresh[:0]
	for k.releases.firstAt == k.instant {
		j := k.subsystem.jobs[k.releases.firstLeaf]
		isOldest := k.admit(j)
		switch {
		case k.rules.Moves:
			j.offered = j.offered || isOldest
			fresh = append(fresh, j)
		case isOldest:
			k.makeReady(j)
		case k.scheduler.Assigns:
			k.markGroup(j.group)
		}
		if k.keepsForecasts {
			j.group.updateForecast(j)
			k.markRelease(j.group)
			if k.rules.Follows {
				k.reportRelease(j)
			}
		} else if !k.speedsFixed {
			k.markCore(&j.group.cores[0])
		}
	}
	for _, j := range fresh {
		k.offer(j)
	}
	if k.setup.Aborts {
		k.handleAlarms() // jitter can release a job after its deadline
	}
}

// admit counts the release of the job that is first in the release queue, and queues its task's next release.
// It reports whether the new job is its task's oldest.
func (k *Kernel) admit(j *Job) (isOldest bool) {
	if k.trace != nil {
		k.trace.job(Release, k.instant.Ms(), j, j.released, j.nextArrival)
	}
	j.task.Admit()
	if j.task.Pending() == 1 {
		j.number, j.task.Arrivals().Oldest = j.released, j.nextArrival
	}
	j.released++
	j.task.Arrivals().Earliest = j.nextArrival + j.task.Period()
	j.nextArrival = j.arrivals.Next(j.released, j.nextArrival)
	k.releases.postpone(k.nextRelease(j))
	return j.task.Pending() == 1
}

// offer lets the policy move a task that was just released, and then makes its job ready.
func (k *Kernel) offer(j *Job) {
	if k.rules.Moves { // the policy may have ended its moves at an earlier job of this instant
		k.rules.Policy.Released(&j.task)
	}
	if j.offered {
		j.offered = false
		k.makeReady(j)
	}
}

// makeReady draws the work of a job that has become its task's oldest, and queues it in its group.
func (k *Kernel) makeReady(j *Job) {
	k.prepare(j)
	g := j.group
	// There are two short cuts for a single core whose jobs simply go by rank.
	isSimple := len(g.cores) == 1 && !k.scheduler.Assigns
	if isSimple && g.freeCount == 1 && len(g.waiting.heap) == 0 {
		// The job has no rival yet. If a better one comes in this step, it takes the core before this one has
		// run.
		g.cores[0].giveJob(j)
		k.markCore(&g.cores[0])
		return
	}
	g.waiting.push(&j.rank)
	if isSimple && g.cores[0].job != nil && g.cores[0].job.rank.before(&j.rank) {
		return // the core keeps its job
	}
	g.contested = true
	k.markGroup(g)
	if k.scheduler.Dispatches {
		k.scheduler.Calls.JobReady(g.index, j)
	}
}

// prepare draws a job's work and ranks it.
func (k *Kernel) prepare(j *Job) {
	j.workMs = j.draws.WorkMs(j.number)
	j.leftMs = float64(j.workMs * j.task.MsPerWork())
	j.hasRun = false
	k.updateRank(j)
}

// updateRank asks the scheduler for a job's rank, and sets the job's alarm.
func (k *Kernel) updateRank(j *Job) {
	first, second := k.scheduler.Calls.Rank(j)
	j.rank.first, j.rank.second = ordered(first), ordered(second)
	if k.hasJobAlarms {
		k.setJobAlarm(j)
	}
}

// setJobAlarm sets a job's alarm to its deadline if it is aborted there, or to the expiry of its rank if that
// is earlier.
func (k *Kernel) setJobAlarm(j *Job) {
	at := state.Never
	if k.setup.Aborts {
		at = j.Deadline()
	}
	if k.scheduler.Expires {
		at = min(at, max(k.scheduler.Calls.Expiry(j), k.Now()+1))
	}
	k.alarms.set(len(k.subsystem.cores)+j.leaf, int64(at))
}

// handleJobAlarm aborts a job at its deadline, or ranks it again because its rank has expired.
func (k *Kernel) handleJobAlarm(j *Job) {
	if k.setup.Aborts && j.Deadline() <= k.instant {
		k.abort(j)
		return
	}
	k.updateRank(j)
	if j.core == nil {
		j.group.waiting.replace(&j.rank)
	} else {
		j.group.lowest.forget(j.core)
	}
	j.group.contested = true
	k.markGroup(j.group)
}

func (k *Kernel) abort(j *Job) {
	k.totals.JobsAborted++
	k.miss(j, j.number, j.Arrival())
	if k.trace != nil {
		k.trace.job(Abort, k.instant.Ms(), j, j.number, j.Arrival())
	}
	if j.core != nil {
		k.vacate(j.core)
	} else {
		j.group.waiting.remove(j.task.Index())
		k.markGroup(j.group)
		k.markCore(&j.group.cores[0])
	}
	// The job's actual work was never seen, so its task's demand stays at the WCET.
	j.workMs = j.task.Spec().WCETMs
	k.retire(j)
}

// recordFinish counts the response time of a job that finishes now, and its miss if it is late. It is not late
// by a time that rounding can explain.
func (k *Kernel) recordFinish(j *Job, msPerWork float64) {
	j.tally.Finish(-k.MsUntil(j.Arrival()))
	lateMs := -k.MsUntil(j.Deadline())
	if lateMs > 0 && lateMs > (k.toleranceMs+k.driftMs())*msPerWork {
		k.totals.MaxTardinessMs = max(k.totals.MaxTardinessMs, lateMs)
		k.miss(j, j.number, j.Arrival())
	}
	if k.trace != nil {
		k.trace.job(Finish, k.trace.nowMs(), j, j.number, j.Arrival())
	}
}

// retire ends a job that has no core and is in no queue. If its task has another one pending, that becomes
// ready.
func (k *Kernel) retire(j *Job) {
	deadline, workMs := j.Deadline(), j.workMs
	if k.scheduler.Dispatches {
		k.scheduler.Calls.JobGone(j.group.index, j)
	}
	switch {
	case j.finish():
		k.makeReady(j)
	case k.hasJobAlarms:
		k.alarms.set(len(k.subsystem.cores)+j.leaf, farKey)
	}
	if k.rules.Follows {
		k.reportEnd(j, deadline, workMs)
	}
}

// finish counts the end of the job. If its task has another one pending, j becomes that one.
func (j *Job) finish() (hasNext bool) {
	j.task.Finish(j.workMs)
	if j.task.Pending() == 0 {
		return false
	}
	j.number++
	j.task.Arrivals().Oldest = j.arrivals.Next(j.number, j.Arrival())
	return true
}

func (k *Kernel) miss(j *Job, number int64, arrival taskset.Time) {
	deadline := arrival + j.task.RelativeDeadline()
	j.tally.Misses++
	k.totals.NoteMiss(deadline)
	if k.trace != nil {
		k.trace.job(Miss, deadline.Ms(), j, number, arrival)
	}
}

// missOverdue counts the misses of a task's jobs that are still pending at the horizon. All other misses were
// counted as their jobs ended.
func (k *Kernel) missOverdue(j *Job) {
	if j.task.Pending() == 0 {
		return
	}
	arrival := j.Arrival()
	for number := j.number; number < j.released && arrival+j.task.RelativeDeadline() <= k.setup.Horizon; number++ {
		k.miss(j, number, arrival)
		arrival = j.arrivals.Next(number+1, arrival)
	}
}
