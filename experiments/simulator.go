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
	return &simulator{model: m, policies: m.plugins.Policies.NewSet(), schedulers: m.plugins.Schedulers.NewSet()}
}

type simulator struct {
	model      *Model
	engine     engine.Simulator
	policies   plugin.Set[engine.Policy]
	schedulers plugin.Set[engine.Scheduler]
	maker      workload.Maker
	// alwaysTimed measures response times even where the point does not ask for them.
	alwaysTimed bool

	platform engine.Platform
	workload engine.Workload
	outcome  metric.Outcome
}

func (s *simulator) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) (err error) {
	s.platform = platform.Of(p)
	s.platform.Scheduling = scheduling.Of(p, s.schedulerOf(p))
	s.platform.Scheduling.Timed = s.platform.Scheduling.Timed || s.alwaysTimed
	s.workload = s.maker.Make(p, seed)
	o := &s.outcome
	o.Tasks = len(s.workload.Tasks)
	o.Simulated, o.Tested = s.workload.Horizon > 0, s.platform.Scheduling.Test != analysis.None
	o.Result, err = s.engine.Run(ctx, &s.platform, &s.workload, s.policies.Get(p.Text(param.Policy)))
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

// schedulerOf leaves EDF to the engine's fast path, for the policies whose bits were released with
// it, and for governors, which it can time.
func (s *simulator) schedulerOf(p *sweep.Point) engine.Scheduler {
	name, plugins := p.Text(param.Scheduler), &s.model.plugins
	_, governs := plugins.Policies.Sample(p.Text(param.Policy)).(engine.Governor)
	if name == "edf" && !plugins.Schedulers.IsReserved(name) && (governs || plugins.Policies.IsReserved(p.Text(param.Policy))) {
		return nil
	}
	return s.schedulers.Get(name)
}
