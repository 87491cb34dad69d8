package bound

import (
	"context"
	"math"
	"slices"
)

// pooled treats m cores as one core that is m times as fast. For that core, the schedule of Yao, Demers and
// Shenker spends the least energy. pooled finds that energy without building the schedule.
//
// Call the work that this schedule does above a speed s its excess at s. That is just the work that EDF at the
// constant speed s would have to drop at the deadlines:
//
//	speed │  ┌───┐                 Each bend of the hull makes work dearer
//	    s ├──┤▒▒▒├───────          by some amount, for the excess at its speed.
//	      │──┘   └──┐              The energy is the sum of those products.
//	      └─────────┴─── time
//
// Say a unit of work costs 1 mJ up to a speed of 0.5, and 3 mJ above it. A job of work 8 has 10 ms, so its
// excess at 0.5 is 3. The energy is 1 × 8 + (3 - 1) × 3 = 14 mJ.
type pooled struct {
	cores *Cores
	jobs  []job
	// pending holds the jobs of excessMs that are released and not done, with the earliest deadline last.
	pending []job
	// slackMJ is how much lower the bound may get for each stretch of the hull that sumMJ only estimates.
	slackMJ float64
}

func (p *pooled) energyMJ(ctx context.Context, cores *Cores, jobs []job) float64 {
	p.cores, p.jobs = cores, jobs
	p.pending = slices.Grow(p.pending[:0], 1024)
	baseMJ := float64(cores.slope(0) * p.excessMs(0))
	last := len(cores.Hull) - 2
	p.slackMJ = 1e-9 * baseMJ
	if cores.Count > 1 {
		p.slackMJ = 1e-5 * baseMJ // with several cores, the bound is not exact anyway
	}
	if last == 0 {
		return baseMJ
	}
	firstMs := p.excessMs(1)
	return baseMJ + float64(p.bend(1)*firstMs) + p.sumMJ(ctx, 1, last, firstMs, p.excessMs(last))
}

// bend returns how much dearer a unit of work becomes at a vertex.
func (p *pooled) bend(vertex int) float64 { return p.cores.slope(vertex) - p.cores.slope(vertex-1) }

// sumMJ sums the products of bend and excess for the vertices after low, up to high. It is given the excess at
// those two. The excess is convex in the speed. So if it is near its chord in the middle, it is near it all
// along, and the chord can stand in for it.
func (p *pooled) sumMJ(ctx context.Context, low, high int, lowMs, highMs float64) (sum float64) {
	if lowMs == 0 || low == high || ctx.Err() != nil {
		return 0
	}
	if high == low+1 {
		return float64(p.bend(high) * highMs)
	}
	hull, middle := p.cores.Hull, (low+high)/2
	place := func(vertex int) float64 {
		return (hull[vertex].Speed - hull[low].Speed) / (hull[high].Speed - hull[low].Speed)
	}
	chordMs := func(vertex int) float64 { return lowMs + float64((highMs-lowMs)*place(vertex)) }
	middleMs := p.excessMs(middle)
	sagMs := max(0, chordMs(middle)-middleMs) / min(place(middle), 1-place(middle))
	if sagMs*(p.cores.slope(high)-p.cores.slope(low)) > p.slackMJ {
		return p.sumMJ(ctx, low, middle, lowMs, middleMs) + p.sumMJ(ctx, middle, high, middleMs, highMs)
	}
	for vertex := low + 1; vertex <= high; vertex++ {
		sum += float64(p.bend(vertex) * max(0, chordMs(vertex)-sagMs))
	}
	return sum
}

// excessMs runs EDF at the speed of a vertex, and returns the work that it drops at the deadlines.
func (p *pooled) excessMs(vertex int) (droppedMs float64) {
	speed := float64(float64(p.cores.Count) * p.cores.Hull[vertex].Speed)
	pending, nowMs := p.pending[:0], 0.0
	for i := 0; i <= len(p.jobs); i++ {
		untilMs := math.MaxFloat64
		if i < len(p.jobs) {
			untilMs = p.jobs[i].releaseMs
		}
		for len(pending) > 0 && nowMs < untilMs {
			first := &pending[len(pending)-1]
			endMs := min(untilMs, first.dueMs)
			if doneMs := float64((endMs - nowMs) * speed); doneMs < first.workMs {
				first.workMs -= doneMs
				nowMs = endMs
			} else {
				nowMs = min(endMs, nowMs+first.workMs/speed)
				first.workMs = 0
			}
			if first.workMs == 0 || nowMs == first.dueMs {
				droppedMs += first.workMs
				pending = pending[:len(pending)-1]
			}
		}
		if i < len(p.jobs) {
			nowMs, pending = untilMs, insertByDeadline(pending, p.jobs[i])
		}
	}
	p.pending = pending
	return droppedMs
}

func insertByDeadline(pending []job, j job) []job {
	place := len(pending)
	pending = append(pending, j)
	for ; place > 0 && pending[place-1].dueMs < j.dueMs; place-- {
		pending[place] = pending[place-1]
	}
	pending[place] = j
	return pending
}
