package engine

// A stint is the time that cores spent busy and idle at one speed.
type stint struct{ speed, busyMs, idleMs float64 }

// A ledger collects stints, so that the power curve is evaluated for many at
// once, and not between one event and the next.
type ledger struct {
	count  uint8
	stints [256]stint
}

// add reports that the ledger is full, and must be booked before the next stint.
func (l *ledger) add(s stint) (full bool) {
	l.stints[l.count] = s
	l.count++
	return l.count == 0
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
}

func (ch *Chip) endStint(d *domain) {
	if ch.ledger.add(stint{d.speed, float64(d.busy.take(d.clockMs) * d.msPerWork), float64(d.idle.take(d.clockMs) * d.msPerWork)}) {
		ch.book(ch.ledger.stints[:])
	}
}

// book adds stints to the result. What does not depend on the speed is left to
// closeBooks. It is not inlined, so that the power curve is.
//
//go:noinline
func (ch *Chip) book(stints []stint) {
	var workMs, busyMs, idleMs, dynamicMJ, staticMJ, idleMJ float64
	model := ch.platform.Power
	for i := range stints {
		s := &stints[i]
		level := model.At(s.speed)
		workMs += float64(s.busyMs * s.speed)
		busyMs += s.busyMs
		idleMs += s.idleMs
		dynamicMJ += float64(s.busyMs * level.DynamicW)
		staticMJ += float64(s.busyMs * level.StaticW)
		idleMJ += float64(s.idleMs * level.IdleW)
	}
	r := &ch.result
	r.WorkMs += workMs
	r.BusyMs += busyMs
	r.IdleMs += idleMs
	r.DynamicMJ += dynamicMJ
	r.StaticMJ += staticMJ
	r.IdleMJ += idleMJ
}

// closeBooks completes the result at the horizon.
func (ch *Chip) closeBooks() {
	r, p := &ch.result, &ch.platform
	for i := range ch.domains {
		ch.endStint(&ch.domains[i])
	}
	ch.book(ch.ledger.stints[:ch.ledger.count])
	slept := r.Wakeups > 0
	for i := range ch.cores {
		slept = slept || ch.cores[i].Asleep()
	}
	coreMs := float64(float64(p.Cores) * ch.calendar.workload.Horizon.Ms())
	// Stints are differences, so a sum that should be 0 may be just below.
	for _, sum := range [...]*float64{&r.WorkMs, &r.BusyMs, &r.IdleMs, &r.DynamicMJ, &r.StaticMJ, &r.IdleMJ} {
		*sum = max(0, *sum)
	}
	if slept {
		r.SleepMs = max(0, coreMs-r.BusyMs-r.IdleMs)
	}
	if p.IdleAtMinSpeed {
		r.IdleMJ = float64(r.IdleMs * p.Power.At(p.Power.MinSpeed()).IdleW)
	}
	r.StaticMJ += float64(r.BusyMs * p.AlwaysOnW)
	r.IdleMJ += float64(r.IdleMs * p.AlwaysOnW)
	r.SleepMJ = float64(r.SleepMs * p.SleepPowerW)
	r.SwitchMJ = float64(float64(r.Wakeups) * p.SwitchEnergyMJ)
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
