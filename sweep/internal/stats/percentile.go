package stats

import (
	"math"
	"math/bits"
	"slices"
	"sort"
)

// A PercentileSearch finds exact percentiles of values that need not fit in memory. The caller passes over the values
// as often as it asks, in any order:
//
//	for !search.Done() {
//		search.Add(values) // once for each piece
//		search.EndPass()
//	}
//
// A few values are simply held and sorted. Of many, a pass counts how many fall into each of some bins. Say that we
// want the 700th smallest of 1,000 values:
//
//	pass   looks at   finds
//	1      all        600 in [0, 1), 300 in [1, 2), 100 in [2, 4); so we want the 100th in [1, 2)
//	2      [1, 2)     90 in [1, 1.25), 20 in [1.25, 1.5), ...; so we want the 10th in [1.25, 1.5)
//	3      those 20   few enough to sort
//
// With the real number of bins, 10^7 values take two or three passes, and no values take more than five.
type PercentileSearch struct {
	percents []float64
	// count is the number of values. It is known once the first pass has ended.
	count    int64
	hasCount bool
	// windows has the ranges that this pass looks at, in rising order. found has the values of the ranks so far.
	windows []window
	found   []ranked
}

// A ranked is the value that has a rank. The least value has the rank 0.
type ranked struct {
	rank  int64
	value float64
}

// A window is a range of keys, with both of its ends, that holds some of the wanted ranks.
type window struct {
	low, high uint64
	// below counts the values under low, and size is at least the number of those inside.
	below, size int64
	ranks       []int64

	// A small window holds its keys. A large one counts them in bins, each of which is 2^shift wide.
	held            []uint64
	bins            []int64
	shift           int
	least, greatest uint64
}

// A window has windowSlots bins, or holds at most that many keys.
const (
	binBits     = 14
	windowSlots = 1 << binBits
)

// keyOf maps floats to whole numbers in the same order.
func keyOf(value float64) uint64 {
	raw := math.Float64bits(value + 0) // +0 makes -0 into 0
	if raw>>63 == 1 {
		return ^raw
	}
	return raw | 1<<63
}

func valueOfKey(key uint64) float64 {
	if key>>63 == 0 {
		return math.Float64frombits(^key)
	}
	return math.Float64frombits(key &^ (1 << 63))
}

// NewPercentileSearch starts a search for some percentiles, each from 0 to 100, of at most so many values.
func NewPercentileSearch(percents []float64, mostValues int64) *PercentileSearch {
	return &PercentileSearch{percents: percents, windows: []window{{high: math.MaxUint64, size: mostValues}}}
}

// PercentileSearchBytes returns about the most memory that such a search needs at once.
func PercentileSearchBytes(percents int, mostValues int64) int64 {
	const fixedBytes = 256
	// A percentile lies between two ranks, and each may have a window of its own.
	return fixedBytes + 8*min(mostValues, 2*int64(percents)*windowSlots)
}

// Done reports whether the search needs no further pass.
func (s *PercentileSearch) Done() bool { return len(s.windows) == 0 }

// Add takes some values of this pass. It skips those that are null or infinite.
func (s *PercentileSearch) Add(values []float64) {
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			continue
		}
		if !s.hasCount {
			s.count++
		}
		key := keyOf(value)
		i := sort.Search(len(s.windows), func(i int) bool { return s.windows[i].high >= key })
		if i < len(s.windows) && s.windows[i].low <= key {
			s.windows[i].add(key)
		}
	}
}

func (w *window) add(key uint64) {
	if w.size <= windowSlots {
		if w.held == nil {
			w.held = make([]uint64, 0, w.size)
		}
		w.held = append(w.held, key)
		return
	}
	if w.bins == nil {
		w.bins = make([]int64, windowSlots)
		w.shift = max(0, bits.Len64(w.high-w.low)-binBits)
		w.least, w.greatest = key, key
	}
	w.bins[(key-w.low)>>w.shift]++
	w.least = min(w.least, key)
	w.greatest = max(w.greatest, key)
}

// EndPass says that all values have been added once more.
func (s *PercentileSearch) EndPass() {
	if !s.hasCount {
		s.hasCount = true
		s.windows[0].ranks = s.wantedRanks()
	}
	var next []window
	for i := range s.windows {
		w := &s.windows[i]
		slices.Sort(w.held)
		for _, rank := range w.ranks {
			if w.bins == nil {
				s.found = append(s.found, ranked{rank, valueOfKey(w.held[rank-w.below])})
				continue
			}
			bin := w.binOf(rank)
			switch last := len(next) - 1; {
			case bin.low == bin.high:
				s.found = append(s.found, ranked{rank, valueOfKey(bin.low)})
			case last >= 0 && next[last].low == bin.low:
				next[last].ranks = append(next[last].ranks, rank)
			default:
				next = append(next, bin)
			}
		}
	}
	s.windows = next
}

// binOf returns the bin that holds a rank, as a window of the next pass.
func (w *window) binOf(rank int64) window {
	bin, below := 0, w.below
	for below+w.bins[bin] <= rank {
		below += w.bins[bin]
		bin++
	}
	low := w.low + uint64(bin)<<w.shift
	high := low + min(1<<w.shift-1, w.greatest-low)
	return window{low: max(low, w.least), high: high, below: below, size: w.bins[bin], ranks: []int64{rank}}
}

// position says where a percentile lies: between two ranks, at a fraction of the way from the lower one.
func (s *PercentileSearch) position(percent float64) (lower, upper int64, fraction float64) {
	place := float64(float64(s.count-1) * (percent / 100))
	lower = int64(place)
	return lower, min(lower+1, s.count-1), place - float64(lower)
}

func (s *PercentileSearch) wantedRanks() (ranks []int64) {
	if s.count == 0 {
		return nil
	}
	for _, percent := range s.percents {
		lower, upper, _ := s.position(percent)
		ranks = append(ranks, lower, upper)
	}
	slices.Sort(ranks)
	return slices.Compact(ranks)
}

// Percentiles returns the result of a search that is done, in the order of its percents. With no values, each is NaN.
func (s *PercentileSearch) Percentiles() []float64 {
	valueAt := func(rank int64) float64 {
		return s.found[slices.IndexFunc(s.found, func(r ranked) bool { return r.rank == rank })].value
	}
	percentiles := slices.Repeat([]float64{math.NaN()}, len(s.percents))
	for i := 0; i < len(s.percents) && s.count > 0; i++ {
		lower, upper, fraction := s.position(s.percents[i])
		percentiles[i] = interpolate(valueAt(lower), valueAt(upper), fraction)
	}
	return percentiles
}

// interpolate starts from the nearer end, as numpy does, and so gives the same bits.
func interpolate(lower, upper, fraction float64) float64 {
	switch gap := upper - lower; {
	case math.IsInf(gap, 0):
		return float64(lower*(1-fraction)) + float64(upper*fraction)
	case fraction < 0.5:
		return lower + float64(gap*fraction)
	default:
		return upper - float64(gap*(1-fraction))
	}
}
