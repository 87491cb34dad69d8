// Package correction is the table of the wrong results that a release gave, and that are now mended.
//
// A results folder is held against this table when it is opened. Each entry must cover every run whose
// bits it changes, or wrong rows would pass for right ones. It should cover few others, since their
// owners are told to simulate them again. Entries are never removed or renamed.
package correction

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/sweep"
)

type entry struct {
	name string
	// which names the runs for the manual, and concerns finds them.
	which    string
	concerns func(run) bool
	why      string
}

var table = slices.Concat(policies, analyses, readings)

var policies = []entry{
	{
		"cc-rm-budget", "all under `cc-rm`",
		func(r run) bool { return r.policyIs("cc-rm") },
		"cc-rm fell behind by a rounding at each release, and missed deadlines of sets that pass their test",
	},
	{
		"dra-clock", "`dra`, with a horizon of over 2^20 ms (17 minutes)",
		func(r run) bool { return r.policyIs("dra") && r.horizonMs() > 1<<20 },
		"dra's clock lost digits in long runs, and after 25 days it missed deadlines",
	},
	{
		"static-margin", "a speed from a test, with no preemption or with a job that has under 1 ms to run in",
		func(r run) bool { return r.takesSpeedFromTest() && (r.isNonPreemptive() || r.shortestWindowMs() < 1) },
		"the static speed was so near to the least one that rounding could cause a miss",
	},
	{
		"static-arrivals", "`static`, with listed arrivals that are closer than their period",
		func(r run) bool { return r.policyIs("static") && r.has(engine.CloseArrivals) },
		"static took its speed from the periods, and missed deadlines where arrivals are closer",
	},
	{
		"race-to-idle-wait", "`race-to-idle` with slow wake-ups, unless jobs are foreseen or under plain partitioned EDF",
		func(r run) bool { return r.policyIs("race-to-idle") && r.mayWaitUnbudgeted() },
		"race-to-idle let cores sleep whose jobs could not wait for them, and missed deadlines",
	},
	{
		"la-hybrid-jitter", "`la-hybrid`, with jitter and late wake-ups",
		func(r run) bool { return r.policyIs("la-hybrid") && r.has(engine.Jitter) && r.has(engine.LateWakeUp) },
		"la-hybrid left jitter out when it let a core sleep, and missed deadlines",
	},
	{
		"la-gather-jitter", "`la-gather`, with jitter",
		func(r run) bool { return r.policyIs("la-gather") && r.has(engine.Jitter) },
		"la-gather left jitter out when it packed tasks or let a core sleep, and missed deadlines",
	},
}

// Declare returns the table. isBuiltIn tells whether a policy is ours, since a program may give the name to its own.
func Declare(isBuiltIn func(policy string) bool) (corrections []sweep.Correction) {
	for _, e := range table {
		concerns := func(p *sweep.Point) bool { return e.concerns(run{p, isBuiltIn}) }
		corrections = append(corrections, sweep.Correction{Name: e.name, Reason: e.why, Concerns: concerns})
	}
	return corrections
}

// Markdown returns the table as the manual has it.
func Markdown() string {
	text := "| correction | runs | what was wrong |\n|---|---|---|\n"
	for _, e := range table {
		text += "| `" + e.name + "` | " + e.which + " | " + e.why + " |\n"
	}
	return text
}
