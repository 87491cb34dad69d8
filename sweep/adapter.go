package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// The stages cannot import this package, so they have their own types for a model.
// Aliases would do, but they would hide the fields from go doc and from apidiff.

// adapt returns a model as the stages know it.
func adapt(m Model) model.Model {
	if m == nil {
		return nil
	}
	return adapter{m}
}

type adapter struct{ Model }

func (a adapter) Describe() model.Description {
	d := a.Model.Describe()
	internal := model.Description{Name: d.Name, Version: d.Version, Specs: d.Specs}
	if other, isProgram := a.Model.(interface{ Program() ([]string, string) }); isProgram {
		internal.ProgramFlags, internal.ProgramBuild = other.Program()
	}
	for _, p := range d.Params {
		internal.Params = append(internal.Params, p.internal())
	}
	for _, m := range d.Metrics {
		internal.Metrics = append(internal.Metrics, model.Metric{
			Name: m.Name, Type: model.Type(m.Type), Ratio: m.Ratio, PartOf: m.PartOf, FloorOf: m.FloorOf,
			CeilingOf: m.CeilingOf, LeadsWith: m.LeadsWith, Trouble: m.Trouble, Unit: m.Unit, Help: m.Help,
		})
	}
	for _, c := range d.Corrections {
		internal.Corrections = append(internal.Corrections, c.internal())
	}
	return internal
}

func (p *Param) internal() model.Param {
	load := p.LoadWith
	if plain := p.Load; load == nil && plain != nil {
		load = func(path string, data []byte, _ map[string]string) (any, []string, error) { return plain(path, data) }
	}
	return model.Param{
		Name: p.Name, Type: model.Type(p.Type), Default: p.Default, Min: p.Min, Max: p.Max, AboveMin: p.AboveMin,
		Words: p.Words, Versions: p.Versions, Treatment: p.Treatment, ReadWith: p.ReadWith, Load: load, Unit: p.Unit, Help: p.Help,
		NullKeepsID: p.NullKeepsID,
	}
}

func (a adapter) Resolve(p *model.Point) (float64, error) { return a.Model.Resolve(publicPoint(p)) }

func (a adapter) NewSimulator() model.Simulator {
	simulator := a.Model.NewSimulator()
	if ahead, looksAhead := simulator.(Lookahead); looksAhead {
		return lookaheadAdapter{simulatorAdapter{simulator}, ahead}
	}
	return simulatorAdapter{simulator}
}

type lookaheadAdapter struct {
	simulatorAdapter
	ahead Lookahead
}

func (l lookaheadAdapter) Expect(p *model.Point, seed uint64) { l.ahead.Expect(publicPoint(p), seed) }

type simulatorAdapter struct{ Simulator }

func (s simulatorAdapter) Run(ctx context.Context, p *model.Point, seed uint64, metrics []float64) error {
	return s.Simulator.Run(ctx, publicPoint(p), seed, metrics)
}
