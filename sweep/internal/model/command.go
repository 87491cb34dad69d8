package model

import (
	"context"
	"regexp"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An Undeclared is a model that has no declaration of its own, as an unchanged command has none. Each spec declares
// it, by the values that it gives and the outputs that it asks for.
type Undeclared interface {
	// Known returns the manifest of the results folder that a spec with this name will add to, or nil.
	Known(specName string) *output.Manifest
	// Declare returns the model that an outline describes, and notes for the user.
	Declare(*Outline) (Model, []usererr.Note, error)
}

// An Outline is what a spec says of an [Undeclared] model.
type Outline struct {
	// Params is sorted by name. ParamsAt has the place at which each is first given.
	Params   []Param
	ParamsAt []usererr.Place
	// IsSource says of each parameter whether another is derived from it.
	IsSource []bool
	Outputs  []Output
	// Known is the manifest of the results folder, or nil. It stands in for a trial run if there are no Outputs.
	Known     *output.Manifest
	Templates []Template
	// Keep has globs of the files to keep.
	Keep []string
}

// An Output says where a command leaves the value of a metric.
type Output struct {
	Metric
	// File is a path in the run's folder, or else [Stdout] or [Stderr].
	File string
	// Either Pattern or Key is set. PatternText is the pattern as the user wrote it.
	Pattern          *regexp.Regexp
	PatternText, Key string
}

// These names of files stand for a command's streams.
const (
	Stdout = "stdout"
	Stderr = "stderr"
)

// A Template is an input file that each run gets a filled-in copy of.
type Template struct {
	*Input
	At usererr.Place
}

// A Provisional is a model whose metrics are not known until one of its runs has succeeded.
type Provisional interface {
	Trial() Trial
	// Settled returns the [Undeclared] model again, but knowing the metrics of that run.
	Settled() Model
}

// A Trial says how to look for a run that succeeds.
type Trial struct {
	// Rep is the rep of the first point, which is tried first.
	Rep       int64
	Retries   int
	KeepGoing bool
}

// A Launcher is a [Simulator] that starts a process for each run. It needs to know more of the run, and can tell
// what the run has cost.
type Launcher interface {
	Launch(ctx context.Context, point *Point, run Occasion, metrics []float64) (Cost, error)
	// KeepsFiles reports whether a run puts anything into [Occasion].KeepIn.
	KeepsFiles() bool
}

// An Occasion describes one run of a point.
type Occasion struct {
	Seed uint64
	Rep  int64
	// KeepIn is the folder for the run's kept files. It is "" for a run that is not stored, such as a replay.
	KeepIn string
}

// A Cost is what one run took. A value that is not known is NaN.
type Cost struct{ WallSeconds, CPUSeconds, PeakMemoryMB float64 }
