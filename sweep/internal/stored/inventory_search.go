package stored

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
)

// The id of a point is a hash, so ids are spread evenly: one that starts with 0x40 lies about a quarter of the way
// through a sorted list. Sorting and searching both make use of that. A grid with one rep has a span for each run,
// and would otherwise spend more time here than in a quick model.

func highOf(id *output.PointID) uint64 { return binary.BigEndian.Uint64(id[:]) }

func compareIDs(a, b *output.PointID) int {
	if highA, highB := highOf(a), highOf(b); highA != highB {
		return cmp.Compare(highA, highB)
	}
	return cmp.Compare(binary.BigEndian.Uint64(a[8:]), binary.BigEndian.Uint64(b[8:]))
}

// byRun orders spans by their point, and then by their first rep.
func byRun(a, b Span) int {
	return cmp.Or(compareIDs(&a.Point, &b.Point), cmp.Compare(a.FirstRep, b.FirstRep))
}

// share returns how many of count evenly spread ids start with less than high.
func share(high uint64, count int) int {
	whole, _ := bits.Mul64(high, uint64(count))
	return int(whole)
}

// listSpans fills Spans from the parts. It deals the spans into buckets by their ids, and sorts each bucket.
func (s *Inventory) listSpans() {
	const spansInBucket = 2
	count := 0
	s.eachSpan(func(Span) { count++ })
	next := make([]int, count/spansInBucket+1)
	s.eachSpan(func(span Span) { next[share(highOf(&span.Point), len(next))]++ })
	start := 0
	for bucket, size := range next {
		next[bucket] = start
		start += size
	}
	s.Spans = slices.Grow(s.Spans[:0], count)[:count]
	s.eachSpan(func(span Span) {
		place := &next[share(highOf(&span.Point), len(next))]
		s.Spans[*place] = span
		*place++
	})
	byRunAndPart := func(a, b Span) int { return cmp.Or(byRun(a, b), cmp.Compare(a.Part, b.Part)) }
	start = 0
	for _, end := range next {
		slices.SortFunc(s.Spans[start:end], byRunAndPart)
		start = end
	}
	s.bucketEnds = next
}

func (s *Inventory) eachSpan(visit func(Span)) {
	for i, part := range s.Parts {
		for group, spans := range part.Groups {
			row := int32(0)
			for _, span := range spans {
				visit(Span{span, int32(i), int32(group), row})
				row += int32(span.Reps)
			}
		}
	}
}

// Range returns where the spans of a point lie in Spans.
func (s *Inventory) Range(id output.PointID) (first, end int) {
	count := len(s.Spans)
	guess := share(highOf(&id), count)
	if s.bucketEnds != nil {
		guess = min(count, s.bucketEnds[share(highOf(&id), len(s.bucketEnds))])
	}
	first = searchNear(guess, count, func(i int) bool { return compareIDs(&s.Spans[i].Point, &id) >= 0 })
	end = searchNear(first, count, func(i int) bool { return compareIDs(&s.Spans[i].Point, &id) > 0 })
	return first, end
}

// searchNear is [sort.Search] for an answer that is likely to be near a guess. It widens a range around the guess
// until that holds the answer.
func searchNear(guess, count int, isPast func(int) bool) int {
	low, high := guess, guess
	for step := 1; low > 0 && isPast(low-1); step *= 2 {
		low, high = max(0, low-step), low-1
	}
	for step := 1; high < count && !isPast(high); step *= 2 {
		low, high = high+1, min(count, high+step)
	}
	return low + sort.Search(high-low, func(i int) bool { return isPast(low + i) })
}
