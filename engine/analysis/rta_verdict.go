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
	var last tally
	for i := len(a.tasks) - 1; i >= 0; i-- {
		t, rivals := &a.tasks[i], a.rivalsEnd(i)
		skips := last.covers(t, rivals)
		if maySkip && !skips {
			last = a.tallyOf(i, t.roomMs())
			skips = last.lengthMs > 0 && last.workMs <= last.lengthMs
		}
		switch {
		case skips:
			// Each sum of the recurrence but the last takes in another release.
			skippedSteps += float64((last.releases + 2) * float64(rivals+1))
		case !a.meetsDeadline(i):
			return false
		case maySkip:
			// A tally just past the response time may cover the next tasks.
			last = a.tallyOf(i, (t.boundMs-t.jitterMs)*(1+2*coverMargin))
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

// roomMs is windowMs for a task whose jitter also counts against its period.
func (t *task) roomMs() float64 { return min(t.periodMs, t.deadlineMs) - t.jitterMs }

// A tally is the work of one job of a task, and of all that its rivals can
// release in some length of time. If the work fits into that length, the task's
// recurrence ends within it.
type tally struct {
	task             int
	lengthMs, workMs float64
	// releases counts those of neighbouring rivals only once, if they come together.
	releases float64
}

// tallyOf adds up the work just as fixedPointMs does, so that rounding cannot
// make it less than it is there.
func (a *Analyzer) tallyOf(i int, lengthMs float64) tally {
	rivals := a.tasks[:a.rivalsEnd(i)]
	workMs, releases := a.tasks[i].wcetMs, 0.0
	var jobs, periodMs, jitterMs float64
	for k := range rivals {
		r := &rivals[k]
		if k == i {
			continue
		}
		if r.periodMs != periodMs || r.jitterMs != jitterMs {
			periodMs, jitterMs = r.periodMs, r.jitterMs
			jobs = math.Ceil((lengthMs + jitterMs) / periodMs)
			releases += jobs
		}
		workMs += float64(jobs * r.wcetMs)
	}
	return tally{i, lengthMs, workMs, releases}
}

// coverMargin is far more than adding the same work in another order can change.
const coverMargin = 1e-9

// covers reports whether the tally shows that a more urgent task passes too. The
// tally has all the work of that task and its rivals. So if 60 ms of work fit
// into 100 ms, every such task with at least 60 ms of room passes.
func (y *tally) covers(t *task, rivalsEnd int) bool {
	return rivalsEnd <= y.task && y.workMs*(1+coverMargin) <= min(y.lengthMs, t.roomMs())
}
