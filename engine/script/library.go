package script

import (
	"errors"
	"iter"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// library returns the global names that a script gets beyond Starlark's own, but for state and params.
func (in *instance) library() starlark.StringDict {
	return starlark.StringDict{
		"TOLERANCE": starlark.Float(engine.Tolerance),
		"math":      mathModule,
		"pow":       powFunction,
		"round":     roundFunction,
		"sum":       newFunction("sum", []string{"items", "start?"}, in.sum),
		"passes": newFunction("passes", []string{"test", "tasks", "cores?", "order?", "speed?", "non_preemptive?"},
			in.passes),
		"param": starlark.NewBuiltin("param", func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple,
			kwargs []starlark.Tuple) (starlark.Value, error) {
			if in.current != topLevel {
				return nil, errors.New("param is for PARAMS; a hook reads a value as params.name")
			}
			return declareKnob(args, kwargs)
		}),
	}
}

func givenNames() []string {
	return append(slices.Collect(maps.Keys(new(instance).library())), stateName, paramsName)
}

// items goes through an argument that is a list or the like, and charges for that first.
func (in *instance) items(a arguments, i int) iter.Seq[starlark.Value] {
	items, isSequence := a.values[i].(starlark.Sequence)
	if !isSequence {
		a.refuse(i, "a list")
	}
	in.charge(2 * min(items.Len(), sandbox.MaxSteps))
	return starlark.Elements(items)
}

// sum adds numbers from left to right. As in Python, True counts as 1.
func (in *instance) sum(a arguments) starlark.Value {
	var total starlark.Value = starlark.MakeInt(0)
	add := func(item starlark.Value) {
		if truth, isTruth := item.(starlark.Bool); isTruth {
			item = starlark.MakeInt(map[starlark.Bool]int{true: 1}[truth])
		}
		if _, isNumber := starlark.AsFloat(item); !isNumber {
			refusef("sum adds only numbers, and was given %s", describe(item))
		}
		var err error
		if total, err = starlark.Binary(syntax.PLUS, total, item); err != nil {
			panic(refusal{err})
		}
	}
	if a.values[1] != nil {
		add(a.values[1])
	}
	for item := range in.items(a, 0) {
		add(item)
	}
	return total
}

var testNames = []string{
	analysis.LiuLayland: "liu-layland", analysis.Hyperbolic: "hyperbolic", analysis.RTA: "rta",
	analysis.Density: "density", analysis.QPA: "qpa", analysis.GFB: "gfb", analysis.GlobalRTA: "global-rta",
}

// word returns the place of an argument among some words, whose first is not valid.
func (a arguments) word(i int, words []string) int {
	word, _ := starlark.AsString(a.values[i])
	place := slices.Index(words, word)
	if place < 1 {
		a.refuse(i, "one of "+strings.Join(words[1:], ", "))
	}
	return place
}

// passes applies one of the built-in schedulability tests.
func (in *instance) passes(a arguments) starlark.Value {
	test := analysis.Test(a.word(0, testNames))
	system := analysis.System{Cores: 1, Speed: 1, Order: analysis.EDF}
	if test <= analysis.RTA {
		system.Order = analysis.RM
	}
	for item := range in.items(a, 1) {
		system.Tasks = append(system.Tasks, specOf(item))
	}
	if a.values[2] != nil {
		system.Cores = a.index(2, engine.MaxCores+1)
	}
	if a.values[3] != nil {
		system.Order = analysis.Order(a.word(3, orderNames))
	}
	if a.values[4] != nil {
		system.Speed = a.number(4)
	}
	system.NonPreemptive = a.values[5] != nil && bool(a.values[5].Truth())
	if system.Cores < 1 || system.Speed <= 0 {
		refusef("passes needs at least one core, and a speed above 0")
	}
	if objection := test.Objection(system.Order, system.Cores > 1, system.NonPreemptive); objection != "" {
		refusef("the test %s %s", testNames[test], objection)
	}
	in.charge(100 + len(system.Tasks)*len(system.Tasks))
	return starlark.Bool(len(system.Tasks) == 0 || in.analyzer.Passes(test, &system))
}

// specOf returns a task as a script sees it, whether it is a task of a run or of a test.
func specOf(v starlark.Value) (spec taskset.Task) {
	switch v := v.(type) {
	case *view[tested]:
		return v.of.Task
	case *view[*engine.Task]:
		spec = v.of.Spec()
		spec.WCETMs, spec.Deadline, spec.Period = v.of.WCETMs(), spec.RelativeDeadline(), v.of.LeastGap()
	default:
		refusef("passes takes a list of tasks, and was given %s", describe(v))
	}
	return spec
}
