package output

import (
	"math"
	"testing"
)

func TestARunRangeDoesNotDependOnTheOrderOfTheRuns(t *testing.T) {
	values := []float64{math.NaN(), 3, 1, 7, math.NaN(), 7, 1, 4}
	want := RunRange{Lowest: RunValue{2, 1}, Greatest: RunValue{3, 7}}
	for cut := range values {
		forward, backward := EmptyRunRange(), EmptyRunRange()
		forward.Add(values[:cut], 0)
		forward.Add(values[cut:], int64(cut))
		backward.Add(values[cut:], int64(cut))
		backward.Add(values[:cut], 0)
		if forward != want || backward != want || forward.IsEmpty() {
			t.Errorf("cut at %d: %v and %v", cut, forward, backward)
		}
	}
	nulls := EmptyRunRange()
	if nulls.Add(values[:1], 5); !nulls.IsEmpty() {
		t.Errorf("a null gives %v", nulls)
	}
}
