package query_test

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestPoolingOverAParameter(t *testing.T) {
	// With y = 0, the two runs at x = 0, 1, 2 and 3 give (-4, -2), (-9, -1), (-7, -5) and two nulls. So the greatest
	// value is neither at the first point, nor at the last, nor at that with the greatest mean. With y = 1, all are null.
	results := sumResults(t, `
reps: 2
params: {x: [0, 1, 2, 3], y: [0, 1]}
metrics:
  g: "y == 1 or x == 3 ? 1 / 0 : (x == 0 ? -4 + 2 * rep : (x == 1 ? -9 + 8 * rep : -7 + 2 * rep))"
  low: x == 0
`)
	pooled, err := results.Tabulate(t.Context(), "x")
	must(t, err)
	// The means are -3, -5 and -6. Their variance is 7/3, and Student's t for 2 degrees is 4.302653.
	none := math.NaN()
	for name, want := range map[string][]float64{
		"x": {none, none}, "y": {0, 1}, "n": {8, 8}, "g_n": {6, 0}, "g_max": {-1, none}, "f_max": {3, 4},
		"g_mean": {-14. / 3, none}, "g_ci95": {4.302653 * math.Sqrt(7) / 3, none},
		"low_mean": {0.25, 0.25}, "low_wilson_low": {none, none},
	} {
		got := pooled.Table.Numbers[pooled.Table.Index(name)]
		isNear := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 || math.IsNaN(a) && math.IsNaN(b) }
		if !slices.EqualFunc(got, want, isNear) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
	if len(pooled.Notes) != 1 || !strings.Contains(pooled.Notes[0], "the spread between the values of x") {
		t.Errorf("the notes are %q", pooled.Notes)
	}
}

func TestPoolingSaysWhereMeansAreNotAlike(t *testing.T) {
	results := sumResults(t,
		"studies:\n  holed: {params: {x: [0, 1, 2], y: [0, 1]}, where: x != y}\n  other: {params: {y: [0, 1]}}")
	pooled, err := results.Tabulate(t.Context(), "x")
	must(t, err)
	for _, want := range []string{"study holed: not all means are over the same values of x",
		"study other does not vary x"} {
		if !strings.Contains(strings.Join(pooled.Notes, "\n"), want) {
			t.Errorf("want %q in %q", want, pooled.Notes)
		}
	}
}
