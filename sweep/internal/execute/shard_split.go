package execute

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

const (
	// MaxBundle bounds the points that one worker takes together.
	MaxBundle = 8
	// maxSlices bounds points × shards for a split that gives every shard a slice of every point.
	maxSlices = 1 << 18
	// linePieces is how many stretches of the grid a shard gets otherwise, so that
	// a wrong guess at the cost of one evens out.
	linePieces = 16
)

// A bundle is neighbouring points with one workload. A rep of all of them goes to
// one worker, which then generates the workload once.
type bundle struct {
	first, points int32
	// each reps go to every shard, and the spare ones after them are on the line.
	each, spare int64
	// seconds is the cost of one rep, and before is where the spare ones start on the line.
	seconds, before float64
}

func (b *bundle) endSeconds() float64 { return b.before + float64(b.seconds*float64(b.spare)) }

// A Split shares out a plan.
type Split struct {
	plan           *plan.Plan
	count, pieces  int
	bundles        []bundle
	lineSeconds    float64
	slicesEveryone bool
	// targets has the points that need more reps than their study's.
	targets map[output.PointID]int64
}

// NewSplit returns the split of a plan among count shards.
func NewSplit(p *plan.Plan, count int) *Split {
	s := &Split{plan: p, count: count, pieces: count, slicesEveryone: count == 1 || len(p.Entries)*count <= maxSlices}
	most := MaxBundle
	if count > 1 && p.Runs() < int64(16*MaxBundle*count) {
		most = 1 // too few runs to be even in bundles
	}
	if !s.slicesEveryone && p.Runs() >= int64(64*linePieces*MaxBundle*count) {
		s.pieces *= linePieces
	}
	// By name: only the order of its studies tells a spec from a reordered one.
	byName := func(a, b *plan.Study) int { return cmp.Compare(a.Name, b.Name) }
	for _, study := range slices.SortedFunc(slices.Values(p.Studies), byName) {
		for first := study.First; first < study.End; {
			first += s.addBundle(first, min(study.End, first+most), study.Reps)
		}
	}
	return s
}

// addBundle takes points from first on, but not from end on, and returns how many.
func (s *Split) addBundle(first, end int, reps int64) int {
	entries := s.plan.Entries
	b := bundle{first: int32(first), spare: reps, before: s.lineSeconds}
	for i := first; i < end && entries[i].Workload == entries[first].Workload; i++ {
		b.points++
		b.seconds += float64(entries[i].Seconds)
	}
	if s.slicesEveryone {
		b.each = reps / int64(s.count)
		b.spare = reps % int64(s.count)
	}
	s.bundles = append(s.bundles, b)
	s.lineSeconds = b.endSeconds()
	return int(b.points)
}

// A stretch is the reps of a bundle from firstRep up to endRep.
type stretch struct {
	*bundle
	firstRep, endRep int64
}

// share returns all runs of a shard: its slices, its pieces of the line, and its extra reps.
func (s *Split) share(shard int) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		for i := 0; i < len(s.bundles) && s.slicesEveryone; i++ {
			b := &s.bundles[i]
			if b.each > 0 && !yield(stretch{b, int64(shard) * b.each, int64(shard+1) * b.each}) {
				return
			}
		}
		for piece := shard; piece < s.pieces && s.lineSeconds > 0; piece += s.count {
			start, end := s.cut(piece), s.cut(piece+1)
			after := sort.Search(len(s.bundles), func(i int) bool { return s.bundles[i].before >= start })
			for i := max(0, after-1); i < len(s.bundles) && s.bundles[i].before <= end; i++ {
				b := &s.bundles[i]
				own := stretch{b, s.repAt(b, start), s.repAt(b, end)}
				if own.firstRep < own.endRep && !yield(own) {
					return
				}
			}
		}
		s.extra(shard)(yield)
	}
}

// cut returns where a piece starts on the line.
func (s *Split) cut(piece int) float64 {
	if piece == s.pieces {
		return math.Inf(1)
	}
	return s.lineSeconds * float64(piece) / float64(s.pieces)
}

// repAt returns the first spare rep of a bundle whose middle is not before a place on the line.
func (s *Split) repAt(b *bundle, seconds float64) int64 {
	spare := b.spare
	// From the bundle's end on, all reps are before it, however the division rounds.
	if seconds <= b.endSeconds() {
		spare = int64(min(max(math.Ceil((seconds-b.before)/b.seconds-0.5), 0), float64(b.spare)))
	}
	return int64(s.count)*b.each + spare
}
