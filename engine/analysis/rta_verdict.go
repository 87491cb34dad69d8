package analysis

import "math"

// passesRTA reports whether rta would find that all tasks meet their deadlines,
// and would have the steps to do so.
//
// Neither depends on the order in which the tasks are looked at. So it starts
// with the least urgent, which are the likeliest to fail. It skips each task
// that clearly passes, and notes the most steps that this task could have taken.
// Only if those might not have been left does it go back to count them.
func (a *Analyzer) passesRTA() bool {
	load := 0.0
	for i := range a.tasks {
		load += a.tasks[i].utilization()
	}
	maySkip := load < nearlyFull && !a.system.NonPreemptive
	skippedSteps := 0.0
	for i := len(a.tasks) - 1; i >= 0; i-- {
		if maySkip {
			if mostSteps, passes := a.clearlyPasses(i); passes {
				skippedSteps += mostSteps
				continue
			}
		}
		if !a.meetsDeadline(i) {
			return false
		}
	}
	if skippedSteps < float64(a.stepsLeft) {
		return true
	}
	for i := range a.tasks {
		if wasSkipped := math.IsInf(a.tasks[i].boundMs, 1); wasSkipped && !a.meetsDeadline(i) {
			return false
		}
	}
	return true
}

// meetsDeadline sets the bound of task i, unless that is past its deadline.
func (a *Analyzer) meetsDeadline(i int) bool {
	t := &a.tasks[i]
	t.boundMs = a.responseMs(i, t.dueMs())
	return t.boundMs <= t.dueMs()
}

// clearlyPasses reports whether a job of task i fits into its window beside all
// that its rivals can release there. The recurrence then ends within the window.
// Each of its sums but the last takes in another release, which limits its steps.
func (a *Analyzer) clearlyPasses(i int) (mostSteps float64, passes bool) {
	t, rivals := &a.tasks[i], a.tasks[:a.rivalsEnd(i)]
	windowMs := min(t.periodMs, t.deadlineMs) - t.jitterMs
	// The work is added up just as in fixedPointMs, so that rounding cannot make
	// it less than it is there.
	workMs, releases := t.wcetMs, 0.0
	for k := range rivals {
		if r := &rivals[k]; k != i {
			jobs := math.Ceil((windowMs + r.jitterMs) / r.periodMs)
			workMs += float64(jobs * r.wcetMs)
			releases += jobs
		}
	}
	return float64((releases + 2) * float64(len(rivals)+1)), windowMs > 0 && workMs <= windowMs
}
