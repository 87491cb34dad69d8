package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestAgendaGivesTheFirstAtAnyDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var a agenda
	for count := 1; count < 40; count++ {
		times := make([]taskset.Time, count)
		gap := func() taskset.Time { return taskset.Time(r.Int64N(4)) << []int{0, 30, 47, 52}[r.IntN(4)] }
		for i := range times {
			times[i] = gap()
		}
		copy(a.reset(count), times)
		a.rebuild()
		for range 200 {
			if first := slices.Min(times); a.firstAt != first || a.firstLeaf != slices.Index(times, first) {
				t.Fatalf("of %v, the first is said to be %d at %d", times, a.firstLeaf, a.firstAt)
			}
			times[a.firstLeaf] += gap()
			a.postpone(times[a.firstLeaf])
		}
	}
}
