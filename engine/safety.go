package engine

// Hazards is a set of things that can make a power policy miss a deadline, although the same tasks would meet all
// their deadlines on cores that stay awake at the top speed. docs/safety.md says which policies withstand which.
type Hazards uint

// The hazards. Combine them with |.
const (
	// SlowWakeUp is a core that takes time to wake, and starts to wake early enough to be up when it is needed.
	SlowWakeUp Hazards = 1 << iota
	// LateWakeUp is a core that takes time to wake, and starts to wake only when it is needed.
	LateWakeUp
	// SlowSpeedChange is a change of speed that takes time.
	SlowSpeedChange
	// Jitter is a job that is released some time after it arrives.
	Jitter
	// ResumeCosts is work that is added to a job each time it resumes.
	ResumeCosts
	// CloseArrivals is a task that lists arrivals less than its period apart.
	CloseArrivals
	// DenseSet is a task set with short deadlines that passes its test, although the densities of the tasks on some
	// core add up to more than 1.
	DenseSet

	// EveryHazard is all of the above.
	EveryHazard Hazards = 1<<iota - 1
)
