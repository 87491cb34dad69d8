// Package spec turns the text of a spec and the flags of a command into one typed
// value, in which every study stands alone and every value is checked.
//
//	text ─► syntax.Node ─► Spec ◄─ Overrides
//	                        │
//	                        └─► JSON, in a results folder
//
// A Spec holds what was written: a range is its two ends. Package plan makes the points.
package spec

import (
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// Limits of a sweep.
const (
	MaxPoints = 10_000_000
	MaxRuns   = 1_000_000_000_000
)

// The kinds of seeding.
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
	Studies []*Study
	// Inputs holds the files that the studies name, by name.
	Inputs map[string]*model.Input
	Notes  []usererr.Note

	Derived []output.Derived
	Figures []output.Figure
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
	Name       string
	At         usererr.Place
	Seed, Reps int64
	Seeding    string
	Baseline   map[int]*model.Value
	Params     map[int]*Axis
	Zips       []Zip
	// These may be nil.
	Where       *expression.Filter
	Sample      *Sample
	Precision   *output.Precision
	PrecisionAt usererr.Place
}

// MostReps returns the number that no point of the study exceeds.
func (s *Study) MostReps() int64 {
	return (&output.Study{Reps: s.Reps, Precision: s.Precision}).MostReps()
}

// An Axis is the values of one parameter: a list, or else a range.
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

// A Zip is parameters whose values move together, in the order of their declaration.
type Zip struct {
	At     usererr.Place
	Params []int
}

// A Sample draws several parameters together.
type Sample struct {
	At     usererr.Place
	Method string
	Points int
	// Params is in the order of their declaration.
	Params []Sampled
}

// Draws returns the number of combinations that are drawn.
func (s *Sample) Draws() int {
	if s.Method == Saltelli {
		return s.Points * (len(s.Params) + 2)
	}
	return s.Points
}

// A Sampled is a number drawn from an interval, or any other parameter drawn from Choices.
type Sampled struct {
	Param    int
	At       usererr.Place
	Interval Interval
	Choices  *Axis
}

// Samples reports whether a parameter is drawn.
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
