package workload

// A search for a threshold assumes that it tries one task set under harder and harder conditions. This file deals
// with the searches that would draw another set for each value, and with those whose answer means less than it seems.

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

func checkSearchedCores(p *param.Point) error {
	if p.File != nil || !p.Searched(param.Cores) {
		return nil
	}
	return p.Errorf([]int{param.Cores}, `a generated set grows with cores, so no search finds the fewest cores for it. `+
		`Write the sets to files, and search on those:
  for rep in $(seq 0 99); do sweep sim --set cores=4 --set utilization=0.6 --rep $rep --write-tasks set-$rep.csv; done
  params: {task_file: set-*.csv}`)
}

func noteSearchedSet(p *param.Point) error {
	isRedrawn := p.Searched(param.Utilization) || p.Searched(param.Tasks) || p.Searched(param.MaxTaskUtilization)
	if p.File == nil && isRedrawn {
		p.Note("each value that the threshold tries may draw another task set; to scale one set, search wcet_scale")
	}
	return nil
}

func hasDrawnDeadlines(p *param.Point) bool {
	return p.File == nil && p.Float(param.DeadlineSpread) > 0
}

// noteSearchByDensity tells of a search that takes feasible for "not overloaded". It is that only if no deadline comes
// before its period.
func noteSearchByDensity(p *param.Point) error {
	if !p.SearchNeeds("feasible") {
		return nil
	}
	isShort := func(t taskset.Task) bool { return t.Window() < t.Period }
	if hasDrawnDeadlines(p) || p.File != nil && slices.ContainsFunc(p.File.Tasks, isShort) {
		p.Note("holds needs feasible, which goes by density, and some deadlines come before their periods; " +
			"the search may then end while every deadline can still be met. Use schedulable with an exact test, " +
			"or deadline_misses alone with a long horizon")
	}
	return nil
}

func noteUnscaledDeadlines(p *param.Point) error {
	if p.Searched(param.WCETScale) && hasDrawnDeadlines(p) {
		p.Note("deadline_spread draws deadlines from the WCETs before wcet_scale, so a breakdown depends on the " +
			"utilization that the search starts from; compare only searches that start from the same one")
	}
	return nil
}

// metricsOfMisses lists the metrics by which a simulation shows missed deadlines.
var metricsOfMisses = []string{"deadline_misses", "no_miss_seen", "first_miss_ms", "max_tardiness_ms", "jobs_aborted"}

func noteSearchBelowWCET(p *param.Point) error {
	// The ratio is null if it does not apply, and a task file may have set it to 1.
	isDefault := !p.Given(param.ExecRatio) && p.Float(param.ExecRatio) < 1
	if isDefault && slices.ContainsFunc(metricsOfMisses, p.SearchNeeds) {
		p.Notef("holds judges the misses of a simulation, in which exec_ratio is %g by default, so jobs take less "+
			"than their WCET and the threshold is too hopeful for the worst case; for that, set exec_ratio to 1",
			p.Float(param.ExecRatio))
	}
	return nil
}
