package taskset

import (
	"math"

	"github.com/rtsweep/rtsweep/rng"
)

// Never is the arrival of a job that does not come. It is later than any horizon.
const Never = Time(math.MaxInt64 / 2)

// MaxSpread is the largest spread of sporadic arrivals.
const MaxSpread = 1000

// Arrivals gives the times at which the jobs of one task arrive and are released. What is drawn for a job depends
// only on the job's number, so nothing has to be stored for the jobs that wait.
type Arrivals struct {
	period, first, jitter Time
	// spreadNs is the most by which a gap exceeds the period.
	spreadNs            float64
	listed              *Jobs
	gapSeed, jitterSeed uint64
}

// ArrivalsOf returns the arrivals of the task with the given index in its set. Unless the task lists them, each gap
// between two arrivals is the period × (1 + x), where x is uniform from 0 to the spread.
func ArrivalsOf(task *Task, index int, spread float64, seed uint64) Arrivals {
	a := Arrivals{period: task.Period, first: task.Offset, jitter: task.Jitter, spreadNs: spread * float64(task.Period)}
	if task.IsListed() {
		a.listed = task.Jobs
		a.first = a.listedAt(0)
	}
	if spread > 0 || task.Jitter > 0 {
		a.gapSeed = rng.Derive(rng.Derive(seed, gapStream), uint64(index))
		a.jitterSeed = rng.Derive(rng.Derive(seed, jitterStream), uint64(index))
	}
	return a
}

// First returns the arrival of job 0.
func (a *Arrivals) First() Time { return a.first }

// Next returns the arrival of a job, given that of the one before it.
func (a *Arrivals) Next(number int64, before Time) Time {
	if a.listed == nil && a.spreadNs == 0 {
		return before + a.period
	}
	return a.irregular(number, before)
}

func (a *Arrivals) irregular(number int64, before Time) Time {
	if a.listed != nil {
		return a.listedAt(number)
	}
	return before + a.period + Time(a.spreadNs*uniformAt(a.gapSeed, number))
}

func (a *Arrivals) listedAt(number int64) Time {
	if number >= int64(len(a.listed.Arrivals)) {
		return Never
	}
	return a.listed.Arrivals[number]
}

// Delay returns the time from a job's arrival to its release. It is uniform from 0 to the task's jitter.
func (a *Arrivals) Delay(number int64) Time {
	if a.jitter == 0 {
		return 0
	}
	return a.drawDelay(number)
}

func (a *Arrivals) drawDelay(number int64) Time {
	return min(a.jitter, Time(float64(a.jitter+1)*uniformAt(a.jitterSeed, number)))
}

// uniformAt returns one number of a seed's stream, without drawing those before it.
func uniformAt(seed uint64, number int64) float64 {
	stream := rng.New(seed)
	stream.Skip(uint64(number))
	return stream.Float64()
}

// IsListed reports whether the task arrives only at the times that it lists.
func (t *Task) IsListed() bool { return t.Jobs != nil && t.Jobs.Listed }

// LeastGap returns the shortest time between two arrivals: the period, unless the task lists closer ones.
func (t *Task) LeastGap() Time {
	gap := t.Period
	for i := 1; t.IsListed() && i < len(t.Jobs.Arrivals); i++ {
		gap = min(gap, t.Jobs.Arrivals[i]-t.Jobs.Arrivals[i-1])
	}
	return gap
}
