package claims_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

const holds, doesNotHold, notMeasured = "holds", "does not hold", "not measured"

// summarize runs a built-in spec with two reps and some settings.
func summarize(t *testing.T, spec string, settings ...string) (*output.Manifest, *output.Batch) {
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	plan, err := sweep.Load(t.Context(), experiments.New(), spec, sweep.Overrides{Reps: "2", Set: settings})
	must(err)
	dir := t.TempDir()
	_, err = plan.Run(t.Context(), dir, sweep.Options{})
	must(err)
	results, err := sweep.Open(t.Context(), nil, dir)
	must(err)
	summary, err := results.Summarize(t.Context())
	must(err)
	return results.Manifest, summary.Table
}

func verdictsOf(m *output.Manifest, summary *output.Batch) (verdicts []string) {
	for _, row := range experiments.Findings(m, summary)[0].Rows {
		verdicts = append(verdicts, row[len(row)-1])
	}
	return verdicts
}

// A world makes up the results of a point: the energy of each policy relative to la-dvs, and the share of its time
// without a job that a core sleeps. u is the utilization, and ratio the execution ratio.
type world func(u, switchMJ, ratio, cores float64) (pureDVS, realloc, asleep float64)

// verdictsIn overwrites a summary with the results of a world, and judges it.
func verdictsIn(w world, m *output.Manifest, s *output.Batch) []string {
	for row := range s.Rows() {
		get := func(name string) float64 { return s.Cell(row, s.Index(name)).Number }
		pureDVS, realloc, asleep := w(get("utilization"), get("switch_energy_mj"), get("exec_ratio"), get("cores"))
		byPolicy := map[string]float64{"la-dvs": 1, "pure-dvs": pureDVS, "la-realloc": realloc}
		relative := byPolicy[s.Format(row, s.Index("policy"))]
		for name, value := range map[string]float64{
			"energy_mj_ratio": relative, "energy_mj_ratio_ci95": 1e-4,
			"energy_mj_mean": relative * (1 + get("exec_ratio")), "energy_mj_ci95": 1e-4,
			"wakeups_mean": relative, "wakeups_ci95": 1e-4,
			"sleep_ms_mean": asleep, "sleep_ms_ci95": 1e-4,
			"idle_ms_mean": 1 - asleep, "idle_ms_ci95": 1e-4,
		} {
			s.Numbers[s.Index(name)][row] = value
		}
	}
	return verdictsOf(m, s)
}

// Each criterion must be able to go either way, so the claims are judged on made-up numbers.
func TestCriteriaFollowTheNumbers(t *testing.T) {
	m, s := summarize(t, "paper", "horizon_ms=1")
	asThePaperSays := verdictsIn(func(u, switchMJ, ratio, cores float64) (pureDVS, realloc, asleep float64) {
		saving := max(0, 0.22-0.8*math.Abs(u-0.4)) * 2 * switchMJ * (0.5 + ratio)
		return 1.4 - switchMJ + cores/20, 1 - saving, 1 - u/2 - ratio/4
	}, m, s)
	if slices.ContainsFunc(asThePaperSays, func(v string) bool { return v != holds }) {
		t.Errorf("in the paper's world: %v", asThePaperSays)
	}
	theOpposite := verdictsIn(func(u, switchMJ, ratio, cores float64) (pureDVS, realloc, asleep float64) {
		loss := 0.1 * max(0, 1-4*math.Abs(u-0.35)) * min(1, 2*switchMJ+0.2) * (0.7 + ratio)
		return 2 - cores/20, 0.94 + loss + cores/100 - 0.02, 0.1 + u/4 + ratio/4
	}, m, s)
	if slices.ContainsFunc(theOpposite, func(v string) bool { return v != doesNotHold }) {
		t.Errorf("in the opposite world: %v", theOpposite)
	}
}

func TestRoundingIsNoSaving(t *testing.T) {
	m, s := summarize(t, "paper", "horizon_ms=1")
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
	verdicts := verdictsOf(summarize(t, "paper", "horizon_ms=100", "cores=2"))
	if verdicts[1] == notMeasured || verdicts[len(verdicts)-1] != notMeasured {
		t.Errorf("with one core count: %v", verdicts)
	}
}

func TestSensitivityHasEachReading(t *testing.T) {
	var names []string
	for _, row := range experiments.Findings(summarize(t, "sensitivity", "horizon_ms=100"))[1].Rows {
		names = append(names, row[0])
	}
	const want = "base|always_on_w=0.1|idle_speed=min|critical_speed=0.263|" +
		"generator=fill|tasks=10|tasks=80|la-realloc-listing"
	if got := strings.Join(names, "|"); got != want {
		t.Errorf("got %s", got)
	}
}
