// Package scheduling declares the parameters that say which jobs run, where, and under which policy. It makes
// the engine's scheduling from a point.
package scheduling

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// Of returns a point's scheduling, with a value of its scheduler. The tester is nil for a built-in test.
func Of(p *sweep.Point, scheduler engine.Scheduler, tester engine.Tester) engine.Scheduling {
	s := engine.Scheduling{
		Scheduler:        scheduler,
		InGivenOrder:     p.Text(param.PartitionOrder) == "given",
		NonPreemptive:    p.Text(param.Preemption) == "none",
		Aborts:           p.Text(param.OnMiss) == "abort",
		PreemptionCostMs: p.Float(param.PreemptionCost),
		MigrationCostMs:  p.Float(param.MigrationCost),
		Test:             analysis.Test(max(0, slices.Index(param.Tests, p.Text(param.Test)))),
		Tester:           tester,
		Timed:            p.Text(param.ResponseTimes) == "on",
	}
	// These two stay zero at their defaults, since the engine's fast path takes only a scheduling that is zero.
	if size := groupCores(p); size != 1 {
		s.GroupCores = size
	}
	if !p.IsNull(param.Quantum) && p.Float(param.Quantum) != 1 {
		s.Quantum = taskset.FromMs(p.Float(param.Quantum))
	}
	return s
}

// groupCores returns how many cores share their jobs.
func groupCores(p *sweep.Point) int {
	switch placement := p.Text(param.Placement); {
	case placement == "global":
		return param.CoresOf(p)
	case placement == "partitioned":
		return 1
	case p.IsNull(param.ClusterCores):
		return engine.ByCluster
	}
	return p.Int(param.ClusterCores)
}

// present returns the scheduling that the point's values give so far.
func present(p *param.Point) engine.Scheduling {
	return Of(p.Point, p.Scheduler().Sample, p.Plugins.Tests.Sample(p.Text(param.Test)))
}

func setScheduling(p *param.Point) { p.SetScheduling(present(p)) }

func hasEqualCores(p *param.Point) bool {
	chip := param.ChipOf(p.Point)
	if chip == nil {
		return true
	}
	slowest, fastest := chip.TopSpeeds()
	return slowest == fastest
}
