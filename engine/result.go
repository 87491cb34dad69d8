package engine

import (
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Result holds the totals of a run over all cores.
type Result struct {
	// EnergyMJ is the sum of the six kinds after it.
	EnergyMJ float64
	// DynamicMJ and StaticMJ are spent while jobs run.
	DynamicMJ, StaticMJ                    float64
	IdleMJ, SwitchMJ, SleepMJ, MigrationMJ float64
	// BoundMJ is the least energy that any schedule could spend on WorkMs.
	BoundMJ float64
	// WorkMs is the work done, unfinished jobs included.
	WorkMs float64
	// These three add up to cores × horizon.
	BusyMs, IdleMs, SleepMs float64

	JobsReleased, JobsCompleted, DeadlineMisses int64
	Preemptions, Migrations, Wakeups            int64
	// Feasible reports that no core starts with a utilization above 1.
	Feasible bool
}

// resultOf adds to a ledger's totals what does not depend on the speed.
func resultOf(t *ledger.Totals, p *Platform, horizon taskset.Time, feasible bool) Result {
	r := Result{
		DynamicMJ: t.DynamicMJ, StaticMJ: t.StaticMJ, IdleMJ: t.IdleMJ, WorkMs: t.WorkMs, BusyMs: t.BusyMs, IdleMs: t.IdleMs,
		JobsReleased: t.JobsReleased, JobsCompleted: t.JobsReleased - t.JobsUnfinished, DeadlineMisses: t.DeadlineMisses,
		Preemptions: t.Preemptions, Migrations: t.Migrations, Wakeups: t.Wakeups, Feasible: feasible,
	}
	coreMs := float64(float64(p.Cores) * horizon.Ms())
	if t.Wakeups > 0 || t.EndsAsleep {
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
	r.BoundMJ = p.boundMJ(r.WorkMs, coreMs)
	return r
}

// boundMJ returns the least energy for some work in so much time of all cores.
func (p *Platform) boundMJ(workMs, coreMs float64) float64 {
	restW := min(p.SleepPowerW-p.AlwaysOnW, p.Power.LeastIdleW())
	boundMJ := coreMs * (p.Power.EnvelopeW(workMs/coreMs, restW) + p.AlwaysOnW)
	// Shaved by more than the error of the envelope, so that it is a bound.
	return max(0, boundMJ*(1-1e-7))
}
