package experiments

import (
	"context"
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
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

func (m *Model) newSimulator() *simulator {
	return &simulator{
		model:      m,
		policies:   m.plugins.Policies.NewInstances(),
		schedulers: m.plugins.Schedulers.NewInstances(),
	}
}

// A simulator is one worker's engine, with its own value of each plug-in.
type simulator struct {
	model      *Model
	engine     engine.Simulator
	policies   map[string]plugin.Instance[engine.Policy]
	schedulers map[string]plugin.Instance[engine.Scheduler]
	maker      workload.Maker
	// alwaysTimed measures response times even where the point does not ask for them.
	alwaysTimed bool

	// These describe the last run.
	platform engine.Platform
	workload engine.Workload
	outcome  metric.Outcome
}

func (s *simulator) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) (err error) {
	policy, scheduler := s.policies[p.Text(param.Policy)], s.schedulers[p.Text(param.Scheduler)]
	s.setParams(p, policy.Params)
	s.setParams(p, scheduler.Params)
	if s.leavesEDFToEngine(p, policy.Value) {
		scheduler.Value = nil
	}
	s.platform = platform.Of(p)
	s.platform.Scheduling = scheduling.Of(p, scheduler.Value)
	s.platform.Scheduling.Timed = s.platform.Scheduling.Timed || s.alwaysTimed
	s.workload = s.maker.Make(p, seed)
	o := &s.outcome
	o.Tasks = len(s.workload.Tasks)
	o.Simulated = s.workload.Horizon > 0
	o.Tested = s.platform.Scheduling.Test != analysis.None
	o.Result, err = s.engine.Run(ctx, &s.platform, &s.workload, policy.Value)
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

// setParams gives a plug-in the point's values of its own parameters.
func (s *simulator) setParams(p *sweep.Point, params []engine.Param) {
	for _, own := range params {
		*own.Value = p.Float(s.model.params.PlaceOf(own.Name))
	}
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
