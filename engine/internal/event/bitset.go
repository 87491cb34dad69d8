package event

import (
	"math/bits"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A bitSet has a bit for each place in a list.
type bitSet []uint64

func (b bitSet) add(place int) { b[place>>6] |= 1 << (place & 63) }

func (b bitSet) remove(place int) { b[place>>6] &^= 1 << (place & 63) }

// firstFrom returns the first marked place from the given one on. There must be one.
func (b bitSet) firstFrom(place int) int {
	word := b[place>>6] >> (place & 63)
	for word == 0 {
		place = place | 63 + 1
		word = b[place>>6]
	}
	return place + bits.TrailingZeros64(word)
}

// An indexSet gives back task indexes in rising order. A sort would do too, but the CPU mispredicts its
// branches.
type indexSet struct {
	// first holds the indexes below 64, which in most task sets are all of them. words holds the others.
	first uint64
	words [taskset.MaxTasks/64 + 1]uint64
	// filled marks the words that are not 0.
	filled [taskset.MaxTasks/(64*64) + 1]uint64
}

func (s *indexSet) add(index int) {
	if index < 64 {
		s.first |= 1 << (index & 63)
		return
	}
	bitSet(s.words[:]).add(index)
	bitSet(s.filled[:]).add(index >> 6)
}

// takeLeast removes the least index and returns it. The set must not be empty.
func (s *indexSet) takeLeast() int {
	if word := s.first; word != 0 {
		s.first = word & (word - 1)
		return bits.TrailingZeros64(word)
	}
	return s.takeLater()
}

func (s *indexSet) takeLater() int {
	w := bitSet(s.filled[:]).firstFrom(0)
	word := s.words[w]
	s.words[w] = word & (word - 1)
	s.filled[w>>6] ^= uint64(state.One(s.words[w] == 0)) << (w & 63)
	return w<<6 + bits.TrailingZeros64(word)
}
