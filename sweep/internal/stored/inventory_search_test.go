package stored

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func TestSearchAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		// Some trials crowd the ids together, which spoils every guess.
		ids := make([]output.PointID, 1+random.IntN(60))
		for i := range ids {
			for _, place := range [][]int{{0, 1, 15}, {7}, {15}}[trial%3] {
				ids[i][place] = byte(random.IntN(256))
			}
		}
		var spans []output.Span
		for rep := range int64(random.IntN(300)) {
			spans = append(spans, output.Span{Point: ids[random.IntN(1+random.IntN(len(ids)))], FirstRep: rep, Reps: 1})
		}
		s := &Inventory{Parts: []*output.Part{{Groups: [][]output.Span{spans}}}}
		s.listSpans()
		if len(s.Spans) != len(spans) || !slices.IsSortedFunc(s.Spans, byRun) {
			t.Fatalf("trial %d: the spans are not all there, in order", trial)
		}
		if trial%2 == 0 {
			s = s.Only(func(place int) bool { return place%3 > 0 }) // this one has no buckets
		}
		for _, id := range ids {
			want := slices.DeleteFunc(slices.Clone(s.Spans), func(span Span) bool { return span.Point != id })
			if !slices.Equal(s.Of(id), want) {
				t.Fatalf("trial %d: %v has %v, want %v", trial, id, s.Of(id), want)
			}
		}
	}
}
