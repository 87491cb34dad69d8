// Package modeltest has a small model for the tests of the stages.
package modeltest

import (
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// These are the indexes of the toy's parameters.
const (
	Method = iota
	Size
	Rate
	Gain
)

// A Toy is a model that can be planned, but has no simulator.
type Toy struct{ model.Model }

// Describe declares parameters of every type but Bool, and one metric.
func (Toy) Describe() model.Description {
	cost := output.Metric{Column: output.Column{Name: "cost", Type: output.Float}, Ratio: true}
	d := model.Description{Name: "toy", Metrics: []model.Metric{{Metric: cost}}, Params: []model.Param{
		Named("method", model.Param{Type: model.Text, Default: "a"}, "a", "b", "c"),
		Named("size", model.Param{Type: model.Int, Default: "1", Min: 1, Max: 1e9}),
		Named("rate", model.Param{Default: "0.5", Max: 1000, AboveMin: true}, "auto"),
		Named("gain", model.Param{Default: "1"}),
		Named("menu", model.Param{Type: model.FloatList}),
		Named("file", model.Param{Type: model.File}),
	}}
	d.Params[Method].Treatment, d.Params[Gain].Treatment = true, true
	return d
}

// Named returns a parameter with its column and its words filled in.
func Named(name string, p model.Param, words ...string) model.Param {
	p.Param = output.Param{Column: output.Column{Name: name, Type: p.Type.Column()}, Words: words}
	return p
}

// Resolve takes a rate of auto for 1/size, says that gain does not apply to the method a, and refuses the size 13.
// A run is guessed to take 100 ns for each unit of size.
func (Toy) Resolve(p *model.Point) (float64, error) {
	size := p.Values[Size].Number
	if p.Values[Rate].Text == "auto" {
		p.Set(Rate, output.Cell{Number: 1 / size})
	}
	if p.Values[Method].Text == "a" {
		p.SetNull(Gain)
	}
	if size == 13 {
		return 0, p.Errorf([]int{Size}, "unlucky")
	}
	return 1e-7 * size, nil
}
