package rtapp

import "cmp"

// This file holds what rt-app does where a thread leaves something unsaid.

// noteTimer says where rt-app's releases leave the fixed grid that a task has here.
func (t *thread) noteTimer() {
	if t.timerUs == 0 {
		return
	}
	if !t.isAbsolute {
		t.Note(`timers are taken as "mode": "absolute". With rt-app's default, "relative", a job that ends after ` +
			"its period delays all later releases, so rt-app counts other misses from then on")
	}
	if t.worksAfterTimer {
		t.Note("thread %.60q has work after its timer, which rt-app first does one period after the start; "+
			"here the first job does it at once", t.name)
	}
}

// reservedDeadlineUs returns the deadline of a SCHED_DEADLINE thread, or 0 if that is its period.
//
// In rt-app, dl-period defaults to dl-runtime, and dl-deadline to dl-period. So a thread with a dl-runtime
// of 2 ms and a timer of 10 ms has a job every 10 ms, and Linux gives each of them a deadline of 2 ms.
func (t *thread) reservedDeadlineUs(r reservation) float64 {
	runtimeUs := cmp.Or(r.runtimeUs, t.runtimeEventUs)
	if t.reserved.runtimeUs > 0 && (t.old.periodUs > 0 || t.old.deadlineUs > 0) {
		t.Note("WARNING: rt-app ignores the old keys period and deadline beside dl-runtime; " +
			"here they stand in for a missing dl-period or dl-deadline")
	}
	switch {
	case r.periodUs > 0 || runtimeUs == 0:
		return r.deadlineUs
	case r.deadlineUs > runtimeUs:
		t.Note("WARNING: thread %.60q has no dl-period, so rt-app takes its runtime for that, and Linux refuses "+
			"a deadline past the period; here the timer gives the period", t.name)
		return r.deadlineUs
	case r.deadlineUs > 0 || runtimeUs == t.timerUs:
		return r.deadlineUs
	}
	t.Note("WARNING: thread %.60q has no dl-period, so as in rt-app its deadline is its runtime of %g µs; "+
		"for a deadline at the timer's period, add dl-period", t.name, runtimeUs)
	t.Corrected(DeadlineCorrection)
	return runtimeUs
}
