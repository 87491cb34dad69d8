package execute

import (
	"iter"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Block is the unit of work: the same consecutive reps of some points of one bundle.
type Block struct {
	points         [MaxBundle]int32
	size           int
	FirstRep, Reps int64
}

// NewBlock returns a block of one point.
func NewBlock(index int, firstRep, reps int64) Block {
	return Block{[MaxBundle]int32{int32(index)}, 1, firstRep, reps}
}

// Points returns the indexes of the block's points.
func (b *Block) Points() []int32 { return b.points[:b.size] }

// Runs returns the number of the block's runs.
func (b *Block) Runs() int64 { return int64(b.size) * b.Reps }

// Seconds returns the model's guess at the time of all the block's runs.
func (b *Block) Seconds(p *plan.Plan) (seconds float64) {
	for _, index := range b.Points() {
		seconds += float64(p.Entries[index].Seconds)
	}
	return seconds * float64(b.Reps)
}

// CountRuns adds up the runs of some blocks.
func CountRuns(blocks iter.Seq[Block]) (runs int64) {
	for b := range blocks {
		runs += b.Runs()
	}
	return runs
}

// Missing returns the runs of a shard that are not in the inventory.
func (s *Split) Missing(shard int, inventory *stored.Inventory) iter.Seq[Block] {
	return func(yield func(Block) bool) {
		var spans [MaxBundle][]stored.Span
		for own := range s.share(shard) {
			for k := range own.points {
				spans[k] = inventory.Of(s.plan.Entries[own.first+k].ID)
			}
			for rep := own.firstRep; rep < own.endRep; {
				gap := s.nextGap(own.bundle, spans[:own.points], rep, own.endRep)
				if gap.size > 0 && !yield(gap) {
					return
				}
				rep += gap.Reps
			}
		}
	}
}

// nextGap returns a block of the bundle's points that lack a rep. The block goes on for as long as exactly those
// points lack the following reps. It has no point if none lacks the rep.
func (s *Split) nextGap(b *bundle, spans [][]stored.Span, rep, end int64) Block {
	gap := Block{FirstRep: rep}
	for k := range spans {
		reps := s.repsOf(int(b.first) + k)
		if rep >= reps {
			continue
		}
		end = min(end, reps)
		spans[k] = stored.From(spans[k], rep)
		if len(spans[k]) > 0 {
			next := &spans[k][0]
			if next.FirstRep <= rep {
				end = min(end, next.EndRep())
				continue
			}
			end = min(end, next.FirstRep)
		}
		gap.points[gap.size] = b.first + int32(k)
		gap.size++
	}
	gap.Reps = end - rep
	return gap
}

// Touches returns a function that reports whether a part has runs of a shard. A shard checks only those parts in
// full, because a thousand shards must not each hash the whole folder.
func (s *Split) Touches(shard int) func(*output.Part) bool {
	if s.count == 1 {
		return stored.EveryPart
	}
	own := map[output.PointID][]repRange{}
	for reps := range s.share(shard) {
		for _, entry := range s.plan.Entries[reps.first:][:reps.points] {
			own[entry.ID] = append(own[entry.ID], reps)
		}
	}
	isOwn := func(span output.Span) bool {
		overlaps := func(r repRange) bool {
			return max(r.firstRep, span.FirstRep) < min(r.endRep, span.FirstRep+span.Reps)
		}
		return slices.ContainsFunc(own[span.Point], overlaps)
	}
	return func(part *output.Part) bool { return slices.ContainsFunc(slices.Concat(part.Groups...), isOwn) }
}
