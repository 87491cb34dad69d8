package engine

// A Policy manages power. Its one method sets the [Rules] of a run. To do more, a policy also implements any of
// [Mover], [Sleeper], [Governor] and [Follower].
//
// A policy sees only what a real system could see, so it never learns a job's actual work before the job ends. One
// value of a policy serves one simulator for run after run. It should therefore keep its memory between runs, and
// reset its state in Start.
type Policy interface {
	// Start is called before the first release, once the tasks are partitioned. It may move any task at no cost.
	// It may be called twice for one run.
	Start(chip *Chip) Rules
}

// Rules hold for a whole run.
type Rules struct {
	// SpeedFloor is the lowest speed that a core runs at. No core goes below the power model's lowest speed either.
	SpeedFloor float64
	// Sleeps lets a core with no job fall asleep if its next release is at least
	// the sleep threshold away.
	Sleeps bool
	// PacesIdleCores has [Governor.Pace] called also for a core that runs no job, even if it sleeps. Such a core then
	// asks for a speed like any other. [Preparer.Prepare] is not called.
	PacesIdleCores bool
}

// A Mover is a policy that moves tasks between cores.
type Mover interface {
	// Released is called for each new job, in the order of the tasks. All jobs that are released at the same instant
	// are pending before the first call. Released may call [Chip.Move] on the task.
	Released(chip *Chip, task *Task)
}

// A Sleeper is a policy that decides on sleep itself, in place of [Rules].Sleeps.
type Sleeper interface {
	// Idle is called when an awake core has no job. If sleep is true, the core sleeps for at least forMs, even if jobs
	// arrive in that time. After that, it sleeps on until it has a job.
	Idle(core *Core) (sleep bool, forMs float64)
}

// A Governor is a policy that chooses speeds itself, and so takes on the duty of meeting deadlines. Under any other
// policy, a core asks for its [Core.DynamicUtilization]. Cores that share a speed get the largest of their requests.
type Governor interface {
	// Pace returns the speed that a core asks for, and the time for which that answer holds. It is called only for a
	// core that has a job, since a core with no job asks for nothing. [Rules].PacesIdleCores changes that.
	//
	// Pace is called at each release, completion and wake-up of the core, and when forMs has passed. forMs is rounded
	// down to whole nanoseconds, but lasts at least until the next nanosecond. An infinite forMs means that Pace is
	// called only at events. A governor that keeps answering with a forMs of 0 ends the run with [ErrPolicyStalls].
	Pace(core *Core) (speed, forMs float64)
}

// A Preparer is a [Governor] that also asks for a speed while a core runs no job, so that the speed is ready in time.
type Preparer interface {
	// Prepare is Pace for a core that runs no job. It is called only where a change of speed takes time.
	Prepare(core *Core) (speed, forMs float64)
}

// A Follower is a policy that is told what happens to each job. It can so keep sums of its own, and need not look at
// every task in [Governor.Pace]. After each of these calls, Pace is asked again for the core on which the task last
// ran, and for the one that it has just left. A [Partial] offers all four methods under the name "JobEnded".
type Follower interface {
	// JobReleased is called for each new job, once it is pending. The core is the one on which the task last ran, or
	// its home if it has not run yet.
	JobReleased(task *Task, core *Core)
	// JobStarted is called when a job starts or resumes on a core.
	JobStarted(task *Task, core *Core)
	// JobEnded is called when a job has finished or was aborted, and so is no longer pending. The work of an aborted
	// job is never seen, and is given as the WCET. Costs of resuming are no part of the work.
	//
	// Each task has one timer, which JobEnded sets anew to the time that it returns. Times are in nanoseconds from the
	// start of the run. A time that has passed expires at once, and [NeverNs] does not expire.
	JobEnded(task *Task, deadlineNs int64, workMs float64) (timerNs int64)
	// TimerExpired is called at the time of a task's timer, before the releases of that instant.
	TimerExpired(task *Task)
}

// A StateChooser is a policy that chooses how deeply a core sleeps. Under any other policy, a core takes the sleep
// state that costs least.
type StateChooser interface {
	// SleepState is called when a core is about to sleep through a gap. It returns an index into the CoreSleep of
	// [Core.Cluster], or -1 to keep the core awake. The core also stays awake if it could not be up again in time.
	SleepState(core *Core, gapMs float64) int
}

// Limited is a policy or a scheduler that works only under some scheduling.
type Limited interface {
	// Objection says why the plug-in cannot work under a scheduling, as in "needs partitioned EDF". It returns "" if
	// the plug-in can work.
	Objection(s *Scheduling) string
}

// Versioned is a plug-in that declares a version. Any other plug-in has version 0. Raise the version whenever you
// change what the plug-in does. A results folder then refuses to mix new runs with its stored runs, even if
// replaying a few stored runs would not show the change.
type Versioned interface {
	Version() int
}
