package bound

import (
	"context"
	"math"
	"slices"
)

// pooled takes all cores for one that is so many times as fast, and finds the energy of the
// schedule of Yao, Demers and Shenker, without building it.
//
// Call the work that this schedule does above a speed s its excess. It is what EDF at the
// constant speed s would have to drop at the deadlines:
//
//	speed │  ┌───┐                 Each bend of the hull makes work dearer
//	    s ├──┤▒▒▒├───────          by some amount, for the excess at its speed.
//	      │──┘   └──┐              The energy is the sum of those products.
//	      └─────────┴─── time
type pooled struct {
	cores *Cores
	jobs  []job
	// pending is by falling deadline.
	pending []job
	// slackMJ is what one stretch of the hull may lose by not being looked at closely.
	slackMJ float64
}

func (p *pooled) energyMJ(ctx context.Context, cores *Cores, jobs []job) float64 {
	p.cores, p.jobs = cores, jobs
	p.pending = slices.Grow(p.pending[:0], 1024)
	baseMJ, last := float64(cores.slope(0)*p.excessMs(0)), len(cores.Hull)-2
	p.slackMJ = 1e-9 * baseMJ
	if cores.Count > 1 {
		p.slackMJ = 1e-5 * baseMJ // it is not exact anyway
	}
	if last == 0 {
		return baseMJ
	}
	firstMs := p.excessMs(1)
	return baseMJ + float64(p.bend(1)*firstMs) + p.sumMJ(ctx, 1, last, firstMs, p.excessMs(last))
}

func (p *pooled) bend(vertex int) float64 { return p.cores.slope(vertex) - p.cores.slope(vertex-1) }

// sumMJ is for the vertices after low, up to high. The excess is convex in the speed, so if
// it is near its chord in the middle, it is near it all along.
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

// excessMs runs EDF at the speed of a vertex.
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
