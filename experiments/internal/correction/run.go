package correction

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// A run is a stored point, with methods for the questions that the table asks about it. Some answers depend on the
// tasks that a seed generates. Such an answer is yes if it could be yes for any seed.
type run struct {
	*sweep.Point
	isBuiltIn func(policy string) bool
}

func (r run) is(parameter int, words ...string) bool {
	return slices.Contains(words, r.Text(parameter))
}

func (r run) policyIs(names ...string) bool {
	return r.is(param.Policy, names...) && r.isBuiltIn(r.Text(param.Policy))
}

func (r run) has(hazards engine.Hazards) bool { return param.HazardsOf(r.Point)&hazards != 0 }

func (r run) horizonMs() float64 { return r.Float(param.Horizon) }

func (r run) isNonPreemptive() bool { return r.is(param.Preemption, "none") }

func (r run) isPartitioned() bool { return r.is(param.Placement, "partitioned") }

// mayMoveByOwnPolicy reports whether a policy that is not built in may move tasks, as it can between single cores.
func (r run) mayMoveByOwnPolicy() bool {
	return !r.isBuiltIn(r.Text(param.Policy)) && !r.is(param.Placement, "global") && param.CoresOf(r.Point) > 1
}

// takesSpeedFromTest reports whether the policy runs at the least speed at which a test passes.
func (r run) takesSpeedFromTest() bool {
	return r.policyIs("static", "cc-rm") || r.policyIs("la-procrastinate") && !r.is(param.Scheduler, "edf")
}

// mayWaitUnbudgeted reports whether a job may have to wait for a sleeping core in a way that the uncorrected
// race-to-idle did not allow for. That policy allowed only for late wake-ups under plain partitioned EDF.
func (r run) mayWaitUnbudgeted() bool {
	if !r.has(engine.SlowWakeUp | engine.LateWakeUp) {
		return false
	}
	if r.is(param.Scheduler, "pd2", "run") || r.has(engine.CloseArrivals) {
		return true
	}
	isPlainEDF := r.is(param.Scheduler, "edf") && r.isPartitioned() && !r.isNonPreemptive() &&
		!r.has(engine.Jitter|engine.ResumeCosts)
	return r.has(engine.LateWakeUp) && !isPlainEDF
}

// shortestWindowMs returns the least time that a job may have from its release to its deadline or to the next arrival.
func (r run) shortestWindowMs() float64 {
	jitterRatio := r.Float(param.JitterRatio)
	file := param.TaskSetOf(r.Point)
	if file == nil {
		windowShare := 1 - jitterRatio
		if r.Float(param.DeadlineSpread) > 0 {
			windowShare -= r.Float(param.DeadlineSpread)
		}
		return r.shortestGeneratedPeriodMs() * windowShare
	}
	shortestMs := math.Inf(1)
	for i := range file.Tasks {
		task := &file.Tasks[i]
		jitterMs := max(task.Jitter.Ms(), float64(jitterRatio*task.Period.Ms()))
		shortestMs = min(shortestMs, task.LeastGap().Ms(), task.RelativeDeadline().Ms()-jitterMs)
	}
	return shortestMs
}

func (r run) shortestGeneratedPeriodMs() float64 {
	switch {
	case r.is(param.Generator, "automotive"):
		return 1
	case r.IsNull(param.PeriodMenu):
		return r.Float(param.PeriodMin)
	}
	return slices.Min(r.Floats(param.PeriodMenu))
}

// mayLoseSlivers reports whether the event loop's rounding, between the jobs of a core with its own speed, can have
// added up to a miss. That takes long jobs, or a policy that leaves no slack from job to job.
func (r run) mayLoseSlivers() bool {
	setsNoAlarms := r.policyIs("pure-dvs", "la-dvs", "la-realloc", "la-realloc-listing", "repartition")
	takesKernel := !r.is(param.Scheduler, "edf") || !r.isPartitioned() ||
		r.policyIs("full-speed", "race-to-idle", "static")
	if !r.is(param.DVSDomain, "per-core") || param.CoresOf(r.Point) == 1 || setsNoAlarms || takesKernel {
		return false
	}
	hasDrawnWork := param.TaskSetOf(r.Point) == nil && r.Float(param.ExecRatio) < 1 &&
		r.is(param.ExecModel, "uniform", "fixed")
	// look-ahead ends its jobs right at instants, and short jobs end near them by chance. The slivers that are allowed
	// for can then add up to more than a job is late by.
	leavesManySlivers := r.policyIs("look-ahead") || r.shortestWindowMs() < 1
	return r.policyIs("dra") && !hasDrawnWork || r.mayHaveWCETOver(1000) || leavesManySlivers
}

func (r run) mayHaveWCETOver(limitMs float64) bool {
	isOver := func(ms float64) bool { return ms > limitMs }
	// The parameters that do not apply are null, and a null is over no limit.
	return isOver(r.Float(param.PeriodMax)) || slices.ContainsFunc(r.Floats(param.PeriodMenu), isOver) ||
		r.fileHas(func(t taskset.Task) bool { return isOver(t.WCETMs) })
}

// maySleepThroughRelease reports whether a core of a cluster that can sleep may stay asleep past the release at
// which it was due. It must not wake ahead of that release, and the job must go to another core or be dropped.
func (r run) maySleepThroughRelease() bool {
	chip := param.ChipOf(r.Point)
	staysAwake := r.policyIs("pure-dvs", "full-speed", "static", "cc-rm", "look-ahead", "dra", "repartition")
	keepsTasks := r.policyIs("la-dvs", "la-procrastinate", "la-hybrid", "race-to-idle")
	if chip == nil || staysAwake || keepsTasks && r.isPartitioned() && !r.is(param.OnMiss, "abort") {
		return false
	}
	isInstant := func(s hardware.SleepState) bool { return s.WakeMs < 1e-6 }
	return slices.ContainsFunc(chip.Clusters, func(c hardware.Cluster) bool {
		return c.ClusterSleep != nil && (r.is(param.WakeTiming, "late") || slices.ContainsFunc(c.CoreSleep, isInstant))
	})
}
