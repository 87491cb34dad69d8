package experiments

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

func TestASearchThatMayMisleadGetsANote(t *testing.T) {
	const byDensity, unscaled, belowWCET = "goes by density", "before wcet_scale", "set exec_ratio to 1"
	files := map[string]string{
		"short.csv": "period,wcet,deadline\n10,1,5\n", "long.csv": "period,wcet,deadline\n10,1,15\n",
	}
	for _, c := range []struct{ params, param, holds, want string }{
		{"deadline_spread: 0.5", "wake_latency_ms", "feasible", byDensity},
		{"task_file: short.csv", "wcet_scale", "feasible", byDensity},
		{"task_file: short.csv, exec_ratio: 1", "wcet_scale", "safe", byDensity},
		{"task_file: long.csv", "wcet_scale", "feasible", ""},
		{"", "wcet_scale", "feasible", ""},
		{"deadline_spread: 0.5, test: qpa", "wcet_scale", "schedulable", unscaled},
		{"", "wcet_scale", "deadline_misses == 0", belowWCET},
		{"", "wcet_scale", "safe", belowWCET},
		{"task_file: long.csv", "cores", "no_miss_seen", belowWCET},
		{"exec_ratio: 0.5", "wcet_scale", "deadline_misses == 0", ""},
		{"generator: automotive", "wcet_scale", "deadline_misses == 0", ""},
		{"", "wcet_scale", "energy_mj < 100", ""},
	} {
		spec := fmt.Sprintf("params: {%s}\nmetrics: {safe: feasible and deadline_misses == 0}\n"+
			"threshold: {param: %s, from: 1, to: 2, holds: %s}", c.params, c.param, c.holds)
		plan, err := planWith(t, files, spec)
		must(t, err)
		notes := strings.Join(plan.Notes(), "\n")
		for _, note := range []string{byDensity, unscaled, belowWCET} {
			if strings.Contains(notes, note) != (note == c.want) {
				t.Errorf("%s\nwant only the note %q, got:\n%s", spec, c.want, notes)
			}
		}
	}
}

func summaryOfSpec(t *testing.T, spec string) *sweep.Summary {
	t.Helper()
	plan, err := planWith(t, nil, spec)
	must(t, err)
	summary, err := runPlan(t, plan).Summarize(t.Context())
	must(t, err)
	return summary
}

// The two formulas that docs/thresholds.md recommends must agree, also with deadlines before the periods.
func TestTheManualsBreakdownBySimulationAgreesWithTheExactTest(t *testing.T) {
	s := summaryOfSpec(t, `
reps: 20
params: {cores: 1, tasks: 5, utilization: 0.3, deadline_spread: 0.5, exec_ratio: 1, test: qpa,
  period_menu_ms: [[10, 20, 50, 100]], horizon_ms: 101, policy: full-speed}
studies:
  exact: {threshold: {param: wcet_scale, from: 1, to: 4, holds: schedulable}}
  simulated:
    threshold: {param: wcet_scale, from: 1, to: 4, holds: deadline_misses == 0 and wcet_scale * utilization <= 1}
  dense: {threshold: {param: wcet_scale, from: 1, to: 4, holds: feasible}}
`)
	means := s.Table.Numbers[s.Table.Index("threshold_mean")]
	if !(math.Abs(means[0]-means[1]) <= 0.001 && means[2] < 0.9*means[0]) {
		t.Errorf("the thresholds by test, by simulation and by density are %v", means)
	}
	notes := Notes(s.Manifest, s.Table)
	if len(notes) != 2 || !strings.HasPrefix(notes[0], "study exact: with deadlines before the periods") {
		t.Errorf("the two studies with runs that are not feasible need a note, got %q", notes)
	}
}

func TestALongerHorizonIsNoCureForThrottling(t *testing.T) {
	s := summaryOfSpec(t, `
baseline: {throttle_c: 200}
params: {cores: 1, tasks: 4, utilization: 0.9, exec_ratio: 1, policy: full-speed, horizon_ms: 500,
  core_resistance_k_per_w: 10, throttle_c: [200, 50]}
`)
	notes := strings.Join(Notes(s.Manifest, s.Table), "\n")
	if !strings.Contains(notes, "throttled cores have fallen behind") || strings.Contains(notes, "raise horizon_ms") {
		t.Error(notes)
	}
}
