package bound

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/rng"
)

// priced finds a bound by Lagrangian relaxation. It pays the cores a price for each unit of each job's work,
// and calls their pay less their energy their profit.
//
// The pay for all the jobs is the same in every schedule. At no moment can the cores make more than the best
// profit from the jobs that are open then. So, whatever the prices, the pay less the best profit is a bound on
// the energy. Say a job of work 8 has 10 ms, at a price of 3, and a core draws 0.5 W at speed 0.5 and 2 W at
// speed 1. The pay is 24 and the best profit is 1 W, so the bound is 24 - 10 = 14 mJ.
//
// Each round raises the prices of the jobs that the most profitable choices leave undone. The best bound of all
// rounds is kept.
type priced struct {
	cores *Cores
	jobs  []job
	// These are by job. doneMs is the work that the most profitable choices do on it. pushes is a running mean
	// of the share that they leave undone, which moves its price.
	prices, doneMs, pushes []float64
	// byDue lists the jobs by deadline. open lists those between release and deadline, the dearest first.
	byDue []int32
	open  []offer

	// profitW is a table of one core's best profit, at prices from leastPrice on, in steps of 1 / perPrice.
	profitW              [priceSteps + 2]float64
	leastPrice, perPrice float64
}

type offer struct {
	price float64
	job   int32
}

const (
	priceSteps = 1024
	// A window gets usualRounds, unless its effort, which is rounds × jobs × cores, would be outside these
	// bounds.
	usualRounds, maxRounds = 150, 1000
	leastEffort, maxEffort = 1e5, 1e8
	// A price moves by about the share firstMove in the first round, and by lastMove in the last.
	firstMove, lastMove = 0.03, 0.004
)

func (p *priced) energyMJ(ctx context.Context, cores *Cores, jobs []job) (bestMJ float64) {
	p.cores, p.jobs = cores, jobs
	if len(jobs) == 0 {
		return 0
	}
	p.tabulate()
	p.setFirstPrices()
	roundEffort := float64(len(jobs) * cores.Count)
	rounds := int(max(2, min(max(usualRounds, leastEffort/roundEffort), maxEffort/roundEffort, maxRounds)))
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		bestMJ = max(bestMJ, p.boundMJ())
		move := firstMove * rng.Pow(lastMove/firstMove, float64(round)/float64(rounds-1))
		for i := range jobs {
			undone := max(-2, 1-p.doneMs[i]/jobs[i].workMs)
			p.pushes[i] = float64(0.5*p.pushes[i]) + float64(0.5*undone)
			p.prices[i] = max(p.leastPrice, p.prices[i]*(1+float64(move*p.pushes[i])))
		}
	}
	return bestMJ
}

// tabulate fills profitW with the most that price × speed − power can be. That is convex in the price, so the
// chord between two steps never gives too little profit, and the bound stays a bound.
func (p *priced) tabulate() {
	hull, vertex := p.cores.Hull, 0
	p.leastPrice = p.cores.slope(0)
	p.perPrice = priceSteps / max(1e-9, p.cores.slope(len(hull)-2)-p.leastPrice)
	for step := range p.profitW {
		price := p.leastPrice + float64(step)/p.perPrice
		for vertex < len(hull)-1 && p.cores.slope(vertex) <= price {
			vertex++
		}
		p.profitW[step] = float64(price*hull[vertex].Speed) - hull[vertex].Watts
	}
}

// bestAt returns a core's best profit at a price of at least leastPrice, and the speed at which it makes that.
func (p *priced) bestAt(price float64) (profitW, speed float64) {
	place := float64((price - p.leastPrice) * p.perPrice)
	if place >= priceSteps {
		top := p.cores.Hull[len(p.cores.Hull)-1]
		return float64(price*top.Speed) - top.Watts, top.Speed
	}
	step := int(place)
	riseW := p.profitW[step+1] - p.profitW[step]
	return p.profitW[step] + float64(riseW*(place-float64(step))), float64(riseW * p.perPrice)
}

// setFirstPrices starts each job at the hull's slope at the least mean speed that the job needs. If all jobs
// together need a higher speed, it takes the slope there.
func (p *priced) setFirstPrices() {
	count, room := len(p.jobs), cap(p.jobs)
	for _, list := range [...]*[]float64{&p.prices, &p.doneMs, &p.pushes} {
		*list = slices.Grow((*list)[:0], room)[:count]
		clear(*list)
	}
	p.byDue, p.open = slices.Grow(p.byDue[:0], room), slices.Grow(p.open[:0], 1024)
	workMs := 0.0
	for i, j := range p.jobs {
		p.byDue = append(p.byDue, int32(i))
		workMs += j.workMs
	}
	slices.SortFunc(p.byDue, func(a, b int32) int {
		return cmp.Or(cmp.Compare(p.jobs[a].dueMs, p.jobs[b].dueMs), int(a-b))
	})
	hull := p.cores.Hull
	meanSpeed := workMs / p.jobs[p.byDue[count-1]].dueMs / float64(p.cores.Count)
	for i, j := range p.jobs {
		speed := max(meanSpeed, j.workMs/(j.dueMs-j.releaseMs))
		above := sort.Search(len(hull), func(v int) bool { return hull[v].Speed >= speed })
		p.prices[i] = p.cores.slope(max(0, min(above, len(hull)-1)-1))
	}
}

// boundMJ returns the pay less the best profit, at the present prices. It goes through the releases and
// deadlines in order.
func (p *priced) boundMJ() (sum float64) {
	clear(p.doneMs)
	p.open = p.open[:0]
	released, nowMs := 0, 0.0
	for _, due := range p.byDue {
		for ; released < len(p.jobs) && p.jobs[released].releaseMs < p.jobs[due].dueMs; released++ {
			sum -= p.profitMJ(p.jobs[released].releaseMs - nowMs)
			nowMs = p.jobs[released].releaseMs
			p.open = slices.Insert(p.open, p.placeOf(int32(released)), offer{p.prices[released], int32(released)})
		}
		sum += float64(p.prices[due]*p.jobs[due].workMs) - p.profitMJ(p.jobs[due].dueMs-nowMs)
		nowMs = p.jobs[due].dueMs
		place := p.placeOf(due)
		p.open = slices.Delete(p.open, place, place+1)
	}
	return sum
}

// placeOf returns the place in open where a job is, or belongs.
func (p *priced) placeOf(job int32) int {
	price := p.prices[job]
	return sort.Search(len(p.open), func(i int) bool {
		return p.open[i].price < price || p.open[i].price == price && p.open[i].job >= job
	})
}

// profitMJ returns the best profit from the open jobs in some time, and adds the work that makes it to doneMs.
func (p *priced) profitMJ(ms float64) float64 {
	offers, sumW := p.open[:min(len(p.open), p.cores.Count)], 0.0
	if ms == 0 {
		return 0
	}
	if !p.cores.ShareASpeed {
		for _, o := range offers {
			profitW, speed := p.bestAt(o.price)
			sumW += profitW
			p.doneMs[o.job] += float64(speed * ms)
		}
		return float64(sumW * ms)
	}
	// At a shared speed, k jobs earn as much as k jobs at their mean price. Try each k, with the dearest jobs.
	var running int
	var sumOfPrices, shared float64
	for k, o := range offers {
		sumOfPrices += o.price
		profitW, speed := p.bestAt(max(p.leastPrice, sumOfPrices/float64(k+1)))
		if allW := float64(float64(k+1) * profitW); allW > sumW {
			sumW = allW
			running, shared = k+1, speed
		}
	}
	for _, o := range offers[:running] {
		p.doneMs[o.job] += float64(shared * ms)
	}
	return float64(sumW * ms)
}
