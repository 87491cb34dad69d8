package execute

import (
	"iter"
	"math/bits"

	"github.com/rtsweep/rtsweep/output"
)

// WithTargets returns a copy of the split in which some points have more reps, as a precision asks for.
//
// Nobody knows in advance how many reps there will be, yet each must always belong to the same shard. So the extra
// reps are cut into stripes, and every shard has an equal slice of every stripe. A stripe has at least 16 reps, and
// there are eight stripes to each doubling of the reps.
func (s *Split) WithTargets(reps map[output.PointID]int64) *Split {
	more := *s
	more.targets = reps
	return &more
}

// extra returns a shard's share of the reps beyond those that the studies give.
func (s *Split) extra(shard int) iter.Seq[repRange] {
	return func(yield func(repRange) bool) {
		for i := 0; i < len(s.bundles) && len(s.targets) > 0; i++ {
			b := &s.bundles[i]
			end := int64(0)
			for _, entry := range s.plan.Entries[b.first:][:b.points] {
				end = max(end, s.targets[entry.ID])
			}
			// The slices rotate from bundle to bundle, so that short stripes do not all go to one shard.
			slice := int64((shard + i) % s.count)
			count := int64(s.count)
			for start := s.plan.StudyOf(int(b.first)).Reps; start < end; {
				length := int64(1) << max(4, bits.Len64(uint64(start))-4)
				if count == 1 {
					length = end - start
				}
				if !yield(repRange{b, start + length*slice/count, min(end, start+length*(slice+1)/count)}) {
					return
				}
				start += length
			}
		}
	}
}

// repsOf returns the number of reps that a point should have.
func (s *Split) repsOf(index int) int64 {
	if s.targets == nil {
		return s.plan.StudyOf(index).Reps
	}
	return max(s.plan.StudyOf(index).Reps, s.targets[s.plan.Entries[index].ID])
}
