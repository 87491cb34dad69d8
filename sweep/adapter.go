package sweep

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// The stages under internal cannot import this package, so package model has its own types for a declaration, and
// this file converts to them. The public types cannot be aliases of those: apidiff reports a type that has moved to
// another package as a break, and go doc would not show its fields.

// adapt returns a model in the form that the stages use.
func adapt(m Model) model.Model {
	if m == nil {
		return nil
	}
	if command, isCommand := m.(interface{ Undeclared() model.Model }); isCommand {
		return command.Undeclared()
	}
	if _, isExtensible := m.(Extensible); isExtensible {
		return extensibleAdapter{adapter{m}}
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
		internal.Metrics = append(internal.Metrics, m.internal())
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
	kind := model.Type(p.Type)
	column := output.Column{Name: p.Name, Type: kind.Column(), Unit: p.Unit, Help: p.Help}
	return model.Param{
		Param: output.Param{Column: column, Words: p.Words, Treatment: p.Treatment, Versions: p.Versions},
		Type:  kind, Default: p.Default, Min: p.Min, Max: p.Max, AboveMin: p.AboveMin,
		NullKeepsID: p.NullKeepsID, ReadWith: p.ReadWith, Load: load, Extension: p.Extension,
	}
}

func (m *Metric) internal() model.Metric {
	kind := model.Type(m.Type)
	return model.Metric{Type: kind, LeadsWith: m.LeadsWith, Metric: output.Metric{
		Column: output.Column{Name: m.Name, Type: kind.Column(), Unit: m.Unit, Help: m.Help},
		Ratio:  m.Ratio, PartOf: m.PartOf, FloorOf: m.FloorOf, CeilingOf: m.CeilingOf, Trouble: m.Trouble,
		Volatile: m.Volatile, TroubleIfTrue: m.TroubleIfTrue,
	}}
}

func (a adapter) Resolve(p *model.Point) (float64, error) { return a.Model.Resolve(publicPoint(p)) }

func (a adapter) NewSimulator() model.Simulator {
	simulator := a.Model.NewSimulator()
	ahead, looksAhead := simulator.(Lookahead)
	if !looksAhead {
		return simulatorAdapter{simulator}
	}
	adapted := lookaheadAdapter{simulatorAdapter{simulator}, ahead}
	if pipeline, isPipeline := simulator.(forgetter); isPipeline {
		return pipelineAdapter{adapted, pipeline}
	}
	return adapted
}

// A forgetter has the method that makes a [model.Pipeline] of a [Lookahead].
type forgetter interface{ Forget() }

type pipelineAdapter struct {
	lookaheadAdapter
	forgetter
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

func (c Correction) internal() model.Correction {
	internal := model.Correction{Name: c.Name, Reason: c.Reason}
	if c.Concerns != nil {
		internal.Concerns = func(p *model.Point) bool { return c.Concerns(publicPoint(p)) }
	}
	return internal
}
