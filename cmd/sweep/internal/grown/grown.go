// Package grown imitates the scheduling model of a later release, by adding one
// parameter and one metric. Tests use it to check that a later release can open
// today's folders.
package grown

import (
	"context"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/sweep"
)

// Model is the scheduling model with the parameter price_per_mj and the metric
// cost.
type Model struct{ *experiments.Model }

// New returns the model.
func New() Model { return Model{experiments.New()} }

// Describe implements sweep.Model.
func (m Model) Describe() sweep.Description {
	d := m.Model.Describe()
	d.Params = append(d.Params, sweep.Param{Name: "price_per_mj", Default: "2"})
	d.Metrics = append(d.Metrics, sweep.Metric{Name: "cost", Ratio: true})
	return d
}

// NewSimulator implements sweep.Model.
func (m Model) NewSimulator() sweep.Simulator {
	return simulator{m.Model.NewSimulator(), len(m.Model.Describe().Params)}
}

type simulator struct {
	sweep.Simulator
	// price is the index of the parameter price_per_mj.
	price int
}

func (s simulator) Run(ctx context.Context, p *sweep.Point, seed uint64, metrics []float64) error {
	last := len(metrics) - 1
	err := s.Simulator.Run(ctx, p, seed, metrics[:last])
	metrics[last] = metrics[0] * p.Float(s.price)
	return err
}
