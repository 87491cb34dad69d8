package query

import (
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A duel compares the leader of a group with one rival, rep by rep.
type duel struct {
	leader, rival *contender
	differences   stats.Differences
}

// A pairReader adds the paired runs to duels. The two runs of a pair may lie in different parts, so it first copies
// the values of several points into lists by rep. That also fixes the order in which the pairs are summed.
type pairReader struct {
	inventory *stored.Inventory
	reader    *stored.Reader
	// sign is -1 if the higher value is the better one, and otherwise 1.
	sign float64
	// windowReps limits the reps of a point that are in memory at once, and about four such windows are.
	windowReps int64
}

const pairWindowReps = 1 << 18

// readAll takes as many duels at a time as fit in memory, since their runs share row groups.
func (p *pairReader) readAll(ctx context.Context, duels []*duel) error {
	for len(duels) > 0 {
		count := 0
		for held := int64(0); count < len(duels) && held < 4*p.windowReps; count++ {
			d := duels[count]
			held += min(p.endRep(d.rival), p.windowReps)
			if count == 0 || d.leader != duels[count-1].leader {
				held += min(p.endRep(d.leader), p.windowReps)
			}
		}
		if err := p.read(ctx, duels[:count]); err != nil {
			return err
		}
		duels = duels[count:]
	}
	return nil
}

// endRep returns the rep after the last that a contender has. It must have one.
func (p *pairReader) endRep(c *contender) int64 {
	spans := p.inventory.Of(c.point.ID)
	return spans[len(spans)-1].EndRep()
}

func (p *pairReader) read(ctx context.Context, duels []*duel) error {
	places := map[*contender]int{}
	var points []stored.ListedPoint
	end := int64(0)
	for _, d := range duels {
		end = max(end, min(p.endRep(d.leader), p.endRep(d.rival)))
		for _, c := range []*contender{d.leader, d.rival} {
			if _, isListed := places[c]; !isListed {
				places[c] = len(points)
				points = append(points, c.point)
			}
		}
	}
	values := make([][]float64, len(points))
	for first := int64(0); first < end; first += p.windowReps {
		if err := p.load(ctx, points, first, values); err != nil {
			return err
		}
		for _, d := range duels {
			leader, rival := values[places[d.leader]], values[places[d.rival]]
			for rep := range min(len(leader), len(rival)) {
				d.differences.Add(float64(p.sign*leader[rep]), float64(p.sign*rival[rep]))
			}
		}
	}
	return nil
}

// load fills in each point's values for the window of reps that starts at first. A run that is missing gives a null.
func (p *pairReader) load(ctx context.Context, points []stored.ListedPoint, first int64, values [][]float64) error {
	var requests []stored.Request
	for i := range points {
		reps := 0
		for _, span := range p.inventory.Clip(points[i].ID, first, first+p.windowReps) {
			requests = append(requests, stored.Request{Span: span, Tag: i})
			reps = int(span.EndRep() - first)
		}
		values[i] = slices.Grow(values[i][:0], reps)[:reps]
		for rep := range reps {
			values[i][rep] = math.NaN()
		}
	}
	return p.reader.Read(ctx, requests, points, func(w *stored.Request, read [][]float64) {
		copy(values[w.Tag][w.FirstRep-first:], read[0])
	})
}
