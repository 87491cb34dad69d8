package query_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/internal/query"
)

func TestWeightedMeans(t *testing.T) {
	// At x = 1 every rep passes. At x = 3 only rep 1 does, unless y is 1.
	results := sumResults(t, `
reps: 3
metrics:
  passes: x == 1 or rep == 1 or y == 1
  sparse: "x == 3 and (y == 1 or rep == 0) ? nil : x * rep"
studies:
  grid: {params: {x: [1, 3], y: [0, 1]}}
  other: {params: {x: 3, y: 0}}
`)
	options := sweep.TableOptions{Over: "x", Weight: "x", Measures: []string{"passes", "sparse"}, Only: true}
	s, err := results.TabulateWith(t.Context(), options)
	must(t, err)
	const t2 = 4.3026527 // Student's t for 2 degrees
	// The reps of the first row have the weighted means 1/4, 1 and 1/4. Wilson's interval for 3 of 3 starts at 0.4385.
	checkColumns(t, s.Table, map[string][]float64{
		"passes_mean": {0.5, 1, 1. / 3}, "passes_ci95": {t2 / 4, 0, t2 / 3}, "n": {6, 6, 3},
		"sparse_mean": {(1 + 3*4.5) / 4, 1, 4.5}, "sparse_n": {5, 3, 2},
	})
	if low := s.Table.Cell(1, s.Table.Index("passes_wilson_low")).Number; math.Abs(low-0.4385) > 1e-4 {
		t.Errorf("the share on which all reps agree has an interval from %v", low)
	}
	for _, want := range []string{
		"taken across reps", "in 1 of 2 weighted means of passes, all reps agree",
		"of sparse, some points have no value, and are left out with their weights; the first is at study grid y=1",
		"study other does not vary x",
	} {
		if !strings.Contains(strings.Join(s.Notes, "\n"), want) {
			t.Errorf("want %q in %q", want, s.Notes)
		}
	}

	// With the weight x × rep, the first row has (1 + 2 + 3) / (1 + 2 + 3 + 6).
	s, err = results.TabulateWith(t.Context(), sweep.TableOptions{Over: "x", Weight: "(f - y) * rep"})
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{"passes_mean": {0.5, 1, 1. / 3}})

	for weight, want := range map[string]string{
		"2 - x":  `--weight "2 - x": it is -1 at study grid x=3 y=0 rep 0`,
		"sparse": "it is null at study grid x=3 y=0 rep 0",
		"y":      "its sum over x is 0 at study grid y=0",
		"z":      `unknown column "z"`,
	} {
		_, err := results.TabulateWith(t.Context(), sweep.TableOptions{Over: "x", Weight: weight})
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", weight, err, want)
		}
	}
}

func TestSharedNoiseDoesNotAverageOut(t *testing.T) {
	// All points of a rep have the same noise, so their mean is as uncertain as each of them.
	results := sumResults(t, "reps: 30\nparams: {x: [1, 2, 3, 4], deviation: 1}")
	points, err := results.Tabulate(t.Context(), "")
	must(t, err)
	first := func(name string) float64 { return points.Table.Cell(0, points.Table.Index(name)).Number }
	s, err := results.TabulateWith(t.Context(), sweep.TableOptions{Over: "x", Weight: "x"})
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{"f_mean": {first("f_mean") + 2}, "f_ci95": {first("f_ci95")}})
}

func TestAPointGainsNoWeightByItsReps(t *testing.T) {
	results := sumResults(t, `
reps: 30
precision: {metric: f, ci95: 0.3}
zip: [[x, deviation]]
params: {x: [1, 2], deviation: [0.1, 3]}
`)
	points, err := results.Tabulate(t.Context(), "")
	must(t, err)
	column := func(name string) []float64 { return points.Table.Numbers[points.Table.Index(name)] }
	if runs := column("n"); runs[1] < 5*runs[0] {
		t.Fatalf("the points have %v reps", runs)
	}
	s, err := results.TabulateWith(t.Context(), sweep.TableOptions{Over: "x", Weight: "x"})
	must(t, err)
	checkColumns(t, s.Table, map[string][]float64{"f_mean": {(column("f_mean")[0] + 2*column("f_mean")[1]) / 3}})
}

func TestSavingMemoryChangesNoBit(t *testing.T) {
	results := sumResults(t, "reps: 50\nseeding: independent\nparams: {x: [1, 2, 3], y: [0, 1, 2], deviation: 1}")
	options := sweep.TableOptions{Over: "x", Weight: "abs(f)", Measures: []string{"f_p90"}}
	want, err := results.TabulateWith(t.Context(), options)
	must(t, err)
	options.Only = true
	for _, bytes := range []int64{56, 900, 3000} {
		query.LimitWorkBytes(t, bytes)
		got, err := results.TabulateWith(t.Context(), options)
		must(t, err)
		for _, name := range []string{"y", "f_mean", "f_ci95", "f_p90"} {
			if own := got.Table.Numbers[got.Table.Index(name)]; !slices.Equal(own, want.Table.Numbers[want.Table.Index(name)]) {
				t.Errorf("with %d bytes, %s is %v", bytes, name, own)
			}
		}
		if got.Table.Index("deviation") >= 0 {
			t.Error("the table has a parameter that is the same everywhere")
		}
	}
}
