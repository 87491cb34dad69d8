// Package script makes a policy, a scheduler, a test or a partition out of a few lines of Starlark, which has the
// syntax of Python:
//
//	PARAMS = {"margin": 0.0}
//
//	def pace(core):
//	    return core.dynamic_utilization + params.margin
//
// [Load] checks a script, and [Script.New] returns a plug-in for the engine. The package uses only what package
// engine exports, as a plug-in in Go would. docs/scripts.md is the manual.
//
// A script's functions with certain names are its hooks (hooks.go). Each kind of plug-in has a file that passes the
// engine's calls on to them: policy.go, scheduler.go, tester.go and partitioner.go. The hooks get views of the
// engine's cores, tasks and jobs (view*.go). A script has no input, output, clock or randomness, and its mathematics
// is that of package rng (math.go), so a run gives the same bits on every machine.
//
// The engine's interfaces return no errors. So a script that fails panics with a [Failure], and whoever runs the
// engine defers [Recover].
package script

import (
	"embed"
	"sync"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
)

// Extension ends the name of a script's file.
const Extension = ".star"

// A Kind says what a script is.
type Kind string

// The kinds are named like the parameters that take them.
const (
	Policy    Kind = "policy"
	Scheduler Kind = "scheduler"
	Test      Kind = "test"
	Partition Kind = "partition"
)

// A Script is a checked script. Goroutines may share it.
type Script struct {
	// Notes are what the user should know about the script. Each starts with its line, as in "12: ...".
	Notes []string

	kind    Kind
	program *sandbox.Program
	// has holds the names of the script's hooks, and reads those of the attributes that it reads.
	has, reads map[string]bool
	knobs      []knob
	traits     engine.Traits
	order      analysis.Order

	// asked answers the questions that come before any run, and answers keeps those about each scheduling.
	asking  sync.Mutex
	asked   *instance
	answers map[question]any
}

// Load checks a script, and runs its top level. The path is for messages.
func Load(kind Kind, path string, data []byte) (_ *Script, err error) {
	defer Recover(&err)
	s := &Script{kind: kind, answers: map[question]any{}}
	given := &sandbox.Host{Names: givenNames(), Floats: floatNames()}
	if s.program, err = sandbox.Compile(path, data, given); err != nil {
		return nil, err
	}
	s.asked = s.newInstance()
	stages := []func() error{s.findHooks, s.readKnobs, s.checkAttributes, s.checkSlips, s.readOrder, s.readTraits}
	for _, stage := range stages {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// A Plugin is a script that runs. It is an [engine.Policy], an [engine.Scheduler], an [engine.Tester] or an
// [engine.Partitioner], according to the script's kind.
type Plugin interface {
	engine.Declarer
	// SetHost gives the plug-in its surroundings. Without that it prints nothing, and is never stopped.
	SetHost(*Host)
}

// New returns a plug-in for one simulator.
func (s *Script) New() Plugin {
	in := s.newInstance()
	in.useKnobs()
	switch s.kind {
	case Policy:
		return &policy{in}
	case Scheduler:
		return &scheduler{instance: in}
	case Test:
		return &tester{instance: in}
	}
	return &partitioner{instance: in}
}

// A Failure is the error of a script that has failed, or has given an answer that makes no sense.
type Failure struct{ Err error }

func (f *Failure) Error() string { return f.Err.Error() }

// Unwrap returns Err.
func (f *Failure) Unwrap() error { return f.Err }

// Recover turns the panic of a script into an error, and lets any other panic go on. It must be deferred.
func Recover(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Failure:
		*err = cause
	default:
		panic(cause)
	}
}

//go:embed starters
var starters embed.FS

// Starter returns a commented script to start from, given a name such as "policy.star".
func Starter(name string) (text string, exists bool) {
	data, err := starters.ReadFile("starters/" + name)
	return string(data), err == nil
}
