package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"
)

func stepsOf(values []float64) (steps []float64, atMost []int64) {
	search := NewStepSearch()
	for !search.Done() {
		for piece := range slices.Chunk(values, 777) {
			search.Add(piece)
		}
		search.EndPass()
	}
	return search.Steps()
}

func TestFewValuesHaveAllTheirSteps(t *testing.T) {
	next := math.Nextafter(2, 3)
	steps, atMost := stepsOf([]float64{2, math.NaN(), -1, next, 0, math.Copysign(0, -1), math.Inf(1), 2, 1e300})
	if !slices.Equal(steps, []float64{-1, 0, 2, next, 1e300}) || !slices.Equal(atMost, []int64{1, 3, 5, 6, 7}) {
		t.Errorf("got %v and %v", steps, atMost)
	}
	if steps, _ := stepsOf([]float64{math.NaN()}); steps != nil {
		t.Errorf("no value has the steps %v", steps)
	}
}

func TestStepsOfManyValuesAreExactAndClose(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float64{
		"normal":     random.NormFloat64,
		"heavy tail": func() float64 { return math.Exp(40 * random.NormFloat64()) },
		"counts":     func() float64 { return math.Floor(3 * random.ExpFloat64()) },
		"narrow":     func() float64 { return float64(random.IntN(2)) * (5 + 1e-12*random.Float64()) },
		"constant":   func() float64 { return 7 },
	} {
		for _, count := range []int{1, StepResolution, StepResolution + 1, 20_011} {
			values := make([]float64, count)
			for i := range values {
				values[i] = draw()
			}
			steps, atMost := stepsOf(values)
			slices.Sort(values)
			if again, _ := stepsOf(values); !slices.Equal(again, steps) {
				t.Errorf("%d %s: the steps depend on the order", count, name)
			}
			if steps[0] != values[0] || steps[len(steps)-1] != values[count-1] || len(steps) > 2*StepResolution+1 {
				t.Errorf("%d %s: %d steps from %v to %v", count, name, len(steps), steps[0], steps[len(steps)-1])
			}
			before := 0
			for i, step := range steps {
				below, isValue := slices.BinarySearch(values, step)
				want := sort.Search(count, func(k int) bool { return values[k] > step })
				if !isValue || atMost[i] != int64(want) || want <= before || (below-before)*StepResolution >= count {
					t.Fatalf("%d %s: at %v, got %d, want %d, after %d", count, name, step, atMost[i], want, before)
				}
				before = want
			}
		}
	}
}
