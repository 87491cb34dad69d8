package script

import (
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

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
