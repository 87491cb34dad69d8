package experiments

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/sweep"
)

// NewSimulator implements sweep.Model.
func (m *Model) NewSimulator() sweep.Simulator { return m.newSimulator() }

func (m *Model) newSimulator() *simulator {
	s := &simulator{model: m}
	for _, p := range m.policies {
		s.policies = append(s.policies, p.New())
	}
	return s
}

type simulator struct {
	model    *Model
	engine   engine.Simulator
	policies []engine.Policy
	maker    workload.Maker

	platform engine.Platform
	workload engine.Workload
	outcome  metric.Outcome
}

func (s *simulator) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) (err error) {
	s.platform = platform.Of(p)
	s.workload = s.maker.Make(p, seed)
	policy := s.policies[slices.Index(s.model.policyWords.Names, p.Text(param.Policy))]
	s.outcome.Tasks = len(s.workload.Tasks)
	s.outcome.Result, err = s.engine.Run(ctx, &s.platform, &s.workload, policy)
	s.outcome.Fill(values)
	return err
}
