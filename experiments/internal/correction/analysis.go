package correction

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// analyses are the corrections to the schedulability tests. A test affects more than the column "schedulable":
// first-fit and best-fit place tasks by the test, and some policies take their speed from it.
var analyses = []entry{
	{
		"self-blocking", "`qpa` and `density`, with jitter and no preemption",
		func(r run) bool { return r.usesTest("qpa", "density") && r.isNonPreemptive() && r.has(engine.Jitter) },
		"a task with jitter was taken to block itself, so sets failed that meet their deadlines",
	},
	{
		"full-load",
		"`qpa` and `rta` with jitter or no preemption, and `rta` with long deadlines, where a core may be full",
		func(r run) bool { return r.mayFillACore() && r.mayPassWhenFull() },
		"an exact test gave up at a load of 1, and failed sets that meet their deadlines",
	},
	{
		"peer-cost", "`rta` and `global-rta` under `fp`, with equal priorities, jitter and a cost of preemption",
		func(r run) bool {
			isCostly := r.Float(param.PreemptionCost) > 0
			return r.usesTest("rta", "global-rta") && isCostly && r.has(engine.Jitter) && r.hasEqualPriorities()
		},
		"the cost of preempting a task of equal priority was left out, so a bound could be too low",
	},
	{
		"rival-releases", "`gfb` and `global-rta` in a group of cores, with costs of resuming",
		func(r run) bool {
			return r.usesTest("gfb", "global-rta") && !r.isPartitioned() && r.has(engine.ResumeCosts)
		},
		"rounding could count one release too many, and so one cost",
	},
	{
		"global-rta-creep", "all that use `global-rta`",
		func(r run) bool { return r.usesTest("global-rta") },
		"global-rta rounded WCETs down by a hair, and gave up on sets whose bounds settle slowly",
	},
	{
		"test-rounding", "a test of a task file whose WCETs are finer than 1 ns, or whose times reach 1,000 s",
		func(r run) bool { return r.usesSomeTest() && r.fileHas(isAtEdgeOfRounding) },
		"the tests allowed more rounding than the simulator does, so a set could pass and miss",
	},
}

func (r run) usesSomeTest() bool { return !r.is(param.Test, "none") || r.takesSpeedFromTest() }

// usesTest reports whether a run uses one of the named tests, by the user's choice or because its policy needs a test.
func (r run) usesTest(names ...string) bool {
	if r.policyIs("la-procrastinate") && !r.is(param.Scheduler, "edf") && slices.Contains(names, "rta") {
		return true // This policy's delays come from rta, whichever test was chosen.
	}
	if !r.is(param.Test, "none") {
		return r.is(param.Test, names...)
	}
	return r.takesSpeedFromTest() && slices.Contains(names, r.usualTest())
}

// usualTest returns the test that a policy uses if the user chose none.
func (r run) usualTest() string {
	switch isEDF := r.is(param.Scheduler, "edf"); {
	case r.isPartitioned() && isEDF:
		return "qpa"
	case r.isPartitioned():
		return "rta"
	case isEDF:
		return "gfb"
	}
	return "global-rta"
}

// mayPassWhenFull reports whether an exact test has to judge a busy period that is very long or has no end.
func (r run) mayPassWhenFull() bool {
	if r.usesTest("rta") {
		hasLongDeadline := func(t taskset.Task) bool { return t.RelativeDeadline() > t.LeastGap() }
		return r.fileHas(hasLongDeadline) || r.isNonPreemptive() && r.has(engine.Jitter)
	}
	// With jitter_ratio, no generated task has its whole period to run in, and a full core must miss.
	hasOwnJitter := r.has(engine.Jitter) && param.TaskSetOf(r.Point) != nil
	return r.usesTest("qpa") && (r.isNonPreemptive() || hasOwnJitter)
}

// mayFillACore reports whether a test may have to judge a core whose load is 1, or very nearly 1.
func (r run) mayFillACore() bool {
	const nearness = 0.001
	if r.takesSpeedFromTest() {
		return true // The search for the speed begins at the speed at which the load is exactly 1.
	}
	isFilledBy := func(speed float64) bool {
		// Generated tasks add up to a known load only all together, so a core is full only if it has them all.
		capacity, _ := param.CapacityOf(r.Point)
		return math.Abs(float64(r.Float(param.Utilization)*capacity)/speed-1) < nearness
	}
	if file := param.TaskSetOf(r.Point); file != nil {
		load := 0.0
		for i := range file.Tasks {
			load += file.Tasks[i].WCETMs / file.Tasks[i].LeastGap().Ms()
		}
		isFilledBy = func(speed float64) bool { return load/speed > 1-nearness || r.has(engine.ResumeCosts) }
	}
	if chip := param.ChipOf(r.Point); chip != nil {
		return slices.ContainsFunc(chip.Clusters, func(c hardware.Cluster) bool { return isFilledBy(c.TopSpeed) })
	}
	return isFilledBy(1)
}

func (r run) hasEqualPriorities() bool {
	isTaken := map[float64]bool{}
	return r.is(param.Scheduler, "fp") && r.fileHas(func(t taskset.Task) bool {
		wasTaken := isTaken[t.Priority]
		isTaken[t.Priority] = true
		return wasTaken
	})
}

// fileHas reports whether the run has a task file, and some task in that file is of a given kind.
func (r run) fileHas(isOfKind func(taskset.Task) bool) bool {
	file := param.TaskSetOf(r.Point)
	return file != nil && slices.ContainsFunc(file.Tasks, isOfKind)
}

// isAtEdgeOfRounding reports whether a task's times are so long or so fine that a sum in a test can exceed its limit
// by a share of only 10^-12.
func isAtEdgeOfRounding(t taskset.Task) bool {
	const longMs = 1e6
	return max(t.Period.Ms(), t.WCETMs) >= longMs || taskset.FromMs(t.WCETMs).Ms() != t.WCETMs
}
