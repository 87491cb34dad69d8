package engine

// setSpeed charges the time spent at a domain's old speed, and changes it.
func (ch *Chip) setSpeed(d *domain, request share) {
	ch.charge(d)
	aheadMs := d.aheadMs()
	d.request, d.level = request, ch.platform.Power.At(min(request, ch.ceiling).fraction())
	d.reachMs, d.msPerWork = d.clockMs+float64(aheadMs*d.level.Speed), 1/d.level.Speed
}

// charge books a domain's time at its present level. What does not depend on
// the speed is left to closeBooks.
func (ch *Chip) charge(d *domain) {
	r, workMs := &ch.result, d.busy.take(d.clockMs)
	busyMs, idleMs := float64(workMs*d.msPerWork), float64(d.idle.take(d.clockMs)*d.msPerWork)
	r.WorkMs += workMs
	r.BusyMs += busyMs
	r.IdleMs += idleMs
	r.DynamicMJ += float64(busyMs * d.level.DynamicW)
	r.StaticMJ += float64(busyMs * d.level.StaticW)
	r.IdleMJ += float64(idleMs * d.level.IdleW)
}

// closeBooks completes the result at the horizon.
func (ch *Chip) closeBooks() {
	r, p := &ch.result, &ch.platform
	r.Wakeups = int64(ch.wakeups)
	slept := r.Wakeups > 0
	for i := range ch.domains {
		d := &ch.domains[i]
		ch.charge(d)
		slept = slept || int(d.busy.cores+d.idle.cores) < len(d.cores)
	}
	coreMs := float64(float64(p.Cores) * ch.calendar.workload.Horizon.Ms())
	r.IdleMs, r.IdleMJ = max(0, r.IdleMs), max(0, r.IdleMJ)
	if slept {
		r.SleepMs = max(0, coreMs-r.BusyMs-r.IdleMs)
	}
	if p.IdleAtMinSpeed {
		r.IdleMJ = float64(r.IdleMs * p.Power.At(p.Power.MinSpeed()).IdleW)
	}
	r.StaticMJ += float64(r.BusyMs * p.AlwaysOnW)
	r.IdleMJ += float64(r.IdleMs * p.AlwaysOnW)
	r.SleepMJ = float64(r.SleepMs * p.SleepPowerW)
	r.SwitchMJ = float64(ch.wakeups * p.SwitchEnergyMJ)
	r.MigrationMJ = float64(float64(r.Migrations) * p.MigrationEnergyMJ)
	r.EnergyMJ = r.DynamicMJ + r.StaticMJ + r.IdleMJ + r.SwitchMJ + r.SleepMJ + r.MigrationMJ

	restW := min(p.SleepPowerW-p.AlwaysOnW, p.Power.LeastIdleW())
	boundMJ := coreMs * (p.Power.EnvelopeW(r.WorkMs/coreMs, restW) + p.AlwaysOnW)
	// Shaved by more than the error of the envelope, so that it is a bound.
	r.BoundMJ = max(0, boundMJ*(1-1e-7))

	ch.countUnfinished()
	if ch.tracer != nil {
		ch.tracer.close()
	}
}

// countUnfinished counts the misses of the jobs pending at the horizon. Other
// misses were counted as their jobs ended.
func (ch *Chip) countUnfinished() {
	r, horizon := &ch.result, ch.calendar.workload.Horizon
	r.JobsCompleted = r.JobsReleased
	for _, t := range ch.byIndex {
		r.JobsCompleted -= int64(t.pending)
		if t.pending == 0 || t.deadline > horizon {
			continue
		}
		missed := min(int64(t.pending), int64((horizon-t.deadline)/t.period)+1)
		r.DeadlineMisses += missed
		if ch.tracer != nil {
			ch.tracer.misses(t, missed)
		}
	}
}
