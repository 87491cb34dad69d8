package analysis

import (
	"math"
	"slices"
)

// rta is response-time analysis for fixed priorities on one core: Joseph and Pandya's
// recurrence, with Tindell's for long deadlines and jitter, and that of Davis et al. without
// preemption. For the last of (C, T) = (1,4) (1,5) (3,9) (3,18), the recurrence
//
//	w = 3 + ⌈w/4⌉ + ⌈w/5⌉ + 3 ⌈w/9⌉
//
// goes 3, 8, 10, 14, 16, 17, 18, 18. Tasks of equal priority count as each other's rivals.
//
// It reports whether all tasks meet their deadlines. If it is hasty, it stops at the first job that does not.
func (a *Analyzer) rta(hasty bool) bool {
	passes := true
	for i := range a.tasks {
		t, limitMs := &a.tasks[i], math.Inf(1)
		dueMs := t.dueMs()
		if hasty {
			limitMs = dueMs
		}
		t.boundMs = a.responseMs(i, limitMs)
		passes = passes && t.boundMs <= dueMs
		if hasty && !passes {
			break
		}
	}
	return passes
}

// DelaysMs says how long a job that finds one preemptive core with fixed priorities asleep
// may leave it so. That is the longest blocking which its task, and all below it, can bear.
// It has a value for each task, in the memory of delaysMs.
func (a *Analyzer) DelaysMs(s *System, delaysMs []float64) []float64 {
	a.load(s)
	delaysMs = slices.Grow(delaysMs[:0], cap(s.Tasks))[:len(a.tasks)]
	borneMs := math.Inf(1)
	for i := len(a.tasks) - 1; i >= 0; i-- {
		t := &a.tasks[i]
		bears := func(ms float64) bool {
			a.delayMs, a.stepsLeft = ms, maxSteps(0)
			return a.responseMs(i, t.deadlineMs) <= t.deadlineMs
		}
		if tooLongMs := min(borneMs, t.deadlineMs); !bears(tooLongMs) {
			borneMs = 0
			for range 24 {
				if ms := float64((borneMs + tooLongMs) / 2); bears(ms) {
					borneMs = ms
				} else {
					tooLongMs = ms
				}
			}
		}
		for _, peer := range a.tasks[i:a.rivalsEnd(i)] {
			delaysMs[peer.index] = borneMs
		}
	}
	return delaysMs
}

// responseMs returns the longest response among the jobs of a task's busy period, or
// infinity as soon as that is past a limit.
func (a *Analyzer) responseMs(i int, limitMs float64) float64 {
	t, rivals := &a.tasks[i], a.tasks[:a.rivalsEnd(i)]
	load := 0.0
	for k := range rivals {
		load += rivals[k].utilization()
	}
	if !a.isWithin(load, 1) {
		return math.Inf(1)
	}
	// Rivals delay a job until it ends, or without preemption until it starts. With
	// nothing to block it, one that is released at that very time goes first.
	blockingMs, safeMs, tieMs := a.delayMs, 0.0, 0.0
	if a.system.NonPreemptive {
		safeMs = t.wcetMs
		for k := len(rivals); k < len(a.tasks); k++ {
			blockingMs = max(blockingMs, a.tasks[k].wcetMs)
		}
		if blockingMs == 0 {
			tieMs = a.tieMs()
		}
	}
	// DelaysMs needs no exact answer, and takes a busy period with no end for one that is too long.
	isExact := a.delayMs == 0
	lastJob := math.Inf(1)
	var worstMs, exposedMs, busyMs float64
	for job := 0.0; ; job++ {
		ownMs := blockingMs + float64((job+1)*t.wcetMs)
		arrivalMs := float64(job*t.periodMs) - t.jitterMs
		// A late job's response is the difference of two long times, and has their rounding.
		roundingMs := 0.0
		if isExact {
			roundingMs = float64(sumRounding * job * t.periodMs)
		}
		exposedMs = a.settleMs(rivals, i, ownMs-safeMs, exposedMs, limitMs+arrivalMs-safeMs+roundingMs, tieMs)
		worstMs = max(worstMs, t.forgiven(exposedMs+safeMs-arrivalMs, roundingMs))
		busyMs = max(busyMs, exposedMs)
		if safeMs > 0 {
			busyMs = a.settleMs(rivals, i, ownMs, busyMs, math.Inf(1), 0)
		}
		if math.IsInf(busyMs, 1) {
			return busyMs
		}
		if busyMs-slackMs(busyMs) <= arrivalMs+t.periodMs {
			return worstMs
		}
		if job == 0 && isExact && load > nearlyFull {
			lastJob = t.jobsIn(hyperperiod(rivals)) - 1
		}
		if job >= lastJob {
			return worstMs
		}
	}
}

// dueMs is the longest response that meets the deadline.
func (t *task) dueMs() float64 { return t.deadlineMs + slackMs(t.deadlineMs) }

// forgiven returns the deadline in place of a response that only rounding has made late.
func (t *task) forgiven(responseMs, roundingMs float64) float64 {
	if responseMs > t.dueMs() && responseMs <= t.dueMs()+roundingMs {
		return t.deadlineMs
	}
	return responseMs
}

// settleMs returns the least w from fromMs on that is ownMs plus the work that the rivals of
// task i release in w, or infinity if that is past a limit. If tieMs is above 0, the releases
// at w itself count too, and those up to so long after it.
func (a *Analyzer) settleMs(rivals []task, i int, ownMs, fromMs, limitMs, tieMs float64) float64 {
	for wMs := max(ownMs, fromMs); wMs <= limitMs && a.spend(len(rivals)); {
		reachMs, nextMs := max(wMs-slackMs(wMs), wMs/2), ownMs
		if tieMs > 0 {
			reachMs = wMs + tieMs + slackMs(wMs)
		}
		for k := range rivals {
			if r := &rivals[k]; k != i {
				nextMs += float64(math.Ceil((reachMs+r.jitterMs)/r.periodMs) * r.wcetMs)
			}
		}
		if nextMs <= wMs {
			return wMs
		}
		wMs = nextMs
	}
	return math.Inf(1)
}
