package analysis

import (
	"math"
	"slices"
)

// rta is response-time analysis for fixed priorities on one core. It uses the
// recurrence of Joseph and Pandya, with Tindell's extension for long deadlines
// and jitter, and that of Davis et al. for scheduling without preemption.
//
// Take the tasks (C, T) = (1,4) (1,5) (3,9) (3,18). The response time w of the
// last task is its own work plus the work that its rivals release within w:
//
//	w = 3 + ⌈w/4⌉ + ⌈w/5⌉ + 3 ⌈w/9⌉
//
// Starting from 3, w goes 8, 10, 14, 16, 17, 18, and stays at 18. Tasks of
// equal priority count as each other's rivals.
//
// rta sets the bound of each task. rta_verdict.go is quicker where only the
// verdict is wanted.
func (a *Analyzer) rta() {
	for i := range a.tasks {
		a.tasks[i].boundMs = a.responseMs(i, math.Inf(1))
	}
}

// DelaysMs says, for each task, how long a sleeping core may stay asleep after
// a job of that task arrives. That is the longest blocking that the task and
// all tasks of lower priority can bear. The system must be one preemptive core
// with fixed priorities. The result reuses the memory of delaysMs.
func (a *Analyzer) DelaysMs(s *System, delaysMs []float64) []float64 {
	a.load(s)
	delaysMs = slices.Grow(delaysMs[:0], cap(s.Tasks))[:len(a.tasks)]
	borneMs := math.Inf(1)
	for i := len(a.tasks) - 1; i >= 0; i-- {
		t := &a.tasks[i]
		bears := func(ms float64) bool {
			a.delayMs = ms
			a.stepsLeft = maxSteps(0)
			return a.responseMs(i, t.deadlineMs) <= t.deadlineMs
		}
		if tooLongMs := min(borneMs, t.deadlineMs); !bears(tooLongMs) {
			// Bisect between a delay that the task bears and one that is too
			// long.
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

// responseMs returns the longest response time among the jobs in a busy period
// of task i. It returns infinity as soon as a response is past the limit.
func (a *Analyzer) responseMs(i int, limitMs float64) float64 {
	t, rivals := &a.tasks[i], a.tasks[:a.rivalsEnd(i)]
	load := 0.0
	for k := range rivals {
		load += rivals[k].utilization()
	}
	if !a.isWithin(load, 1) {
		return math.Inf(1)
	}
	// Rivals can delay a job until it ends, or without preemption only until it
	// starts. safeMs is the part of the job's work that they cannot interrupt.
	// If nothing blocks the job, a rival that is released just as the job would
	// start goes first, and tieMs allows for that.
	var safeMs, tieMs float64
	blockingMs := a.delayMs
	if a.system.NonPreemptive {
		safeMs = t.wcetMs
		for k := len(rivals); k < len(a.tasks); k++ {
			blockingMs = max(blockingMs, a.tasks[k].wcetMs)
		}
		if blockingMs == 0 {
			tieMs = a.tieMs()
		}
	}
	// DelaysMs needs no exact answer, so it may treat a busy period that never
	// ends as too long.
	isExact := a.delayMs == 0
	lastJob := math.Inf(1)
	// Times count from the start of the busy period. Rivals can delay the
	// current job until exposedMs, and the core is busy until busyMs.
	var worstMs, exposedMs, busyMs float64
	for job := 0.0; ; job++ {
		ownMs := blockingMs + float64((job+1)*t.wcetMs)
		arrivalMs := float64(job*t.periodMs) - t.jitterMs
		// The response of a job late in the busy period is the difference of
		// two long times, so it inherits their rounding.
		roundingMs := 0.0
		if isExact {
			roundingMs = float64(sumRounding * job * t.periodMs)
		}
		exposedMs = a.fixedPointMs(rivals, i, ownMs-safeMs, exposedMs, limitMs+arrivalMs-safeMs+roundingMs, tieMs)
		worstMs = max(worstMs, t.forgiven(exposedMs+safeMs-arrivalMs, roundingMs))
		busyMs = max(busyMs, exposedMs)
		if safeMs > 0 {
			busyMs = a.fixedPointMs(rivals, i, ownMs, busyMs, math.Inf(1), 0)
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

// fixedPointMs solves the recurrence of rta. It returns the least w, from
// fromMs on, that equals ownMs plus the work that the rivals of task i release
// within w. It returns infinity if w is past the limit.
//
// If tieMs is above 0, releases at w itself count too, and so do releases up to
// tieMs after w.
func (a *Analyzer) fixedPointMs(rivals []task, i int, ownMs, fromMs, limitMs, tieMs float64) float64 {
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
