package taskset

import (
	"math"
	"sync"

	"github.com/rtsweep/rtsweep/rng"
)

// A runnableClass is a row of the WATERS 2015 benchmark (Kramer, Ziegenbein and Hamann). A runnable is one function
// of an engine's software, and a task calls all the runnables of its period. Those that follow the angle of the
// crankshaft have no period, and are left out.
type runnableClass struct {
	periodMs Time
	// share is the percentage of all runnables that are in this class.
	share int
	// These are the least, the mean and the greatest ACET of a runnable.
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

// totalShare is the sum of the shares. The runnables that are left out make up the rest.
const totalShare = 85

// These bound what [AppendAutomotive] makes for one core.
const (
	AutomotiveTasks     = len(runnableClasses)
	AutomotiveJobsPerMs = 1.886
)

// acetRates has, for each class, the rate of an exponential distribution that is cut off to [0, 1], and that has
// the class's mean when it is stretched over the class's range. Of all distributions with that range and that mean,
// this one assumes the least.
var acetRates = sync.OnceValue(func() (rates [len(runnableClasses)]float64) {
	for i, c := range runnableClasses {
		mean := (c.meanUs - c.leastUs) / (c.mostUs - c.leastUs)
		_, rates[i] = rateForMean(mean, -99, 100, 60)
	}
	return rates
})

// drawRunnable returns the index of a random class, and a task with one random runnable of that class.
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

// AppendAutomotive draws runnables until their WCETs load a core to a utilization. The last runnable is trimmed to
// fit. It then appends one task for each period among them.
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
