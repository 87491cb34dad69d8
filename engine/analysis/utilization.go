package analysis

import (
	"slices"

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
	blocked := 0.0
	for i := 0; a.system.NonPreemptive && i < len(a.tasks); i++ {
		due := a.tasks[i].deadline - a.tasks[i].jitter
		blocked = max(blocked, a.blockingMs(due)/due.Ms())
	}
	return a.isWithin(sum+blocked, 1)
}

// gfb is the bound of Goossens, Funk and Baruah (2003) for global EDF, written
// with densities: Σ δ ≤ m − (m − 1) max δ.
func (a *Analyzer) gfb() bool {
	sum, largest := a.densities()
	m := float64(a.system.Cores)
	return a.isWithin(sum, m-float64((m-1)*largest))
}
