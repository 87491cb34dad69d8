package query_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
)

// effectsByName also returns the notes, a line for each.
func effectsByName(t *testing.T, spec, measure string) (map[string]sweep.Effect, string) {
	t.Helper()
	effects, notes, err := sumResults(t, spec).EffectsWithNotes(t.Context(), measure)
	must(t, err)
	byName := map[string]sweep.Effect{}
	for _, e := range effects {
		byName[strings.TrimSpace(e.At+" "+e.Param)] = e
	}
	return byName, strings.Join(notes, "\n")
}

func TestEffectsGiveOnlyIndicesThatAreTrue(t *testing.T) {
	const (
		grid   = "params: {x: [0, 1, 2], y: [0, 2]}\n"
		ranges = "params: {x: [0, 1], y: [0, 1]}}\n"
	)
	none := math.NaN()
	// An index is a first-order one and a total. Any that is below 0 is only wanted to be there.
	type indices = map[string][2]float64
	withheld, given := indices{"x": {none, none}, "y": {none, none}}, [2]float64{-1, none}
	for _, c := range []struct {
		spec, measure string
		want          indices
		// note is in the notes, or there are none.
		note string
	}{
		// x has a variance of 2/3, and y of 1.
		{grid, "f", indices{"x": {0.4, 0.4}, "y": {0.6, 0.6}}, ""},
		// Without the value 2, x has a variance of 1/4.
		{grid + "where: x < 2", "f", indices{"x": {0.2, 0.2}, "y": {0.8, 0.8}}, ""},
		{grid + "where: x < 1", "f", indices{"x": {none, none}, "y": {1, 1}}, "x has no index, as all points have x=0"},
		{grid + "where: x <= y", "f", withheld, `where "x <= y" leaves holes`},
		{grid + "metrics: {g: 1 / f}", "g", withheld, "1 of 6 points are left out, as g is null or infinite"},
		{grid + "metrics: {g: f * x / x}", "g", indices{"x": {0.2, 0.2}, "y": {0.8, 0.8}},
			"all points with x=0 are left out"},
		{grid + "metrics: {g: f * y / y}", "g", indices{"y=2 x": {1, 1}, "y=2 y": {none, none}}, "y has no index"},
		{grid + "reps: 2\nmetrics: {g: f * rep / rep}", "g", indices{"x": {0.4, 0.4}, "y": {0.6, 0.6}},
			"at 6 of 6 points"},
		{grid + "reps: 2\nmetrics: {g: rep * y / (rep * y)}", "g", withheld, "a matter of chance"},
		{grid + "metrics: {g: f / 0}", "g", indices{}, "no run has a value of g"},
		{grid + "metrics: {g: f * 0}", "g", indices{}, "no variance to explain"},

		// The cells are 0, 0, 0 and 2, with a variance of 3/4. Each parameter's means are 0 and 1.
		{"params: {mode: [full, flat], y: [0, 2]}", "f", indices{"mode": {1. / 3, 2. / 3}, "y": {1. / 3, 2. / 3}}, ""},
		// Here the null is a value of the user's. The cells are 0, 0, 0 and 2 again.
		{"params: {mode: [full, flat], y: [null, 2]}", "f", indices{"mode": {1. / 3, 2. / 3}, "y": {1. / 3, 2. / 3}},
			""},
		// The ratios are 1, 2, 2 and 3, and the three beside the baseline's make no grid.
		{"params: {x: [1, 2], y: [0, 1]}\nbaseline: {x: 1, y: 0}", "f_ratio", indices{"x": {0.5, 0.5}, "y": {0.5, 0.5}},
			"own points count"},
		{"params: {x: [1, 2], y: [0, 1]}\nbaseline: {x: 1}", "f_ratio", indices{"y": {1, 1}},
			"only x=2 is left beside the baseline"},

		{"sample: {method: lhs, points: 60, " + ranges, "f", indices{"x": given, "y": given}, ""},
		{"sample: {method: lhs, points: 60, " + ranges + "where: x < y", "f", withheld, "leaves holes"},
		{"sample: {method: lhs, points: 60, " + ranges + "metrics: {g: sqrt(x - y)}", "g", withheld, "make holes"},
		{"sample: {method: lhs, points: 4, " + ranges, "f", withheld, "4 points are too few"},
		{"params: {mode: [full, flat]}\nsample: {method: lhs, points: 60, " + ranges, "f",
			indices{"x": given, "y": given, "mode": given}, ""},
		{"sample: {method: lhs, points: 60, params: {x: [0, 1], y: [0, 1], mode: [full, flat]}}", "f",
			indices{"x": given, "y": {none, none}, "mode": given},
			"y has no index, as it does not apply to all points"},
		{"sample: {method: saltelli, points: 16, " + ranges + "where: x < y", "f", withheld,
			"draws are left out by where"},
		{"params: {unused: [0, 1]}\nsample: {method: saltelli, points: 16, " + ranges + "metrics: {g: " +
			"sqrt(f - unused)}", "g",
			indices{
				"unused=0 x": {-1, -1}, "unused=0 y": {-1, -1}, "unused=1 x": {none, none}, "unused=1 y": {none, none},
			},
			"at unused=1, no index is given"},
	} {
		effects, notes := effectsByName(t, c.spec, c.measure)
		if !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") || len(effects) != len(c.want) {
			t.Errorf("%s: %d effects, with the notes %q", c.spec, len(effects), notes)
		}
		for name, want := range c.want {
			e, found := effects[name]
			if !found || !isIndex(e.First, want[0]) || !isIndex(e.Total, want[1]) {
				t.Errorf("%s: %s has %s and %s, want %v", c.spec, name, show(e.First), show(e.Total), want)
			}
		}
	}
}

func isIndex(got *float64, want float64) bool {
	if got == nil || math.IsNaN(want) {
		return got == nil && math.IsNaN(want)
	}
	return want < 0 || math.Abs(*got-want) < 1e-12
}

func show(number *float64) string {
	if number == nil {
		return "null"
	}
	return fmt.Sprint(*number)
}

// checkInterval wants 1.96 standard errors, within what a bootstrap of 200 resamples can tell.
func checkInterval(t *testing.T, name string, got *float64, variance float64) {
	t.Helper()
	if want := 1.96 * math.Sqrt(variance); got == nil || math.Abs(*got/want-1) > 0.15 {
		t.Errorf("%s: the half-width is %s, want %v", name, show(got), want)
	}
}

// The variances here are worked out by the delta method, and owe nothing to the bootstrap.
func TestIntervalsOfEffects(t *testing.T) {
	// On a grid of 2 × 2, the means are ± a ± b ± c, with a = 3, b = 4, and c = 0 for the interaction. The index
	// a² / (a² + b² + c²) has the slopes 2ab² / 25² and -2a²b / 25². A mean has a variance of 1/400, and a and b
	// each have a quarter of that.
	effects, _ := effectsByName(t, "reps: 400\nseeding: independent\nparams: {x: [-3, 3], y: [-4, 4], deviation: 1}",
		"f")
	variance := (96*96 + 72*72) / (625.0 * 625) / 1600
	checkInterval(t, "first, on a grid", effects["x"].FirstCI95, variance)
	checkInterval(t, "total, on a grid", effects["y"].TotalCI95, variance)

	// In the samples, x and y are uniform. Scaled to a variance of 1, their squares have a variance of 0.8.
	// A point moves the index of x by (x² - y² + 2xy) / 4n, so n times its variance is (0.8 + 0.8 + 4) / 16.
	const points = 2000
	effects, _ = effectsByName(t,
		"sample: {method: random, points: 2000, params: {x: [0, 1], y: [0, 1], unused: [0, 1]}}", "f")
	checkInterval(t, "first, from bins", effects["x"].FirstCI95, 0.35/points)
	// For a parameter with no effect, n times the share of a resample is a chi-squared of 15 degrees, as there are
	// 16 bins. Its noncentrality is n times the share of the sample itself.
	const degrees = 15
	noncentrality := *effects["unused"].First*points + degrees
	checkInterval(t, "no effect, from bins", effects["unused"].FirstCI95, (2*degrees+4*noncentrality)/(points*points))

	// A base sample has the draws (a, b) and (c, d). With q = ((a + b)² + (c + d)²) / 4, it moves Saltelli's index by
	// ((c + d)(c - a) - q) / 2n, and Jansen's by ((c - a)² / 2 - q) / 2n. The numerators have variances of 3.1 and 1.7.
	const samples = 512
	effects, _ = effectsByName(t, "sample: {method: saltelli, points: 512, params: {x: [0, 1], y: [0, 1]}}", "f")
	checkInterval(t, "Saltelli's", effects["x"].FirstCI95, 3.1/4/samples)
	checkInterval(t, "Jansen's", effects["x"].TotalCI95, 1.7/4/samples)
}
