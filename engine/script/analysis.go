package script

import (
	"math"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file has the functions with which a script applies the built-in schedulability tests.

var testNames = []string{
	analysis.None: "none", analysis.LiuLayland: "liu-layland", analysis.Hyperbolic: "hyperbolic", analysis.RTA: "rta",
	analysis.Density: "density", analysis.QPA: "qpa", analysis.GFB: "gfb", analysis.GlobalRTA: "global-rta",
}

// testArgs are the arguments of all these functions.
var testArgs = []string{
	"test", "tasks", "cores?", "order?", "speed?", "non_preemptive?", "preemption_cost_ms?", "migration_cost_ms?",
}

func (in *instance) passes(a arguments) starlark.Value {
	test, system := in.systemOf(a)
	return starlark.Bool(len(system.Tasks) == 0 || in.analyzer.Passes(test, &system))
}

func (in *instance) responseBoundsMs(a arguments) starlark.Value {
	test, system := in.systemOf(a)
	if !test.BoundsResponses() {
		refusef("only the tests rta and global-rta bound response times")
	}
	return floatList(in.analyzer.ResponseBoundsMs(test, &system))
}

func (in *instance) delaysMs(a arguments) starlark.Value {
	test, system := in.systemOf(a)
	if test != analysis.RTA || system.NonPreemptive {
		refusef("only the test rta finds delays, and only with preemption")
	}
	return floatList(in.analyzer.DelaysMs(&system, nil))
}

func floatList(numbers []float64) starlark.Value {
	items := make([]starlark.Value, len(numbers))
	for i, number := range numbers {
		items[i] = starlark.Float(number)
	}
	return starlark.NewList(items)
}

// systemOf reads the testArgs, and charges for applying the test.
func (in *instance) systemOf(a arguments) (analysis.Test, analysis.System) {
	test := analysis.Test(a.word(0, testNames))
	actual := in.actualSystem()
	system := analysis.System{Cores: 1, Order: orderFor(test, actual.order)}
	for item := range in.items(a, 1) {
		system.Tasks = append(system.Tasks, specOf(item))
	}
	if a.values[2] != nil {
		system.Cores = a.index(2, engine.MaxCores+1)
	}
	if a.values[3] != nil {
		system.Order = analysis.Order(a.word(3, orderNames))
	}
	system.Speed = a.amount(4, 1)
	if system.NonPreemptive = actual.nonPreemptive; a.values[5] != nil {
		system.NonPreemptive = bool(a.values[5].Truth())
	}
	system.PreemptionCostMs = a.amount(6, actual.preemptionCostMs)
	system.MigrationCostMs = a.amount(7, actual.migrationCostMs)
	if system.Cores == 0 || system.Speed == 0 {
		refusef("a test needs at least one core, and a speed above 0")
	}
	if objection := test.Objection(system.Order, system.Cores > 1, system.NonPreemptive); objection != "" {
		refusef("the test %s %s", testNames[test], objection)
	}
	// Even the largest set, of 10,000 tasks, must be within the limit of steps.
	in.charge(100 + len(system.Tasks)*len(system.Tasks)/4)
	return test, system
}

// actualSystem returns the scheduling of the run, which gives the defaults of the testArgs. With any others, a set
// could pass and then miss.
func (in *instance) actualSystem() testedSystem {
	if in.chip == nil {
		return in.underTest
	}
	s := in.chip.Platform().Scheduling
	return testedSystem{
		order: s.Order(), nonPreemptive: s.NonPreemptive,
		preemptionCostMs: s.PreemptionCostMs, migrationCostMs: s.MigrationCostMs,
	}
}

// orderFor returns the order of the run if a test is for that, and otherwise the one that the test is known for.
func orderFor(test analysis.Test, actual analysis.Order) analysis.Order {
	switch {
	case test.Objection(actual, false, false) == "":
		return actual
	case test <= analysis.RTA:
		return analysis.RM
	}
	return analysis.EDF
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

// amount returns an argument that may be left out, and is neither negative nor infinite.
func (a arguments) amount(i int, standard float64) float64 {
	if a.values[i] == nil {
		return standard
	}
	amount := a.number(i)
	if amount < 0 || math.IsInf(amount, 1) {
		a.refuse(i, "finite and not negative")
	}
	return amount
}

// specOf returns a task as a script sees it, whether it is a task of a run or of a test.
func specOf(v starlark.Value) (spec taskset.Task) {
	var gap taskset.Time
	switch v := v.(type) {
	case *view[tested]:
		spec, gap = v.of.Task, v.of.gap
	case *view[*engine.Task]:
		spec, gap = v.of.Spec(), v.of.LeastGap()
		spec.WCETMs = v.of.WCETMs()
	default:
		refusef("a test takes a list of tasks, and was given %s", describe(v))
	}
	// The period must stay, as it is the task's priority under rm. Two arrivals tell the test of a shorter gap.
	if gap < spec.Period {
		spec.Jobs = &taskset.Jobs{Listed: true, Arrivals: []taskset.Time{0, gap}}
	}
	return spec
}
