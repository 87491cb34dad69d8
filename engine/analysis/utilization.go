package analysis

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/rng"
)

// hasShortWindow reports whether some job may have less than its period to run
// in. The two bounds for RM do not hold then.
func (a *Analyzer) hasShortWindow() bool {
	return slices.ContainsFunc(a.tasks, func(t task) bool {
		return t.jitter > 0 || t.deadline < t.period || t.period < a.system.Tasks[t.index].Period
	})
}

// liuLayland is the bound of Liu and Layland (1973): U ≤ n (2^(1/n) − 1).
func (a *Analyzer) liuLayland() bool {
	sum := 0.0
	n := float64(max(1, len(a.tasks)))
	for i := range a.tasks {
		sum += a.tasks[i].utilization()
	}
	return !a.hasShortWindow() && a.isWithin(sum, float64(n*(rng.Pow(2, 1/n)-1)))
}

// hyperbolic is the bound of Bini, Buttazzo and Buttazzo (2003): Π (u + 1) ≤ 2.
func (a *Analyzer) hyperbolic() bool {
	product := 1.0
	for i := range a.tasks {
		product *= a.tasks[i].utilization() + 1
	}
	return !a.hasShortWindow() && a.isWithin(product, 2)
}

// densities returns the sum and the largest of the tasks' densities. A task's
// density δ is its WCET divided by its window.
func (a *Analyzer) densities() (sum, largest float64) {
	for i := range a.tasks {
		density := a.tasks[i].wcetMs / a.tasks[i].windowMs()
		sum += density
		largest = max(largest, density)
	}
	return sum, largest
}

// density is the test Σ C / min(D, T) ≤ 1. Without preemption, each task's
// first deadline must also leave room for a job that blocks it.
func (a *Analyzer) density() bool {
	sum, _ := a.densities()
	if a.system.NonPreemptive {
		sum += a.mostBlocked()
	}
	return a.isWithin(sum, 1)
}

// mostBlocked returns the largest share of the time to a task's first deadline
// that blockingMs can take. It goes from the latest deadline to the earliest.
func (a *Analyzer) mostBlocked() (share float64) {
	for i := range a.tasks {
		a.ranks[i].index = i
	}
	dueOf := func(r rank) taskset.Time { return a.tasks[r.index].deadline - a.tasks[r.index].jitter }
	slices.SortFunc(a.ranks, func(x, y rank) int { return cmp.Compare(dueOf(y), dueOf(x)) })
	longestMs := 0.0
	for i, r := range a.ranks {
		if i == 0 || dueOf(r) < dueOf(a.ranks[i-1]) {
			share = max(share, longestMs/dueOf(r).Ms())
		}
		longestMs = max(longestMs, a.tasks[r.index].wcetMs)
	}
	return share
}

// gfb is the bound of Goossens, Funk and Baruah (2003) for global EDF, written
// with densities: Σ δ ≤ m − (m − 1) max δ.
func (a *Analyzer) gfb() bool {
	sum, largest := a.densities()
	m := float64(a.system.Cores)
	return a.isWithin(sum, m-float64((m-1)*largest))
}
