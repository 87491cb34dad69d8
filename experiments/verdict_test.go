package experiments

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

const holds, doesNotHold, notMeasured = "holds", "does not hold", "not measured"

func summarizeSpec(t *testing.T, name string, overrides sweep.Overrides) (*output.Manifest, *output.Batch) {
	results := runSpec(t, name, overrides)
	summary, err := results.Summarize(t.Context())
	must(t, err)
	return results.Manifest, summary.Table
}

func verdictsOf(m *output.Manifest, summary *output.Batch) (verdicts []string) {
	for _, row := range Findings(m, summary)[0].Rows {
		verdicts = append(verdicts, row[len(row)-1])
	}
	return verdicts
}

// Each criterion must be able to go either way, so they are given made-up numbers.
func TestCriteriaFollowTheNumbers(t *testing.T) {
	m, s := summarizeSpec(t, "paper", sweep.Overrides{Reps: "2", Set: []string{"horizon_ms=1"}})
	rewrite := func(world func(policy string, u, switchMJ, ratio, cores float64) (relative, asleep float64)) []string {
		for row := range s.Rows() {
			get := func(name string) float64 { return s.Cell(row, s.Index(name)).Number }
			relative, asleep := world(s.Format(row, s.Index("policy")), get("utilization"), get("switch_energy_mj"), get("exec_ratio"), get("cores"))
			for name, value := range map[string]float64{
				"energy_mj_ratio": relative, "energy_mj_mean": relative * (1 + get("exec_ratio")), "wakeups_mean": relative, "sleep_ms_mean": asleep, "idle_ms_mean": 1 - asleep,
				"energy_mj_ratio_ci95": 1e-4, "energy_mj_ci95": 1e-4, "wakeups_ci95": 1e-4, "sleep_ms_ci95": 1e-4, "idle_ms_ci95": 1e-4,
			} {
				s.Numbers[s.Index(name)][row] = value
			}
		}
		return verdictsOf(m, s)
	}
	asThePaperSays := rewrite(func(policy string, u, switchMJ, ratio, cores float64) (float64, float64) {
		return map[string]float64{
			"la-dvs": 1, "pure-dvs": 1.4 - switchMJ + cores/20, "la-realloc": 1 - max(0, 0.22-0.8*math.Abs(u-0.4))*2*switchMJ*(0.5+ratio),
		}[policy], 1 - u/2 - ratio/4
	})
	if slices.ContainsFunc(asThePaperSays, func(v string) bool { return v != holds }) {
		t.Errorf("in the paper's world: %v", asThePaperSays)
	}
	theOpposite := rewrite(func(policy string, u, switchMJ, ratio, cores float64) (float64, float64) {
		return map[string]float64{
			"la-dvs": 1, "pure-dvs": 2 - cores/20, "la-realloc": 0.94 + 0.1*max(0, 1-4*math.Abs(u-0.35))*min(1, 2*switchMJ+0.2)*(0.7+ratio) + cores/100 - 0.02,
		}[policy], 0.1 + u/4 + ratio/4
	})
	if slices.ContainsFunc(theOpposite, func(v string) bool { return v != doesNotHold }) {
		t.Errorf("in the opposite world: %v", theOpposite)
	}
}

func TestRoundingIsNoSaving(t *testing.T) {
	m, s := summarizeSpec(t, "paper", sweep.Overrides{Reps: "2", Set: []string{"horizon_ms=1"}})
	for row := range s.Rows() {
		s.Numbers[s.Index("energy_mj_ratio")][row] = 1 - 1e-14*s.Cell(row, s.Index("switch_energy_mj")).Number
		s.Numbers[s.Index("energy_mj_ratio_ci95")][row] = 1e-17
	}
	verdicts := verdictsOf(m, s)
	for _, number := range []int{4, 9, 11} {
		if verdicts[number-1] != doesNotHold {
			t.Errorf("claim %d: %s", number, verdicts[number-1])
		}
	}
}

func TestClaimsNeedTheirPoints(t *testing.T) {
	verdicts := verdictsOf(summarizeSpec(t, "paper", sweep.Overrides{Reps: "2", Set: []string{"horizon_ms=100", "cores=2"}}))
	if verdicts[1] == notMeasured || verdicts[len(verdicts)-1] != notMeasured {
		t.Errorf("with one core count: %v", verdicts)
	}
}

func TestSensitivityHasEachReading(t *testing.T) {
	var names []string
	for _, row := range Findings(summarizeSpec(t, "sensitivity", sweep.Overrides{Reps: "2", Set: []string{"horizon_ms=100"}}))[1].Rows {
		names = append(names, row[0])
	}
	const want = "base|always_on_w=0.1|idle_speed=min|critical_speed=0.263|generator=fill|tasks=10|tasks=80|la-realloc-listing"
	if got := strings.Join(names, "|"); got != want {
		t.Errorf("got %s", got)
	}
}
