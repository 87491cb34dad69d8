package analysis

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file has two short cuts to the verdict of globalRTA, which needs no exact
// bounds. Neither spends any steps, and neither ever changes a verdict.

// roughRounds is how many rounds are tried. Few sets that need more ever pass.
const roughRounds = 6

// passesRoughly reports whether globalRTA is sure to pass. It takes one sum for
// each task and round, where globalBound takes about ten.
//
// Say a job may wait for 9 ms, and its rivals can do 24 ms of work by then, on
// 4 cores. They cannot keep all cores busy for more than 6 ms, so that is a
// rough bound on the wait. Rough bounds are never below those that globalRTA
// has in the same round. So if every task gets one, globalRTA passes too.
func (a *Analyzer) passesRoughly() bool {
	if !a.assumeDeadlines() {
		return false
	}
	// globalRTA must also be sure not to run out of steps on the way.
	rounds := int(min(roughRounds, float64(a.stepsLeft-1)/a.mostStepsOfRound()))
	unbounded := len(a.tasks)
	for range rounds {
		hasDropped := false
		for i := range a.tasks {
			t := &a.tasks[i]
			longestWait := t.bound - t.jitter - t.wcet
			if longestWait < 0 {
				return false
			}
			sum, _, _ := sumAt(a.termsOf(i), longestWait)
			wait := sum / taskset.Time(a.system.Cores)
			if wait > longestWait {
				continue
			}
			if math.IsInf(t.boundMs, 1) {
				unbounded--
			}
			if unbounded == 0 {
				return true
			}
			hasDropped = hasDropped || wait < longestWait
			t.bound = t.jitter + t.wcet + wait
			t.boundMs = t.bound.Ms()
		}
		if !hasDropped {
			break
		}
	}
	return false
}

// mostStepsOfRound returns a limit on the steps that tighten can spend.
//
// Between two sums, globalBound passes one of three points of some rival's job:
// where the job starts, where it ends, or where the wait catches up with it. A
// wait of up to D meets at most D / T + 2 jobs of a rival.
func (a *Analyzer) mostStepsOfRound() float64 {
	var windowsMs, jobsPerMs float64
	for i := range a.tasks {
		t := &a.tasks[i]
		windowsMs += min(t.periodMs, t.deadlineMs)
		jobsPerMs += 1 / t.periodMs
	}
	n := float64(len(a.tasks))
	jobs := float64(windowsMs*jobsPerMs) + float64(2*n*n)
	return (float64(3*jobs) + n + 1) * (n + 1)
}

// hopefulRounds is how many rounds isHopeless may take.
const hopefulRounds = 6

// isHopeless reports whether globalRTA is sure to fail, however long it goes on.
//
// It works from the other side. It assumes that no job ever waits, and raises the
// bounds from there. They stay below any bounds that follow from each other. So if
// one of them passes its deadline, there are no such bounds.
func (a *Analyzer) isHopeless() bool {
	stepsLeft := a.stepsLeft
	for i := range a.tasks {
		t := &a.tasks[i]
		t.saved, t.bound = t.bound, t.jitter+t.wcet
	}
	isHopeless := a.overrunsFromBelow() && a.stepsLeft > 0
	for i := range a.tasks {
		a.tasks[i].bound = a.tasks[i].saved
	}
	a.stepsLeft = stepsLeft
	return isHopeless
}

// overrunsFromBelow raises the bounds, and reports whether a task is left with
// none. In each round, the tasks that globalRTA has not bounded go first.
func (a *Analyzer) overrunsFromBelow() bool {
	hasRaised := true
	for round := 0; round < hopefulRounds && hasRaised; round++ {
		hasRaised = false
		for _, isSuspect := range [...]bool{true, false} {
			for i := range a.tasks {
				t := &a.tasks[i]
				if math.IsInf(t.boundMs, 1) != isSuspect {
					continue
				}
				bound, holds := a.globalBound(i, min(t.period, t.deadline))
				if !holds {
					return true
				}
				hasRaised = hasRaised || bound > t.bound
				t.bound = bound
			}
		}
	}
	return false
}
