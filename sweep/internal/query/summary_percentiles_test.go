package query_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

func checkColumns(t *testing.T, table *output.Batch, want map[string][]float64) {
	t.Helper()
	isNear := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 || math.IsNaN(a) && math.IsNaN(b) }
	for name, values := range want {
		if column := table.Index(name); column < 0 {
			t.Errorf("there is no column %s", name)
		} else if got := table.Numbers[column]; !slices.EqualFunc(got, values, isNear) {
			t.Errorf("%s is %v, want %v", name, got, values)
		}
	}
}

func TestPercentiles(t *testing.T) {
	// g is 1, 2, 3, 4 at x = 1, and 10, 20, 30, 40 at x = 10. Its last rep is null, and so is all of it at x = 0.
	results := sumResults(t, `
reps: 5
baseline: {x: 1}
params: {x: [0, 1, 10]}
metrics:
  g: "x == 0 or rep == 4 ? nil : x * (rep + 1)"
  g_p10: 7
figures: {tail: {y: g_p75}}
`)
	none := math.NaN()
	s, err := results.Tabulate(t.Context(), "", "g_p50", "g_mean_p0", "g_p99.9", "g_ratio_p5", "g_p10", "g_p10_p100")
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{
		"g_p50": {none, 2.5, 25}, "g_p0": {none, 1, 10}, "g_p99.9": {none, 3.997, 39.97}, "g_ratio_p5": {none, 1, 10},
		"g_p10_mean": {7, 7, 7}, "g_p10_p100": {7, 7, 7},
	})
	if s.Table.Index("g_p10") >= 0 {
		t.Error("g_p10 is a metric, and was taken for a percentile")
	}
	s, err = results.Summarize(t.Context())
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{"g_p75": {none, 3.25, 32.5}})

	// The mean of the points' medians would be 13.75.
	s, err = results.Tabulate(t.Context(), "x", "g_p50")
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{"g_p50": {7}, "g_p75": {22.5}})

	for name, want := range map[string]string{
		"g_p101": "from p0 to p100", "g_p-1": "from p0 to p100", "g_ratio_p999": "such as g_ratio_p50",
		"h_p50": `unknown metric "h"`, "g_p": `unknown metric "g_p"`, "g_max_p5": `unknown metric "g_max"`,
	} {
		_, err := results.Tabulate(t.Context(), "", name)
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestPercentilesOfPointsThatNeedSeveralPasses(t *testing.T) {
	results := sumResults(t, "reps: 20001\nparams: {x: [1, 2], y: [0, 1]}\nmetrics: {g: x * (rep * 7 % 20001) + y}")
	s, err := results.Tabulate(t.Context(), "", "g_p25", "g_p100")
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{
		"g_p25": {5000, 5001, 10000, 10001}, "g_p100": {20000, 20001, 40000, 40001},
	})
}
