package sweep

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
)

// A Shard is one of Count shares of a sweep; Index counts from 0. The zero value
// is the whole sweep.
type Shard struct{ Index, Count int }

const maxShards = 1_000_000

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(index)
	n, countErr := strconv.Atoi(count)
	if indexErr != nil || countErr != nil || n == 0 {
		return Shard{}, place("--shard " + text).errorf("write I/N, such as 0/4")
	}
	return Shard{i, n}, Shard{i, n}.check()
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (s Shard) check() error {
	if s.Count < 1 || s.Count > maxShards || s.Index < 0 || s.Index >= s.Count {
		return place("shard " + s.String()).errorf("I counts from 0 and must be below N, and N is limited to 10^6")
	}
	return nil
}

const (
	// maxBundle bounds the points that one worker takes together.
	maxBundle = 8
	// maxSlices bounds points × shards for a split that gives every shard a slice of
	// every point: each slice is a span that every reader of the folder must hold.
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

// A split shares out a plan with no regard to what is done, so that shards need
// not talk to each other.
//
// Each shard gets reps/N reps of every bundle, which is even whatever they cost.
// The spare reps are laid end to end by cost, and that line is cut into equal
// pieces. In a very large split all reps are spare.
type split struct {
	plan           *Plan
	count, pieces  int
	bundles        []bundle
	lineSeconds    float64
	slicesEveryone bool
}

func (p *Plan) split(count int) *split {
	s := &split{plan: p, count: count, pieces: count, slicesEveryone: count == 1 || len(p.points)*count <= maxSlices}
	most := int32(maxBundle)
	if count > 1 && p.Runs() < int64(16*maxBundle*count) {
		most = 1 // too few runs to be even in bundles
	}
	if !s.slicesEveryone && p.Runs() >= int64(64*linePieces*maxBundle*count) {
		s.pieces *= linePieces
	}
	// By name: only the order of its studies tells a spec from a reordered one.
	for _, study := range slices.SortedFunc(slices.Values(p.studies), func(a, b *study) int { return cmp.Compare(a.name, b.name) }) {
		first, end := p.pointsOf(slices.Index(p.studies, study))
		for i := first; i < end; {
			b := bundle{first: int32(i), spare: study.reps, before: s.lineSeconds}
			for ; i < end && b.points < most && p.points[i].workload == p.points[b.first].workload; i++ {
				b.points, b.seconds = b.points+1, b.seconds+float64(p.points[i].seconds)
			}
			if s.slicesEveryone {
				b.each, b.spare = study.reps/int64(count), study.reps%int64(count)
			}
			s.bundles, s.lineSeconds = append(s.bundles, b), s.lineSeconds+float64(b.seconds*float64(b.spare))
		}
	}
	return s
}

// A stretch is the reps of a bundle from first up to end.
type stretch struct {
	*bundle
	firstRep, endRep int64
}

// share returns all runs of a shard.
func (s *split) share(shard int) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		for i := 0; i < len(s.bundles) && s.slicesEveryone; i++ {
			if b := &s.bundles[i]; b.each > 0 && !yield(stretch{b, int64(shard) * b.each, int64(shard+1) * b.each}) {
				return
			}
		}
		for piece := shard; piece < s.pieces && s.lineSeconds > 0; piece += s.count {
			start, end := s.cut(piece), s.cut(piece+1)
			i := sort.Search(len(s.bundles), func(i int) bool { return s.bundles[i].before >= start })
			for i = max(0, i-1); i < len(s.bundles) && s.bundles[i].before <= end; i++ {
				b := &s.bundles[i]
				if own := (stretch{b, s.repAt(b, start), s.repAt(b, end)}); own.firstRep < own.endRep && !yield(own) {
					return
				}
			}
		}
	}
}

// cut returns where a piece starts on the line.
func (s *split) cut(piece int) float64 {
	if piece == s.pieces {
		return math.Inf(1)
	}
	return s.lineSeconds * float64(piece) / float64(s.pieces)
}

// repAt returns the first spare rep of a bundle whose middle is not before a place on the line.
func (s *split) repAt(b *bundle, seconds float64) int64 {
	spare := b.spare
	// From the bundle's end on, all reps are before it, however the division rounds.
	if seconds <= b.before+float64(b.seconds*float64(b.spare)) {
		spare = int64(min(max(math.Ceil((seconds-b.before)/b.seconds-0.5), 0), float64(b.spare)))
	}
	return int64(s.count)*b.each + spare
}

// touches reports whether a part has runs of a shard. Only those are read in
// full: a thousand shards must not each hash the whole folder.
func (s *split) touches(shard int) func(*output.Part) bool {
	if s.count == 1 {
		return everyPart
	}
	own := map[output.PointID][]stretch{}
	for reps := range s.share(shard) {
		for _, point := range s.plan.points[reps.first:][:reps.points] {
			own[point.id] = append(own[point.id], reps)
		}
	}
	return func(part *output.Part) bool {
		return slices.ContainsFunc(slices.Concat(part.Groups...), func(span output.Span) bool {
			return slices.ContainsFunc(own[span.Point], func(r stretch) bool { return max(r.firstRep, span.FirstRep) < min(r.endRep, span.FirstRep+span.Reps) })
		})
	}
}

// A block is consecutive reps of some points of a bundle.
type block struct {
	points         [maxBundle]int32
	size           int
	firstRep, reps int64
}

func (b *block) runs() int64 { return int64(b.size) * b.reps }

// missing returns the runs of a shard that are not in stock.
func (s *split) missing(shard int, stored *stock) iter.Seq[block] {
	return func(yield func(block) bool) {
		var spans [maxBundle][]storedSpan
		for own := range s.share(shard) {
			for k := range own.points {
				spans[k] = stored.of(s.plan.points[own.first+k].id)
			}
			for rep := own.firstRep; rep < own.endRep; {
				gap := nextGap(own.bundle, spans[:own.points], rep, own.endRep)
				if rep += gap.reps; gap.size > 0 && !yield(gap) {
					return
				}
			}
		}
	}
}

// nextGap returns the points that lack a rep, and for how many reps that stays so.
func nextGap(b *bundle, spans [][]storedSpan, rep, end int64) block {
	gap := block{firstRep: rep}
	for k := range spans {
		if spans[k] = from(spans[k], rep); len(spans[k]) > 0 {
			next := &spans[k][0]
			if next.FirstRep <= rep {
				end = min(end, next.endRep())
				continue
			}
			end = min(end, next.FirstRep)
		}
		gap.points[gap.size] = b.first + int32(k)
		gap.size++
	}
	gap.reps = end - rep
	return gap
}

func countRuns(blocks iter.Seq[block]) (runs int64) {
	for b := range blocks {
		runs += b.runs()
	}
	return runs
}
