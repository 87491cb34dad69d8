package engine

// A stint is the clock time that cores spent busy and idle at one speed.
type stint struct{ speed, msPerWork, busyMs, idleMs float64 }

// A ledger collects stints, so that the power curve is evaluated for many at
// once, and not between one event and the next.
type ledger struct {
	count  uint8
	stints [256]stint
}

// setSpeed ends the stint at a domain's old speed, and changes it.
func (ch *Chip) setSpeed(d *domain, request share) {
	speed := min(request, ch.ceiling).fraction()
	if ch.discrete {
		speed = ch.platform.Power.At(speed).Speed
	}
	ch.endStint(d)
	d.reachMs = d.clockMs + float64(d.aheadMs()*speed)
	d.request, d.speed, d.msPerWork = request, speed, 1/speed
	if ch.ledger.count == 255 {
		ch.book()
	}
}

// endStint needs room in the ledger, and its caller must leave some.
func (ch *Chip) endStint(d *domain) {
	l := &ch.ledger
	l.stints[l.count] = stint{d.speed, d.msPerWork, d.busy.take(d.clockMs), d.idle.take(d.clockMs)}
	l.count++
}

// book empties the ledger into the result. What does not depend on the speed is
// left to closeBooks.
func (ch *Chip) book() {
	r := &ch.result
	for _, s := range ch.ledger.stints[:ch.ledger.count] {
		level := ch.platform.Power.At(s.speed)
		busyMs, idleMs := float64(s.busyMs*s.msPerWork), float64(s.idleMs*s.msPerWork)
		r.WorkMs += s.busyMs
		r.BusyMs += busyMs
		r.IdleMs += idleMs
		r.DynamicMJ += float64(busyMs * level.DynamicW)
		r.StaticMJ += float64(busyMs * level.StaticW)
		r.IdleMJ += float64(idleMs * level.IdleW)
	}
	ch.ledger.count = 0
}

// closeBooks completes the result at the horizon.
func (ch *Chip) closeBooks() {
	r, p := &ch.result, &ch.platform
	r.Wakeups = int64(ch.wakeups)
	for i := range ch.domains {
		ch.endStint(&ch.domains[i])
		ch.book()
	}
	slept := r.Wakeups > 0
	for i := range ch.cores {
		slept = slept || ch.cores[i].Asleep()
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
	r.JobsCompleted += r.JobsReleased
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
