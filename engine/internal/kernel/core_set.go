package kernel

import (
	"iter"
	"math/bits"

	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// A coreSet has a bit for each core of a group, by the core's place in the group.
type coreSet [state.MaxCores / 64]uint64

func (s *coreSet) add(place int) { s[place>>6] |= 1 << (place & 63) }

func (s *coreSet) remove(place int) { s[place>>6] &^= 1 << (place & 63) }

// lowest returns the first place in the set, which must not be empty.
func (s *coreSet) lowest() int {
	word := 0
	for s[word] == 0 {
		word++
	}
	return word<<6 + bits.TrailingZeros64(s[word])
}

// upTo yields the places in the set in order, for a group of so many cores.
func (s *coreSet) upTo(cores int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for word := range (cores + 63) >> 6 {
			for rest := s[word]; rest != 0; rest &= rest - 1 {
				if !yield(word<<6 + bits.TrailingZeros64(rest)) {
					return
				}
			}
		}
	}
}
