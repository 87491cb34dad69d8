package ledger

import "github.com/rtsweep/rtsweep/engine/taskset"

// A Tally counts jobs. Responses are those of the finished ones.
type Tally struct {
	Released, Finished, Misses   int64
	SumResponseMs, MaxResponseMs float64
}

// Finish counts a job.
func (t *Tally) Finish(responseMs float64) {
	t.Finished++
	t.SumResponseMs += responseMs
	if responseMs > t.MaxResponseMs {
		t.MaxResponseMs = responseMs
	}
}

// Add counts the jobs of another tally too.
func (t *Tally) Add(other Tally) {
	t.Released += other.Released
	t.Finished += other.Finished
	t.Misses += other.Misses
	t.SumResponseMs += other.SumResponseMs
	t.MaxResponseMs = max(t.MaxResponseMs, other.MaxResponseMs)
}

// Timing is over all tasks of a run.
type Timing struct {
	Tally
	SpeedChanges   int64
	MaxTardinessMs float64
	// FirstMiss is 0 if there is none.
	FirstMiss taskset.Time
}

// NoteMiss keeps the earliest deadline that was missed.
func (t *Timing) NoteMiss(deadline taskset.Time) {
	if t.FirstMiss == 0 || deadline < t.FirstMiss {
		t.FirstMiss = deadline
	}
}
