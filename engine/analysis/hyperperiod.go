package analysis

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// nearlyFull is the load above which the exact tests stop after one
// hyperperiod.
//
// Below that load, a test soon reaches the end of the busy period. At a load of
// 1 the busy period may never end, because the core never catches up with work
// that jitter or blocking has put off. It is safe to stop, since whatever
// happens after the first hyperperiod has then happened within it too.
const nearlyFull = 0.999

// hyperperiod returns the least common multiple of the periods, or Never if it is too long to count.
func hyperperiod(tasks []task) taskset.Time {
	multiple := taskset.Time(1)
	for i := range tasks {
		period := tasks[i].period
		if period == 0 {
			return taskset.Never
		}
		factor := period / greatestCommonDivisor(multiple, period)
		if multiple > taskset.Never/factor {
			return taskset.Never
		}
		multiple *= factor
	}
	return multiple
}

// jobsIn returns how many jobs the task has in a hyperperiod.
func (t *task) jobsIn(hyperperiod taskset.Time) float64 {
	if hyperperiod == taskset.Never {
		return math.Inf(1)
	}
	return float64(hyperperiod / t.period)
}

func greatestCommonDivisor(x, y taskset.Time) taskset.Time {
	for y != 0 {
		x, y = y, x%y
	}
	return x
}
