package shrink

// This file gets the search out of a dead end. With small whole numbers, any single change is a large one, and mostly
// ends what the formula saw. Several changes at once can make up for each other.

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// A shake gives up after so many runs, or after so many draws, since most draws are refused without a run.
	shakeRuns  = 1500
	shakeDraws = 15_000
	// coarsestGrids is the longest period of the sets that a shake mostly draws.
	coarsestGrids = 24
)

// shake tries random neighbours of the best set, and reports whether it has found a better one.
func (s *search) shake() bool {
	if len(s.best.set) > fewTasks || s.bestSize.numbers > 8*fewTasks {
		return false
	}
	// The seed is fixed, so that the search can be repeated.
	random := rand.New(rand.NewPCG(1, uint64(s.runs)))
	lastRun := s.runs + shakeRuns
	for draws := 0; draws < shakeDraws && s.runs < lastRun && !s.isOver(); draws++ {
		if s.try(s.neighbour(random)) {
			return true
		}
	}
	return false
}

// neighbour returns the best set on another grid. It may lack a task, and some tasks may have other periods or loads.
func (s *search) neighbour(random *rand.Rand) set {
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	tasks := s.best.clone()
	longest := int(min(1e6, math.Ceil(tasks.longestPeriod())))
	if len(tasks) > 1 && oneIn(2) {
		dropped := random.IntN(len(tasks))
		tasks = slices.Delete(tasks, dropped, dropped+1)
		longest = max(longest, coarsestGrids) // One task less is worth longer periods.
		heir := random.IntN(len(tasks))
		s.grow(tasks, tasks[heir:heir+1])
	}
	if s.bestSize.decimals > 0 {
		longest = max(longest, 100)
	}
	if oneIn(2) {
		longest = min(longest, coarsestGrids)
	}
	longest = 1 + random.IntN(longest)
	commonFactor := float64(longest) / tasks.longestPeriod()
	for i := range tasks {
		t := &tasks[i]
		factor := commonFactor
		if oneIn(3) {
			factor = float64(1+random.IntN(longest)) / t.period
		}
		if oneIn(3) {
			t.scaleWork(float64(5+random.IntN(11)) / 10)
		}
		s.snap(t, factor, 0, roundings[random.IntN(len(roundings))], roundings[random.IntN(len(roundings))])
	}
	return tasks
}
