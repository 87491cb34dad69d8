// Package spec turns the text of a spec and the flags of a command into one typed value, a [Spec]. In it every
// value has been checked, and every study has all the keys that it inherits.
//
//	text ─► syntax.Node ─► Spec ◄─ Overrides
//	                        │
//	                        └─► JSON, in a results folder
//
// Start at load.go, which finds the text, and read.go, which walks through its keys. The keys at the top of a spec
// are applied to a default study. Each named study is a copy of that with its own keys applied, and the flags are
// applied last. Then check.go checks each study as a whole.
//
// A Spec holds what was written, so a range is only its two ends and its step. Package plan makes the points.
package spec

import (
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/threshold"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// These limit the size of a sweep.
const (
	MaxPoints = 10_000_000
	MaxRuns   = 1_000_000_000_000
)

// With common seeding, all points get the same seed for a rep. With independent seeding, only the points that have
// the same workload do.
const (
	Common      = "common"
	Independent = "independent"
)

// The methods of sampling.
const (
	LatinHypercube = "lhs"
	Sobol          = "sobol"
	Random         = "random"
	Saltelli       = "saltelli"
)

// A Spec is what a user asks for.
type Spec struct {
	Catalog *model.Catalog
	Name    string
	// Source is the argument that gives the spec to a command, or "" for one that has only flags.
	Source string
	// Outline is nil unless the spec declares its model.
	Outline *model.Outline
	// Extensions lists the files of code that the model was extended by.
	Extensions []model.Extension
	Studies    []*Study
	// Inputs holds the files that the studies use, under the names that the spec gives them.
	Inputs map[string]*model.Input
	Notes  []usererr.Note

	Derived []output.Derived
	Figures []output.Figure
	// Labels is nil unless the spec has that key at its top.
	Labels *output.Labels
}

// StudyNames returns the names of the studies, in the order of the spec.
func (s *Spec) StudyNames() (names []string) {
	for _, study := range s.Studies {
		names = append(names, study.Name)
	}
	return names
}

// A Study is one grid, with all the keys that apply to it. Its maps are by parameter.
type Study struct {
	Name, Title string
	At          usererr.Place
	Seed, Reps  int64
	Seeding     string
	Baseline    map[int]*model.Value
	Params      map[int]*Axis
	Zips        []Zip
	// Derived has the parameters that follow from others. Those that follow a searched one are in the Threshold.
	Derived expression.Derivations
	// These are nil if the study does not have that key.
	Where       *expression.Filter
	Sample      *Sample
	Threshold   *threshold.Search
	Precision   *output.Precision
	PrecisionAt usererr.Place

	// table has the columns of the key points, until they become zipped Params.
	table *table
}

// MostReps returns the greatest number of reps that a point of the study can have.
func (s *Study) MostReps() int64 {
	return (&output.Study{Reps: s.Reps, Precision: s.Precision}).MostReps()
}

// An Axis is the values of one parameter. It has either a List or a Range.
type Axis struct {
	Param int
	At    usererr.Place
	List  []*model.Value
	Range *Range
}

// Size returns the number of values.
func (a *Axis) Size() int {
	if a.Range != nil {
		return a.Range.Count
	}
	return len(a.List)
}

// A Zip is a group of parameters whose values move together. Params is in the order in which the model declares
// them.
type Zip struct {
	At     usererr.Place
	Params []int
}

// A Sample draws several parameters together.
type Sample struct {
	At     usererr.Place
	Method string
	Points int
	// Params is in the order in which the model declares them.
	Params []Sampled
}

// Draws returns the number of combinations that are drawn. A Saltelli design draws several for each of its Points.
func (s *Sample) Draws() int {
	if s.Method == Saltelli {
		return s.Points * (len(s.Params) + 2)
	}
	return s.Points
}

// A Sampled is one parameter of a sample. A number is drawn from the Interval, and any other type from the Choices.
type Sampled struct {
	Param    int
	At       usererr.Place
	Interval Interval
	Choices  *Axis
}

// Samples reports whether a parameter is part of the study's sample.
func (s *Study) Samples(param int) bool {
	return s.Sample != nil && slices.ContainsFunc(s.Sample.Params, func(p Sampled) bool { return p.Param == param })
}

func (s *Study) stopSampling(param int) {
	if !s.Samples(param) {
		return
	}
	rest := *s.Sample // other studies may share it
	rest.Params = slices.DeleteFunc(slices.Clone(rest.Params), func(p Sampled) bool { return p.Param == param })
	s.Sample = &rest
	if len(rest.Params) == 0 {
		s.Sample = nil
	}
}
