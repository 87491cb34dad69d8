package engine

// Hazards is a set of things that can make a power policy miss a deadline, although the
// same tasks would meet all theirs on cores that stay awake at the top speed.
type Hazards uint

// The hazards. Combine them with |.
const (
	// SlowWakeUp is a core that takes time to wake, and starts early enough to be up when it is due.
	SlowWakeUp Hazards = 1 << iota
	// LateWakeUp is a core that takes time to wake, and starts only when it is due.
	LateWakeUp
	// SlowSpeedChange is a change of speed that takes time.
	SlowSpeedChange
	// Jitter is a job that is released some time after it arrives.
	Jitter
	// ResumeCosts is work that is added to a job each time it resumes.
	ResumeCosts
	// CloseArrivals is a task that lists arrivals less than its period apart.
	CloseArrivals
	// DenseSet is a set with short deadlines that passes its test, though its densities overfill a core.
	DenseSet

	// EveryHazard is all of the above.
	EveryHazard Hazards = 1<<iota - 1
)
