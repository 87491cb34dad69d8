package stats

import (
	"math"
	"math/bits"
	"sort"
)

// StepResolution sets the accuracy of a [StepSearch]. A step stands for at most one in so many values, rounded up,
// unless they are all equal.
const StepResolution = 1000

// StepSearchBytes is about the most memory that a [StepSearch] needs at once.
const StepSearchBytes = 24 * (windowSlots + 4*StepResolution)

// A StepSearch finds the steps of the empirical distribution of values that need not fit in memory. It is driven as a
// [PercentileSearch] is, and its result does not depend on the order of the values.
//
// Each pass divides the bins that hold too many values, and joins neighbours that hold few. Say that a step may stand
// for 3 values:
//
//	before   [1 2 3 5 8 8 8 8 9]
//	pass 1   [1 2 3 5] [8 8 8 8 9]
//	pass 2   [1 2 3] [5] [8 8 8 8] [9]
//
// Each bin is then a step at its greatest value: 3 values are at most 3, 4 at most 5, 8 at most 8, and 9 at most 9. So
// every step is exact, and only some steps between them are left out. The least value always gets a step of its own.
type StepSearch struct {
	// bins are in rising order. crowded has those that this pass divides.
	bins    []stepBin
	crowded []crowdedBin
	// lowest counts the values that equal the least one.
	lowest stepBin
	// count is the number of values. It is known once the first pass has ended.
	count    int64
	hasCount bool
}

// A stepBin counts the values whose keys are from least to greatest.
type stepBin struct {
	least, greatest uint64
	count           int64
}

func (b *stepBin) add(key uint64) {
	if b.count == 0 {
		b.least, b.greatest = key, key
	}
	b.least = min(b.least, key)
	b.greatest = max(b.greatest, key)
	b.count++
}

// A crowdedBin is the bin at an index, with the parts that it is being divided into. Each is 2^shift keys wide.
type crowdedBin struct {
	stepBin
	index int
	parts []stepBin
	shift int
}

// NewStepSearch starts a search.
func NewStepSearch() *StepSearch {
	s := &StepSearch{bins: []stepBin{{greatest: math.MaxUint64}}}
	s.divide([]int{0})
	return s
}

// divide shares the room for parts among the bins at some indexes.
func (s *StepSearch) divide(indexes []int) {
	s.crowded = nil
	for _, index := range indexes {
		bin := s.bins[index]
		partBits := bits.Len(uint(windowSlots/len(indexes))) - 1
		shift := max(0, bits.Len64(bin.greatest-bin.least)-partBits)
		s.crowded = append(s.crowded, crowdedBin{bin, index, make([]stepBin, 1<<partBits), shift})
	}
}

// Done reports whether the search needs no further pass.
func (s *StepSearch) Done() bool { return len(s.crowded) == 0 }

// Add takes some values of this pass. It skips those that are null or infinite.
func (s *StepSearch) Add(values []float64) {
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			continue
		}
		key := keyOf(value)
		if !s.hasCount {
			s.countIn(key)
		}
		i := sort.Search(len(s.crowded), func(i int) bool { return s.crowded[i].greatest >= key })
		if i < len(s.crowded) && s.crowded[i].least <= key {
			bin := &s.crowded[i]
			bin.parts[(key-bin.least)>>bin.shift].add(key)
		}
	}
}

func (s *StepSearch) countIn(key uint64) {
	if s.count == 0 || key < s.lowest.least {
		s.lowest = stepBin{least: key, greatest: key}
	}
	if key == s.lowest.least {
		s.lowest.count++
	}
	s.count++
}

// EndPass says that all values have been added once more.
func (s *StepSearch) EndPass() {
	s.hasCount = true
	mostInStep := (s.count + StepResolution - 1) / StepResolution
	var bins []stepBin
	for index, bin := range s.bins {
		parts := []stepBin{bin}
		if len(s.crowded) > 0 && s.crowded[0].index == index {
			parts, s.crowded = s.crowded[0].parts, s.crowded[1:]
		}
		for _, part := range parts {
			switch last := len(bins) - 1; {
			case part.count == 0:
			case last >= 0 && bins[last].count+part.count <= mostInStep:
				bins[last].greatest = part.greatest
				bins[last].count += part.count
			default:
				bins = append(bins, part)
			}
		}
	}
	s.bins = bins
	var crowded []int
	for index, bin := range bins {
		if bin.count > mostInStep && bin.least < bin.greatest {
			crowded = append(crowded, index)
		}
	}
	s.divide(crowded)
}

// Steps returns the result of a search that is done: some of the values in rising order, and for each the number of
// values that are at most that.
func (s *StepSearch) Steps() (values []float64, atMost []int64) {
	if len(s.bins) > 0 && s.lowest.least < s.bins[0].greatest {
		values = append(values, valueOfKey(s.lowest.least))
		atMost = append(atMost, s.lowest.count)
	}
	soFar := int64(0)
	for _, bin := range s.bins {
		soFar += bin.count
		values = append(values, valueOfKey(bin.greatest))
		atMost = append(atMost, soFar)
	}
	return values, atMost
}
