package execute

import (
	"iter"
	"math/bits"

	"github.com/rtsweep/rtsweep/output"
)

// WithTargets returns the split with more reps for some points, as a precision asks for.
//
// How many there will be is not known in advance, so they are cut into stripes, eight to
// each doubling, and every shard has an equal slice of every stripe.
func (s *Split) WithTargets(reps map[output.PointID]int64) *Split {
	more := *s
	more.targets = reps
	return &more
}

// extra returns a shard's share of the reps after the studies' own.
func (s *Split) extra(shard int) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		for i := 0; i < len(s.bundles) && len(s.targets) > 0; i++ {
			b := &s.bundles[i]
			end := int64(0)
			for _, entry := range s.plan.Entries[b.first:][:b.points] {
				end = max(end, s.targets[entry.ID])
			}
			// Turned by the bundle, so that short stripes do not all go to one shard.
			slice := int64((shard + i) % s.count)
			count := int64(s.count)
			for start := s.plan.StudyOf(int(b.first)).Reps; start < end; {
				length := int64(1) << max(4, bits.Len64(uint64(start))-4)
				if count == 1 {
					length = end - start
				}
				if !yield(stretch{b, start + length*slice/count, min(end, start+length*(slice+1)/count)}) {
					return
				}
				start += length
			}
		}
	}
}

// repsOf returns the number that a point should have.
func (s *Split) repsOf(index int) int64 {
	if s.targets == nil {
		return s.plan.StudyOf(index).Reps
	}
	return max(s.plan.StudyOf(index).Reps, s.targets[s.plan.Entries[index].ID])
}
