package kernel

import (
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Job is a task's oldest pending job, with the task. Its later jobs are only counted, and
// drawn when their turn comes. Work is in ms at the top speed of the task's group.
type Job struct {
	rank  rank
	group *group
	// core is nil while the job waits in its group's queue.
	core *core
	// lastCore is where the task last ran, and hasRun says that this job did.
	lastCore *core
	hasRun   bool
	// offered marks a job that a policy has yet to see. It is in no queue.
	offered bool

	number int64
	// leftMs includes the costs of resuming, and is up to date unless the job runs.
	workMs, leftMs float64

	// These describe the first job not yet released.
	released    int64
	nextArrival taskset.Time

	// leaf is its place in the subsystem.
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

// nextRelease keeps a task's releases in order, even if its jitter exceeds a gap.
func (k *Kernel) nextRelease(j *Job) taskset.Time {
	return max(j.nextArrival+j.arrivals.Delay(j.released), k.instant)
}

// release admits the jobs of this instant, and then offers each to the policy.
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

// admit takes the first of the releases.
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

func (k *Kernel) offer(j *Job) {
	if k.rules.Moves { // it may have settled
		k.rules.Policy.Released(&j.task)
	}
	if j.offered {
		j.offered = false
		k.makeReady(j)
	}
}

// makeReady draws the work of a job that has become the oldest, and queues it.
func (k *Kernel) makeReady(j *Job) {
	k.prepare(j)
	if g := j.group; len(g.cores) == 1 && g.freeCount == 1 && len(g.waiting.heap) == 0 && !k.scheduler.Assigns {
		// It has no rival yet. One that comes in this step takes the core before it has run.
		g.cores[0].giveJob(j)
		k.markCore(&g.cores[0])
		return
	}
	j.group.waiting.push(&j.rank)
	if c := &j.group.cores[0]; len(j.group.cores) == 1 && c.job != nil && c.job.rank.before(&j.rank) && !k.scheduler.Assigns {
		return // it waits its turn
	}
	j.group.contested = true
	k.markGroup(j.group)
}

func (k *Kernel) prepare(j *Job) {
	j.workMs = j.draws.WorkMs(j.number)
	j.leftMs = float64(j.workMs * j.task.MsPerWork())
	j.hasRun = false
	k.updateRank(j)
}

// updateRank gives a job its rank, and sets its alarm.
func (k *Kernel) updateRank(j *Job) {
	first, second := k.scheduler.Calls.Rank(j)
	j.rank.first, j.rank.second = ordered(first), ordered(second)
	if k.setup.Aborts || k.scheduler.Expires {
		k.setJobAlarm(j)
	}
}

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

// handleJobAlarm is called at a job's deadline, or when its rank expires.
func (k *Kernel) handleJobAlarm(j *Job) {
	if k.setup.Aborts && j.Deadline() <= k.instant {
		k.abort(j)
		return
	}
	k.updateRank(j)
	if j.core == nil {
		j.group.waiting.replace(&j.rank)
	}
	j.group.contested = true
	k.markGroup(j.group)
}

func (k *Kernel) abort(j *Job) {
	k.totals.JobsAborted++
	k.miss(j, j.number, j.task.Arrivals().Oldest)
	if k.trace != nil {
		k.trace.job(Abort, k.instant.Ms(), j, j.number, j.task.Arrivals().Oldest)
	}
	if j.core != nil {
		k.vacate(j.core)
	} else {
		j.group.waiting.remove(j.task.Index())
		k.markGroup(j.group)
		k.markCore(&j.group.cores[0])
	}
	// Nothing is known to be unused of its WCET.
	j.workMs = j.task.Spec().WCETMs
	k.retire(j)
}

// recordFinish counts a job that finishes now.
func (k *Kernel) recordFinish(j *Job, msPerWork float64) {
	j.tally.Finish(-k.msUntil(j.task.Arrivals().Oldest))
	if lateMs := -k.msUntil(j.Deadline()); lateMs > 0 && lateMs > (k.toleranceMs+k.driftMs())*msPerWork {
		k.totals.MaxTardinessMs = max(k.totals.MaxTardinessMs, lateMs)
		k.miss(j, j.number, j.task.Arrivals().Oldest)
	}
	if k.trace != nil {
		k.trace.job(Finish, k.trace.nowMs(), j, j.number, j.task.Arrivals().Oldest)
	}
}

// retire ends a job that has no core and is in no queue, and readies its task's next.
func (k *Kernel) retire(j *Job) {
	switch {
	case j.finish():
		k.makeReady(j)
	case k.setup.Aborts || k.scheduler.Expires:
		k.alarms.set(len(k.subsystem.cores)+j.leaf, farKey)
	}
}

// finish counts the end of the job, and goes on to its task's next if that is pending.
func (j *Job) finish() (hasNext bool) {
	j.task.Finish(j.workMs)
	if j.task.Pending() == 0 {
		return false
	}
	j.number++
	j.task.Arrivals().Oldest = j.arrivals.Next(j.number, j.task.Arrivals().Oldest)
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

// missOverdue counts a task's misses at the horizon. The others were counted as their jobs ended.
func (k *Kernel) missOverdue(j *Job) {
	if j.task.Pending() == 0 {
		return
	}
	arrival := j.task.Arrivals().Oldest
	for number := j.number; number < j.released && arrival+j.task.RelativeDeadline() <= k.setup.Horizon; number++ {
		k.miss(j, number, arrival)
		arrival = j.arrivals.Next(number+1, arrival)
	}
}
