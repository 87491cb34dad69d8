package state

// Features is a set of things that a run uses, beyond periodic tasks under preemptive partitioned EDF on equal
// cores. Each loop has a constant that lists those that it supports, and gets no run that uses another.
// Only the kernel's general loop takes every run.
type Features uint32

// The features. Package engine works out those of a run, in its features.go.
const (
	Unlisted        Features = 1 << iota // a field is set that features.go does not know; no loop may list this
	OtherScheduling                      // a named scheduler, groups, a given order of placing, a quantum or a test
	NonPreemption                        // a job that has started keeps its core
	Aborts                               // a job is dropped at its deadline
	ResumeCosts                          // resuming a job adds to its work
	IrregularJobs                        // jitter, sporadic arrivals, or jobs that a task lists
	Latencies                            // waking takes time, or a change of speed takes time or energy
	Islands                              // the cores are divided into islands, or are those of a real chip
	Sleep                                // idle cores may sleep
	Moves                                // the policy may move tasks
	PolicyAlarms                         // the policy decides on sleep or on speed, also between releases
	StateChoice                          // the policy chooses among sleep states
	Following                            // the policy is told what happens to each job
	CoreOverrides                        // the policy has fixed something for a single core
	SchedulerAlarms                      // the scheduler's ranks expire, or it assigns the cores itself
	Tracing                              // every event is reported
	UnlikeTasks                          // some task stalls, or has a power ratio other than 1
)

// Within reports whether all of the features are among those that a loop supports.
func (f Features) Within(supported Features) bool { return f&^supported == 0 }

// If returns the features if the condition holds, and otherwise none.
func (f Features) If(condition bool) Features { return f * Features(One(condition)) }
