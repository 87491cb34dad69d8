package execute

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

const (
	// MaxBundle limits the points that one worker takes together.
	MaxBundle = 8
	// If points × shards is at most maxSlices, every shard gets a slice of every point.
	maxSlices = 1 << 18
	// In a larger split each shard gets linePieces separate pieces of the line, so that wrong guesses at their cost
	// even out.
	linePieces = 16
)

// A bundle is neighbouring points that have the same workload. One worker takes the same rep of all of them, and so
// generates the workload only once.
type bundle struct {
	first, points int32
	// Every shard gets a slice of each reps. The spare reps come after the slices, and are laid on the line.
	each, spare int64
	// seconds is the cost of one rep of all the points, and before is where the spare reps start on the line.
	seconds, before float64
}

func (b *bundle) endSeconds() float64 { return b.before + float64(b.seconds*float64(b.spare)) }

// A Split says which runs of a plan each shard owns. A shard's share does not depend on what is done already, so
// the shards need not talk to each other.
//
// Take two bundles with 5 reps each, and 2 shards. The model guesses that a rep of A costs 1 s, and a rep of B 3 s.
// First each shard gets an equal slice of each bundle, which is fair however wrong the guesses are:
//
//	         shard 0   shard 1   spare
//	A reps   0 1       2 3       4
//	B reps   0 1       2 3       4
//
// Then the spare reps are laid end to end on a line, each as long as its cost. The line is cut into equal pieces,
// and a rep goes to the piece in which its middle lies:
//
//	0 s     1 s     2 s             4 s
//	| A 4   |          B 4          |
//	|    shard 0    |    shard 1    |
//
// Every slice becomes a span that each reader of the folder must hold in memory. So a very large split has no
// slices, and all its reps are spare.
type Split struct {
	plan           *plan.Plan
	count, pieces  int
	bundles        []bundle
	lineSeconds    float64
	slicesEveryone bool
	// targets has the number of reps for each point that needs more than its study gives.
	targets map[output.PointID]int64
}

// NewSplit returns the split of a plan among count shards.
func NewSplit(p *plan.Plan, count int) *Split { return Whole(p).Split(count) }

// Split returns the split of the scope's runs among count shards.
func (scope Scope) Split(count int) *Split {
	s := &Split{plan: scope.Plan, count: count, pieces: count}
	s.slicesEveryone = count == 1 || scope.Points()*count <= maxSlices
	most := MaxBundle
	if count > 1 && scope.Runs() < int64(16*MaxBundle*count) {
		most = 1 // with so few runs, bundles would make the shares uneven
	}
	if !s.slicesEveryone && scope.Runs() >= int64(64*linePieces*MaxBundle*count) {
		s.pieces *= linePieces
	}
	// Take the studies by name, so that reordering them in the spec does not move any run to another shard.
	byName := func(a, b *plan.Study) int { return cmp.Compare(a.Name, b.Name) }
	for _, study := range slices.SortedFunc(slices.Values(scope.Studies), byName) {
		for first := study.First; first < study.End; {
			first += s.addBundle(first, min(study.End, first+most), study.Reps)
		}
	}
	return s
}

// addBundle makes a bundle that starts at the point first and stops before end at the latest. It returns the number
// of its points.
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

// A repRange is the reps of a bundle from firstRep up to, but not including, endRep.
type repRange struct {
	*bundle
	firstRep, endRep int64
}

// share returns all runs of a shard: its slices, its pieces of the line, and its extra reps.
func (s *Split) share(shard int) iter.Seq[repRange] {
	return func(yield func(repRange) bool) {
		for i := 0; i < len(s.bundles) && s.slicesEveryone; i++ {
			b := &s.bundles[i]
			if b.each > 0 && !yield(repRange{b, int64(shard) * b.each, int64(shard+1) * b.each}) {
				return
			}
		}
		for piece := shard; piece < s.pieces && s.lineSeconds > 0; piece += s.count {
			start, end := s.cut(piece), s.cut(piece+1)
			after := sort.Search(len(s.bundles), func(i int) bool { return s.bundles[i].before >= start })
			for i := max(0, after-1); i < len(s.bundles) && s.bundles[i].before <= end; i++ {
				b := &s.bundles[i]
				own := repRange{b, s.repAt(b, start), s.repAt(b, end)}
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

// repAt returns the first spare rep of a bundle whose middle lies at or after a place on the line.
func (s *Split) repAt(b *bundle, seconds float64) int64 {
	spare := b.spare
	// Past the bundle's end all its reps lie before the place, and rounding in the division must not change that.
	if seconds <= b.endSeconds() {
		spare = int64(min(max(math.Ceil((seconds-b.before)/b.seconds-0.5), 0), float64(b.spare)))
	}
	return int64(s.count)*b.each + spare
}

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
