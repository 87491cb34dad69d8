package analysis

// addCosts adds the costs of resuming to the WCETs. It relies on the fact that
// one release preempts at most one job.
//
// On one core, the cost can be charged to the job that is released. On several
// cores, the cost lengthens only the job that was preempted. Each job is
// therefore charged once for every release of a rival that can fall into its
// lifetime.
func (a *Analyzer) addCosts() {
	s := &a.system
	for i := range a.tasks {
		switch t := &a.tasks[i]; {
		case s.Cores > 1:
			t.wcetMs += float64(a.rivalReleases(i) * max(s.PreemptionCostMs, s.MigrationCostMs) / s.Speed)
		case a.mayPreempt(i):
			t.wcetMs += s.PreemptionCostMs / s.Speed
		}
	}
}

// rivalReleases returns the most jobs that the rivals of task i can release
// between the arrival of one of its jobs and that job's deadline. It counts in
// whole nanoseconds, because in floats 1.1 / 0.1 is above 11.
func (a *Analyzer) rivalReleases(i int) (count float64) {
	for k := range a.rivalsEnd(i) {
		if rival := &a.tasks[k]; k != i {
			period := max(1, rival.period)
			count += float64((a.tasks[i].deadline + rival.jitter + period - 1) / period)
		}
	}
	return count
}

// mayPreempt reports whether a job of task i has to bear the cost of a preemption, on one core.
func (a *Analyzer) mayPreempt(i int) bool {
	switch {
	case len(a.tasks) == 1:
		return false
	case i < len(a.tasks)-1 || !a.system.Order.IsFixed():
		return true
	}
	// No task has a lower priority than the last one, so its jobs normally
	// preempt nothing. But among equal priorities the earlier arrival goes
	// first. A job that jitter has held back can therefore take the core from a
	// peer.
	hasPeer := a.rivalsEnd(i-1) > i
	return hasPeer && a.tasks[i].jitter > 0
}
