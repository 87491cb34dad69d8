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
	// These three add up to cores × horizon.
	BusyMs, IdleMs, SleepMs float64

	JobsReleased, JobsCompleted, DeadlineMisses int64
	Preemptions, Migrations, Wakeups            int64
	// Feasible reports that no core starts with a utilization above 1.
	// For a group of cores, that is its utilization for each core, and that of each of its tasks.
	Feasible bool
	// Schedulable is the verdict of the test, if there is one.
	Schedulable bool

	// ClusterMJ is what clusters spend, beside their cores. WakingMs is a part of IdleMs.
	ClusterMJ, WakingMs float64
	// JobMigrations are those in the middle of a job. An aborted job is also a miss.
	JobMigrations, JobsAborted int64
	Timing                     Timing
}

// Timing is measured if [Scheduling].Timed asks for it, and in any run that needs more
// than periodic tasks under partitioned EDF, on equal cores with no latencies.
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
	// ResponseBoundMs is the test's, at the least speed that the policy allows. It may be infinite. It is
	// NaN if the test gives none, or if the policy can move jobs or leave them waiting for a sleeping core.
	ResponseBoundMs float64
}

// kernelResultOf is resultOf for the general kernel.
func kernelResultOf(t *kernel.Totals, p *Platform, horizon taskset.Time, feasible bool) Result {
	r := Result{
		DynamicMJ: t.DynamicMJ, StaticMJ: t.StaticMJ, IdleMJ: t.IdleMJ, SwitchMJ: t.SwitchMJ, SleepMJ: t.SleepMJ, ClusterMJ: t.ClusterMJ,
		WorkMs: t.WorkMs, BusyMs: t.BusyMs, IdleMs: t.IdleMs, SleepMs: t.SleepMs, WakingMs: t.WakingMs,
		JobsReleased: t.Released, JobsCompleted: t.Finished, DeadlineMisses: t.Misses, JobsAborted: t.JobsAborted,
		Preemptions: t.Preemptions, Migrations: t.Migrations, JobMigrations: t.JobMigrations, Wakeups: t.Wakeups, Feasible: feasible,
		Timing: timingOf(&t.Timing),
	}
	r.complete(p, horizon)
	return r
}

func timingOf(t *ledger.Timing) Timing {
	return Timing{
		Measured: true, MeanResponseMs: t.SumResponseMs / float64(max(1, t.Finished)), MaxResponseMs: t.MaxResponseMs,
		MaxTardinessMs: t.MaxTardinessMs, FirstMissMs: t.FirstMiss.Ms(), SpeedChanges: t.SpeedChanges,
	}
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
	r.complete(p, horizon)
	return r
}

func (r *Result) complete(p *Platform, horizon taskset.Time) {
	r.MigrationMJ = float64(float64(r.Migrations) * p.MigrationEnergyMJ)
	r.EnergyMJ = r.DynamicMJ + r.StaticMJ + r.IdleMJ + r.SwitchMJ + r.SleepMJ + r.MigrationMJ + r.ClusterMJ
	r.BoundMJ = p.boundMJ(r.WorkMs, horizon.Ms())
}

// boundMJ returns the least energy for some work in so much time.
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
	// Shaved by more than the error of the envelope, so that it is a bound.
	return max(0, boundMJ*(1-1e-7))
}
