package experiments

import (
	"context"
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/script"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/plugin"
	"github.com/rtsweep/rtsweep/experiments/internal/scheduling"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/sweep"
)

// NewSimulator implements sweep.Model.
func (m *Model) NewSimulator() sweep.Simulator { return m.newSimulator() }

func (m *Model) newSimulator() *simulator { return &simulator{model: m} }

// simulatorFor returns a simulator that knows the scripts of a run.
func (m *Model) simulatorFor(run *sweep.Replay) *simulator {
	if extended, isOurs := run.Model().(*Model); isOurs && extended.hasScripts {
		return extended.newSimulator()
	}
	return m.newSimulator()
}

// A simulator is one worker's engine, with its own value of each plug-in.
type simulator struct {
	model      *Model
	engine     engine.Simulator
	policies   instances[engine.Policy]
	schedulers instances[engine.Scheduler]
	tests      instances[engine.Tester]
	partitions instances[engine.Partitioner]
	host       script.Host
	maker      workload.Maker
	heat       hardware.Heat
	// alwaysTimed measures response times even where the point does not ask for them.
	alwaysTimed bool

	// These describe the last run.
	platform engine.Platform
	workload engine.Workload
	outcome  metric.Outcome
}

func (s *simulator) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) error {
	if s.model.hasScripts {
		return s.runScripts(ctx, p, seed, values)
	}
	return s.run(ctx, p, seed, values)
}

func (s *simulator) run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) (err error) {
	plugins := &s.model.plugins
	policy := s.policies.at(s, p, param.Policy, &plugins.Policies)
	var scheduler engine.Scheduler
	if !s.leavesEDFToEngine(p, policy) {
		scheduler = s.schedulers.at(s, p, param.Scheduler, &plugins.Schedulers)
	}
	s.platform = platform.Of(p)
	s.platform.Heat = platform.HeatOf(p, &s.heat)
	s.platform.Partitioner = s.partitions.at(s, p, param.Partition, &plugins.Partitions)
	s.platform.Scheduling = scheduling.Of(p, scheduler, s.tests.at(s, p, param.Test, &plugins.Tests))
	s.platform.Scheduling.Timed = s.platform.Scheduling.Timed || s.alwaysTimed
	s.workload = s.maker.Make(p, seed)
	o := &s.outcome
	o.Tasks = len(s.workload.Tasks)
	o.Simulated = s.workload.Horizon > 0
	o.Tested = s.platform.Scheduling.HasTest()
	o.Result, err = s.engine.Run(ctx, &s.platform, &s.workload, policy)
	o.Fill(values)
	return nameCulprit(p, err)
}

// nameCulprit adds the name of the plug-in that caused an error, which the engine does not know.
func nameCulprit(p *sweep.Point, err error) error {
	switch {
	case errors.Is(err, engine.ErrPolicyStalls):
		return fmt.Errorf("policy=%s: %w", p.Text(param.Policy), err)
	case errors.Is(err, engine.ErrSchedulerStalls):
		return fmt.Errorf("scheduler=%s: %w", p.Text(param.Scheduler), err)
	}
	return err
}

// leavesEDFToEngine reports whether a run names no scheduler to the engine, so that it may take the fast path.
//
// The fast path and the kernel round differently, so each policy must stay where its bits were released. The later
// built-ins always measure response times. Of those, the fast path can time only the governors.
func (s *simulator) leavesEDFToEngine(p *sweep.Point, policy engine.Policy) bool {
	if p.Text(param.Scheduler) != scheduling.DefaultScheduler {
		return false
	}
	_, governs := engine.As[engine.Governor](policy, "Pace")
	return governs || s.model.plugins.Policies.Get(p.Text(param.Policy)).Origin != plugin.Later
}
