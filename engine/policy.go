package engine

// A Policy manages power. By itself it sets the [Rules] of a run; to do more it
// also implements any of [Mover], [Sleeper] and [Governor].
//
// A policy sees what a real scheduler would: never a job's actual work before
// the job ends. A value serves one simulator, for run after run, so it should
// keep its memory and reset it in Start.
type Policy interface {
	// Start is called before the first release, with the tasks partitioned.
	// It may move any task, for free. It may be called twice for one run.
	Start(chip *Chip) Rules
}

// Rules hold for a whole run.
type Rules struct {
	// SpeedFloor is the least speed to run at. The power model's lowest applies too.
	SpeedFloor float64
	// Sleeps lets a core with no job fall asleep if its next release is at least
	// the sleep threshold away.
	Sleeps bool
}

// A Mover is a policy that moves tasks between cores.
type Mover interface {
	// Released is called for each job, in the order of the tasks, once all
	// releases of the instant are admitted. It may call [Chip.Move] on the task.
	Released(chip *Chip, task *Task)
}

// A Sleeper is a policy that decides on sleep itself, in place of [Rules].Sleeps.
type Sleeper interface {
	// Idle is called when an awake core has no job. If it returns true the core
	// sleeps for at least forMs, even if jobs arrive, and then until it has one.
	Idle(core *Core) (sleep bool, forMs float64)
}

// A Governor is a policy that chooses speeds itself. Without one, a core asks
// for its [Core.DynamicUtilization]. Cores that share a speed get the largest
// request. With a Governor, meeting deadlines is up to the policy.
type Governor interface {
	// Pace is called for a core that has a job: at each of its releases,
	// completions and wake-ups, and when the last answer's forMs has passed
	// (rounded down to whole nanoseconds, and at least to the next one).
	// A core with no job asks for nothing. Answer with an infinite forMs to be called only
	// at events. A governor that keeps answering 0 ends the run with [ErrPolicyStalls].
	Pace(core *Core) (speed, forMs float64)
}

// A Preparer is a [Governor] that has a speed ready before it is needed.
type Preparer interface {
	// Prepare is Pace for a core that runs no job. It is called only where a change of speed takes time.
	Prepare(core *Core) (speed, forMs float64)
}

// A StateChooser is a policy that chooses how deeply a core sleeps. Without one, a core
// takes the state that costs least.
type StateChooser interface {
	// SleepState is called when a core is to sleep through a gap. It returns a place in the
	// CoreSleep of [Core.Cluster], or -1 to stay awake, as does a core that could not be up in time.
	SleepState(core *Core, gapMs float64) int
}

// Limited is a policy or a scheduler that works only under some scheduling.
type Limited interface {
	// Objection says why it cannot work, as in "needs partitioned EDF", or returns "".
	Objection(s *Scheduling) string
}

// Versioned is a plug-in that declares a version; one that does not has version 0.
// Raise it whenever you change what the plug-in does: a results folder then refuses
// its runs, even where a replay of a few stored ones would not show the change.
type Versioned interface {
	Version() int
}
