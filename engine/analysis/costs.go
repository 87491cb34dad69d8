package analysis

// addCosts adds the costs of resuming to the WCETs. It rests on this: a release preempts at most
// one job. On one core, the job that is released can bear that cost. On several cores the cost
// lengthens only the victim, so each job bears one for every release of a rival in its time.
func (a *Analyzer) addCosts() {
	s := a.system
	for i := range a.tasks {
		switch t := &a.tasks[i]; {
		case s.Cores > 1:
			t.wcetMs += float64(a.rivalReleases(i) * max(s.PreemptionCostMs, s.MigrationCostMs) / s.Speed)
		case a.mayPreempt(i):
			t.wcetMs += s.PreemptionCostMs / s.Speed
		}
	}
}

// rivalReleases returns the most jobs that the rivals of task i release between an arrival of its
// own and that job's deadline. It counts in whole nanoseconds, since in floats 1.1 / 0.1 is above 11.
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
	// The last task in a fixed order has none below it. But among equal priorities the earlier
	// arrival goes first, so a job that jitter has held back can take the core from a peer.
	hasPeer := a.rivalsEnd(i-1) > i
	return hasPeer && a.tasks[i].jitter > 0
}
