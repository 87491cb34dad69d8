// Package correction holds the table of wrong results that some release gave, and that have since been mended.
//
// When a results folder is opened, its stored runs are checked against this table. Each entry must cover every run
// whose bits the correction changes, or wrong rows would pass for right ones. An entry should cover few other runs,
// because their owners are told to simulate them again. Entries are never removed or renamed.
package correction

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// An entry is one correction.
type entry struct {
	name string
	// which describes the affected runs for the manual, and concerns reports whether a run is among them.
	which    string
	concerns func(run) bool
	// why says what was wrong.
	why string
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
		"per-core-slivers",
		"`dvs_domain=per-core`: under `look-ahead`, under `dra` with jobs that take their WCET, " +
			"with WCETs that may exceed 1 s, or with a job that has under 1 ms to run in",
		func(r run) bool { return r.mayLoseSlivers() },
		"with a speed for each core, rounding could delay each job a little, and in the end count as a miss",
	},
	{
		"cluster-sleep",
		"a chip whose clusters sleep, with late or instant wake-ups, and groups of cores, moves or aborts",
		func(r run) bool { return r.maySleepThroughRelease() },
		"a core that slept through a release still counted as due, so its cluster no longer slept",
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
		"race-to-idle-wait",
		"`race-to-idle` with slow wake-ups, unless jobs are foreseen or under plain partitioned EDF",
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
	{
		"run-moves", "`run` with a policy of your own in Go, on several cores that are not under `placement=global`",
		func(r run) bool { return r.is(param.Scheduler, "run") && r.mayMoveByOwnPolicy() },
		"run kept a task that a policy had moved in the server of its old core, and could leave its jobs waiting",
	},
}

// Declare returns the table. isBuiltIn reports whether a policy's name stands for the built-in policy. A program may
// give that name to a policy of its own, which no correction concerns.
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
