package taskset

import "github.com/rtsweep/rtsweep/rng"

// DrawDeadlines gives each task a deadline that is uniform from T − spread × (T − C) to T.
// C is the time of its WCET on a core with the given top speed.
func DrawDeadlines(tasks []Task, spread, topSpeed float64, seed uint64) {
	stream := rng.New(rng.Derive(seed, deadlineStream))
	for i := range tasks {
		t := &tasks[i]
		roomNs := max(0, float64(t.Period)-float64(t.WCETMs/topSpeed*float64(Millisecond)))
		t.Deadline = max(1, t.Period-Time(spread*roomNs*stream.Float64()))
	}
}
