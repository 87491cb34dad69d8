package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestReleaseQueueGivesTheFirstAtAnyDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var q releaseQueue
	for count := 1; count < 40; count++ {
		times := make([]taskset.Time, count)
		gap := func() taskset.Time { return taskset.Time(r.Int64N(4)) << []int{0, 30, 47, 52}[r.IntN(4)] }
		for i := range times {
			times[i] = gap()
		}
		copy(q.reset(count), times)
		q.rebuild()
		for range 200 {
			if first := slices.Min(times); q.firstAt != first || q.firstLeaf != slices.Index(times, first) {
				t.Fatalf("of %v, the first is said to be %d at %d", times, q.firstLeaf, q.firstAt)
			}
			times[q.firstLeaf] += gap()
			q.postpone(times[q.firstLeaf])
		}
	}
}
