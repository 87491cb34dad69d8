package ledger

import "github.com/rtsweep/rtsweep/engine/taskset"

// A Tally counts jobs. Its response times are those of the finished jobs.
type Tally struct {
	Released, Finished, Misses   int64
	SumResponseMs, MaxResponseMs float64
}

// Finish counts a job that has finished.
func (t *Tally) Finish(responseMs float64) {
	t.Finished++
	t.SumResponseMs += responseMs
	if responseMs > t.MaxResponseMs {
		t.MaxResponseMs = responseMs
	}
}

// MeanResponseMs returns the mean response time, or 0 if no job has finished.
func (t *Tally) MeanResponseMs() float64 { return t.SumResponseMs / float64(max(1, t.Finished)) }

// Add adds the counts of another tally.
func (t *Tally) Add(other Tally) {
	t.Released += other.Released
	t.Finished += other.Finished
	t.Misses += other.Misses
	t.SumResponseMs += other.SumResponseMs
	t.MaxResponseMs = max(t.MaxResponseMs, other.MaxResponseMs)
}

// Timing sums up all the tasks of a run.
type Timing struct {
	Tally
	SpeedChanges   int64
	MaxTardinessMs float64
	// FirstMiss is the earliest deadline that was missed, or 0 if none was.
	FirstMiss taskset.Time
}

// NoteMiss is given each deadline that was missed, in any order, and keeps the earliest.
func (t *Timing) NoteMiss(deadline taskset.Time) {
	if t.FirstMiss == 0 || deadline < t.FirstMiss {
		t.FirstMiss = deadline
	}
}
