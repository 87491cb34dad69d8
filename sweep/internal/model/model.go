// Package model holds what every stage knows of a simulator: its declaration, the values of its parameters, and
// points.
//
// [NewCatalog] checks the [Description] of a [Model]. From then on a parameter is known by its index in Params, and
// "by parameter" in a comment means a slice or a map with that index. [Catalog.Parse] turns text into a [Value]. A
// [Point] has one value for each parameter. [Point.Resolve] loads its [Input] files and lets the model complete it,
// and [Point.Identify] then gives the id under which its runs are stored.
//
// Users declare a model with the types of package sweep, which document every field. Package sweep imports the
// stages, so they cannot use its types, and sweep/adapter.go converts a declaration once.
package model

import (
	"context"
	"math"

	"github.com/rtsweep/rtsweep/output"
)

// A Model is a simulator that can be swept.
type Model interface {
	Describe() Description
	Resolve(point *Point) (seconds float64, err error)
	NewSimulator() Simulator
}

// A Wrapper is a model that a spec has made from another, as a search for a threshold is.
type Wrapper interface {
	Unwrap() Model
}

// Unwrapped returns the model that the user gave, which another spec can be read for.
func Unwrapped(m Model) Model {
	if wrapper, isWrapper := m.(Wrapper); isWrapper {
		return wrapper.Unwrap()
	}
	return m
}

// A Simulator performs runs, one at a time.
type Simulator interface {
	Run(ctx context.Context, point *Point, seed uint64, metrics []float64) error
}

// A Lookahead is a simulator that is told of its runs before it performs them. See sweep.Lookahead.
type Lookahead interface {
	Expect(point *Point, seed uint64)
}

// A Pipeline is a [Lookahead] that can be told of very many runs, since it can also be told to drop them.
type Pipeline interface {
	Lookahead
	// Forget says that the runs which are still expected will not be asked for.
	Forget()
}

// A Description declares a model.
type Description struct {
	Name    string
	Version int
	Params  []Param
	Metrics []Metric
	Specs   map[string]string

	Corrections []Correction
	// These are set for a model that is another process. ProgramFlags are the flags that give the model to a
	// command. ProgramBuild is a text that changes whenever the program's files do.
	ProgramFlags []string
	ProgramBuild string
	// Command is set if that process is an unchanged command.
	Command *output.Command
}

// A Type is the type of a parameter or a metric.
type Type int

// The types have the same numbers as those of package sweep.
const (
	Float Type = iota
	Int
	Bool
	Text
	File
	FloatList
)

// Column returns the type of the column that holds such values.
func (t Type) Column() output.Type {
	if t < Float || t > Bool {
		return output.Text
	}
	return [...]output.Type{output.Float, output.Int, output.Bool}[t]
}

// IsNumber reports whether the type is Float or Int.
func (t Type) IsNumber() bool { return t == Float || t == Int }

// AsStored returns a metric's value as its column holds it. A value that is not finite becomes null.
func (t Type) AsStored(number float64) float64 {
	switch {
	case !(math.Abs(number) <= math.MaxFloat64):
		return math.NaN()
	case t == Int:
		return float64(int64(number))
	case t == Bool && number != 0:
		return 1
	case t == Bool:
		return 0
	}
	return number
}

// A Param declares a parameter. The fields are documented at sweep.Param.
type Param struct {
	// Param is the parameter as a manifest stores it.
	output.Param
	// Type says more than the type of the column, which holds a File or a FloatList as text.
	Type        Type
	Default     string
	Min, Max    float64
	AboveMin    bool
	NullKeepsID bool
	Extension   string
	ReadWith    []string
	Load        func(path string, data []byte, settings map[string]string) (content any, notes []string, err error)
}

// A Metric declares a result of a run. The fields are documented at sweep.Metric.
type Metric struct {
	// Metric is the metric as a manifest stores it.
	output.Metric
	Type      Type
	LeadsWith string
}

// A Correction records that a model once gave wrong results for some points.
type Correction struct {
	Name, Reason string
	Concerns     func(*Point) bool
}

// CorrectionNames returns the names of the model's corrections. Every part that the model writes records them.
func (d *Description) CorrectionNames() (names []string) {
	for _, c := range d.Corrections {
		names = append(names, c.Name)
	}
	return names
}
