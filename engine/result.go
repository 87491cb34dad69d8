package engine

import (
	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/ledger"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Result holds the totals of a run over all cores.
type Result struct {
	// EnergyMJ is the sum of the six kinds after it, and of ClusterMJ.
	EnergyMJ float64
	// DynamicMJ and StaticMJ are spent while jobs run.
	DynamicMJ, StaticMJ                    float64
	IdleMJ, SwitchMJ, SleepMJ, MigrationMJ float64
	// BoundMJ is the least energy that any schedule could spend on WorkMs.
	BoundMJ float64
	// WorkMs is the work done, unfinished jobs included.
	WorkMs float64
	// These three times add up to cores × horizon.
	BusyMs, IdleMs, SleepMs float64

	JobsReleased, JobsCompleted, DeadlineMisses int64
	Preemptions, Migrations, Wakeups            int64
	// Feasible reports that no core starts with a density above 1, which is the sum of WCET / min(deadline, period).
	// In a group of m cores, the tasks' sum may be up to m, but no single task may be above 1.
	Feasible bool
	// Schedulable is the verdict of the test, if there is one.
	Schedulable bool

	// ClusterMJ is what clusters spend on top of their cores. WakingMs is the part of IdleMs that is spent
	// waking.
	ClusterMJ, WakingMs float64
	// JobMigrations counts the migrations in the middle of a job. Each of JobsAborted also counts as a miss.
	JobMigrations, JobsAborted int64
	Timing                     Timing
	Temperatures               Temperatures
}

// Timing is measured if [Scheduling].Timed asks for it. It is also measured in any run that needs more than
// periodic tasks under partitioned EDF, on equal cores with no latencies.
type Timing struct {
	Measured bool
	// These are over the finished jobs, and count from their arrivals.
	MeanResponseMs, MaxResponseMs, MaxTardinessMs float64
	// FirstMissMs is 0 if there is no miss.
	FirstMissMs  float64
	SpeedChanges int64
}

// A TaskResult holds the totals of one task.
type TaskResult struct {
	JobsReleased, JobsCompleted, DeadlineMisses int64
	MeanResponseMs, MaxResponseMs               float64
	// ResponseBoundMs is the test's bound, at the least speed that the policy allows. It may be infinite. It is
	// NaN if the test gives none, or if the policy can move jobs or leave them waiting for a sleeping core.
	ResponseBoundMs float64
}

// kernelResultOf makes the result of a run that the kernel performed.
func kernelResultOf(t *kernel.Totals, p *Platform, horizon taskset.Time, feasible bool) Result {
	r := Result{
		DynamicMJ: t.DynamicMJ, StaticMJ: t.StaticMJ, IdleMJ: t.IdleMJ,
		SwitchMJ: t.SwitchMJ, SleepMJ: t.SleepMJ, ClusterMJ: t.ClusterMJ,
		WorkMs: t.WorkMs, BusyMs: t.BusyMs, IdleMs: t.IdleMs, SleepMs: t.SleepMs, WakingMs: t.WakingMs,
		JobsReleased: t.Released, JobsCompleted: t.Finished, DeadlineMisses: t.Misses, JobsAborted: t.JobsAborted,
		Preemptions: t.Preemptions, Migrations: t.Migrations, JobMigrations: t.JobMigrations, Wakeups: t.Wakeups,
		Feasible: feasible, Timing: timingOf(&t.Timing),
	}
	r.complete(p, horizon)
	return r
}

func timingOf(t *ledger.Timing) Timing {
	return Timing{
		Measured: true, MeanResponseMs: t.MeanResponseMs(), MaxResponseMs: t.MaxResponseMs,
		MaxTardinessMs: t.MaxTardinessMs, FirstMissMs: t.FirstMiss.Ms(), SpeedChanges: t.SpeedChanges,
	}
}

// resultOf makes the result of a run on the fast path. It adds the energy that does not depend on the speed,
// which the ledger leaves out.
func resultOf(t *ledger.Totals, p *Platform, horizon taskset.Time, feasible bool) Result {
	r := Result{
		DynamicMJ: t.DynamicMJ, StaticMJ: t.StaticMJ, IdleMJ: t.IdleMJ,
		WorkMs: t.WorkMs, BusyMs: t.BusyMs, IdleMs: t.IdleMs,
		JobsReleased: t.JobsReleased, JobsCompleted: t.JobsReleased - t.JobsUnfinished, Feasible: feasible,
		DeadlineMisses: t.DeadlineMisses, Preemptions: t.Preemptions, Migrations: t.Migrations, Wakeups: t.Wakeups,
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
	r.complete(p, horizon)
	return r
}

// complete adds the energy of the migrations, the sum of all energies, and the bound.
func (r *Result) complete(p *Platform, horizon taskset.Time) {
	r.MigrationMJ = float64(float64(r.Migrations) * p.MigrationEnergyMJ)
	r.EnergyMJ = r.DynamicMJ + r.StaticMJ + r.IdleMJ + r.SwitchMJ + r.SleepMJ + r.MigrationMJ + r.ClusterMJ
	r.BoundMJ = p.boundMJ(r.WorkMs, horizon.Ms())
}

// boundMJ returns the least energy in which the platform could do some work within a horizon.
func (p *Platform) boundMJ(workMs, horizonMs float64) float64 {
	var boundMJ float64
	if p.Hardware != nil {
		_, fastest := p.Hardware.TopSpeeds()
		boundMJ = float64(horizonMs*p.Hardware.EnvelopeW(workMs/horizonMs)) + float64(workMs/fastest*p.AlwaysOnW)
	} else {
		coreMs := float64(float64(p.Cores) * horizonMs)
		restW := min(p.SleepPowerW-p.AlwaysOnW, p.Power.LeastIdleW())
		boundMJ = coreMs * (p.Power.EnvelopeW(workMs/coreMs, restW) + p.AlwaysOnW)
	}
	// It is lowered by more than the error of the envelope, so that it is sure to be a bound.
	return max(0, boundMJ*(1-1e-7))
}
