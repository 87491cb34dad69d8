// Package model is what every stage knows of a simulator: its declaration, the
// values of its parameters, and points.
//
// Package sweep has the same types for users, with their documentation.
package model

import (
	"context"

	"github.com/rtsweep/rtsweep/output"
)

// A Model is a simulator that can be swept.
type Model interface {
	Describe() Description
	Resolve(point *Point) (seconds float64, err error)
	NewSimulator() Simulator
}

// A Simulator performs runs, one at a time.
type Simulator interface {
	Run(ctx context.Context, point *Point, seed uint64, metrics []float64) error
}

// A Description declares a model.
type Description struct {
	Name    string
	Version int
	Params  []Param
	Metrics []Metric
	Specs   map[string]string

	Corrections []Correction
	// Of a model that is another process: the flags that give it to a command, and a word that changes when its files do.
	ProgramFlags []string
	ProgramBuild string
}

// A Type is the type of a parameter or a metric.
type Type int

// The types.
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
	return [...]output.Type{output.Float, output.Int, output.Bool, output.Text, output.Text, output.Text}[t]
}

// IsNumber reports whether the type is Float or Int.
func (t Type) IsNumber() bool { return t == Float || t == Int }

// A Param declares a parameter.
type Param struct {
	Name        string
	Type        Type
	Default     string
	Min, Max    float64
	AboveMin    bool
	Words       []string
	Versions    map[string]int
	Treatment   bool
	NullKeepsID bool
	ReadWith    []string
	Load        func(path string, data []byte, settings map[string]string) (content any, notes []string, err error)
	Unit, Help  string
}

// A Metric declares a result of a run.
type Metric struct {
	Name                 string
	Type                 Type
	Ratio                bool
	PartOf, FloorOf      string
	CeilingOf, LeadsWith string
	Trouble              string
	Unit, Help           string
}
