package sweep

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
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

// maxBundle bounds the points that one worker takes together.
const maxBundle = 8

// A bundle is neighbouring points with one workload. A rep of all of them goes to
// one worker, which then generates the workload once.
type bundle struct {
	first, points int32
	// seconds is the cost of one rep, and before that of the spare reps dealt earlier.
	seconds, before float64
}

// A split shares out a plan with no regard to what is done, so that shards need
// not talk to each other.
//
// Each shard gets reps/N reps of every bundle, which is even whatever they cost.
// The spare reps are laid end to end by cost, dearest first, and that line is cut
// into N equal pieces.
type split struct {
	plan         *Plan
	count        int64
	bundles      []bundle
	spareSeconds float64
}

func (p *Plan) split(count int) *split {
	s := &split{plan: p, count: int64(count)}
	most := int32(maxBundle)
	if count > 1 && p.Runs() < 16*maxBundle*s.count {
		most = 1 // too few runs to be even in bundles
	}
	for i, point := range p.points {
		last := len(s.bundles) - 1
		if i == 0 || point.study != p.points[i-1].study || point.workload != p.points[i-1].workload || s.bundles[last].points == most {
			s.bundles, last = append(s.bundles, bundle{first: int32(i)}), last+1
		}
		s.bundles[last].points++
		s.bundles[last].seconds += float64(point.seconds)
	}
	var spare []*bundle
	for i := range s.bundles {
		if s.reps(&s.bundles[i])%s.count > 0 {
			spare = append(spare, &s.bundles[i])
		}
	}
	// Not by place in the plan, which a reordered spec would change.
	slices.SortFunc(spare, func(a, b *bundle) int {
		return cmp.Or(cmp.Compare(b.seconds, a.seconds), cmp.Compare(s.name(a), s.name(b)))
	})
	for _, b := range spare {
		b.before = s.spareSeconds
		s.spareSeconds += float64(b.seconds * float64(s.reps(b)%s.count))
	}
	return s
}

func (s *split) reps(b *bundle) int64 { return s.plan.studies[s.plan.points[b.first].study].reps }

func (s *split) name(b *bundle) (least string) {
	for i, point := range s.plan.points[b.first:][:b.points] {
		if id := string(point.id[:]); i == 0 || id < least {
			least = id
		}
	}
	return least
}

// ranges returns the reps of a bundle that a shard has, as two ranges [first, end).
func (s *split) ranges(b *bundle, shard int) [2][2]int64 {
	each, spare, index := s.reps(b)/s.count, s.reps(b)%s.count, int64(shard)
	// cut returns how many of the spare reps have their middle before a shard's piece.
	cut := func(index int64) int64 {
		if index == s.count {
			return spare
		}
		reps := (s.spareSeconds*float64(index)/float64(s.count) - b.before) / b.seconds
		return int64(min(max(math.Ceil(reps-0.5), 0), float64(spare)))
	}
	return [2][2]int64{{index * each, (index + 1) * each}, {s.count*each + cut(index), s.count*each + cut(index+1)}}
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
		for i := range s.bundles {
			b := &s.bundles[i]
			ranges := s.ranges(b, shard)
			if ranges[0][0] == ranges[0][1] && ranges[1][0] == ranges[1][1] {
				continue
			}
			for k := range b.points {
				spans[k] = stored.of(s.plan.points[b.first+k].id)
			}
			for _, r := range ranges {
				for rep := r[0]; rep < r[1]; {
					gap := nextGap(b, spans[:b.points], rep, r[1])
					if rep += gap.reps; gap.size > 0 && !yield(gap) {
						return
					}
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
