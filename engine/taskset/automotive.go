package taskset

import (
	"math"
	"sync"

	"github.com/rtsweep/rtsweep/rng"
)

// A runnableClass is a row of the WATERS 2015 benchmark (Kramer, Ziegenbein and Hamann),
// without the runnables that follow the engine's angle.
type runnableClass struct {
	periodMs Time
	share    int
	// These describe the ACET.
	leastUs, meanUs, mostUs float64
	// These are the ranges of BCET / ACET and of WCET / ACET.
	best, worst [2]float64
}

var runnableClasses = [...]runnableClass{
	{1, 3, 0.34, 5.00, 30.11, [2]float64{0.19, 0.92}, [2]float64{1.30, 29.11}},
	{2, 2, 0.32, 4.20, 40.69, [2]float64{0.12, 0.89}, [2]float64{1.54, 19.04}},
	{5, 2, 0.36, 11.04, 83.38, [2]float64{0.17, 0.94}, [2]float64{1.13, 18.44}},
	{10, 25, 0.21, 10.09, 309.87, [2]float64{0.05, 0.99}, [2]float64{1.06, 30.03}},
	{20, 25, 0.25, 8.74, 291.42, [2]float64{0.11, 0.98}, [2]float64{1.06, 15.61}},
	{50, 3, 0.29, 17.56, 92.98, [2]float64{0.32, 0.95}, [2]float64{1.13, 7.76}},
	{100, 20, 0.21, 10.53, 420.43, [2]float64{0.09, 0.99}, [2]float64{1.02, 8.88}},
	{200, 1, 0.22, 2.56, 21.95, [2]float64{0.45, 0.98}, [2]float64{1.03, 4.90}},
	{1000, 4, 0.37, 0.43, 0.46, [2]float64{0.68, 0.80}, [2]float64{1.84, 4.75}},
}

const totalShare = 85

// These bound what [AppendAutomotive] makes for one core.
const (
	AutomotiveTasks     = len(runnableClasses)
	AutomotiveJobsPerMs = 1.886
)

// acetRates has, for each class, the rate of the exponential distribution on [0, 1] that
// has its mean. Of all distributions with that range and mean, it assumes the least.
var acetRates = sync.OnceValue(func() (rates [len(runnableClasses)]float64) {
	for i, c := range runnableClasses {
		mean := (c.meanUs - c.leastUs) / (c.mostUs - c.leastUs)
		_, rates[i] = rateForMean(mean, -99, 100, 60)
	}
	return rates
})

// drawRunnable returns the place of a class, and a task with that one runnable.
func drawRunnable(stream *rng.Stream) (class int, runnable Task) {
	for lot := stream.IntN(totalShare); lot >= runnableClasses[class].share; class++ {
		lot -= runnableClasses[class].share
	}
	c := &runnableClasses[class]
	rate := acetRates()[class]
	place := -rng.Log(1-float64(stream.Float64()*(1-rng.Exp(-rate)))) / rate
	between := func(low, high, place float64) float64 { return low + float64((high-low)*place) }
	runnable.Period = c.periodMs * Millisecond
	runnable.ACETMs = between(c.leastUs, c.mostUs, place) / 1000
	runnable.BCETMs = runnable.ACETMs * between(c.best[0], c.best[1], stream.Float64())
	runnable.WCETMs = runnable.ACETMs * between(c.worst[0], c.worst[1], stream.Float64())
	return class, runnable
}

// AppendAutomotive draws runnables until their WCETs load a core to a utilization, and
// appends a task for each period among them. The last runnable is trimmed.
func AppendAutomotive(tasks []Task, core int, utilization float64, seed uint64) []Task {
	stream := rng.New(rng.Derive(rng.Derive(seed, runnableStream), uint64(core)))
	var joined [len(runnableClasses)]Task
	for left := utilization; left > 0; {
		class, runnable := drawRunnable(&stream)
		load := runnable.Density()
		part := math.Min(1, left/load)
		t := &joined[class]
		t.Period = runnable.Period
		t.Core = core
		t.BCETMs += float64(part * runnable.BCETMs)
		t.ACETMs += float64(part * runnable.ACETMs)
		t.WCETMs += float64(part * runnable.WCETMs)
		left -= load
	}
	for _, t := range joined {
		if t.WCETMs > 0 {
			t.HasCore = true
			tasks = append(tasks, t)
		}
	}
	return tasks
}
