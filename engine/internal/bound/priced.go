package bound

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/rtsweep/rtsweep/rng"
)

// priced pays the cores a price for each unit of each job's work. Whatever the prices, a
// schedule's energy is its pay less its profit, and at no moment can it make more than the
// best profit from the jobs that are open then. So pay less best profit is a bound. Prices
// rise for the jobs that this leaves undone, and the best bound of all rounds is kept.
type priced struct {
	cores *Cores
	jobs  []job
	// These are by job. doneMs is the work that the most profitable choices do.
	prices, doneMs, pushes []float64
	// byDue lists the jobs, and open those between release and deadline, by falling price.
	byDue []int32
	open  []offer

	// profitW has one core's best, at prices from leastPrice on in steps of 1 / perPrice.
	profitW              [priceSteps + 2]float64
	leastPrice, perPrice float64
}

type offer struct {
	price float64
	job   int32
}

const (
	priceSteps = 1024
	// A window has usualRounds, unless rounds × jobs × cores would be outside the bounds on the effort.
	usualRounds, maxRounds = 150, 1000
	leastEffort, maxEffort = 1e5, 1e8
	// A price moves by this share in the first round, and by that in the last.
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

// tabulate finds the most of price × speed − power. That is convex in the price, so between two steps its chord is never too little.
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

// bestAt returns a core's best profit at a price that is at least the least, and its speed for that.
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

// setFirstPrices takes the slope at each job's own least mean speed, or at that of all.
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
	slices.SortFunc(p.byDue, func(a, b int32) int { return cmp.Or(cmp.Compare(p.jobs[a].dueMs, p.jobs[b].dueMs), int(a-b)) })
	hull, meanSpeed := p.cores.Hull, workMs/p.jobs[p.byDue[count-1]].dueMs/float64(p.cores.Count)
	for i, j := range p.jobs {
		speed := max(meanSpeed, j.workMs/(j.dueMs-j.releaseMs))
		above, _ := slices.BinarySearchFunc(hull, speed, func(v Vertex, speed float64) int { return cmp.Compare(v.Speed, speed) })
		p.prices[i] = p.cores.slope(max(0, min(above, len(hull)-1)-1))
	}
}

// boundMJ goes through the releases and deadlines in order.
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

func (p *priced) placeOf(job int32) int {
	price := p.prices[job]
	return sort.Search(len(p.open), func(i int) bool { return p.open[i].price < price || p.open[i].price == price && p.open[i].job >= job })
}

// profitMJ returns the best from the open jobs in some time, and counts the work that makes it.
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
	// At one speed, k jobs earn what k at their mean price do.
	var running int
	var sumOfPrices, shared float64
	for k, o := range offers {
		sumOfPrices += o.price
		if profitW, speed := p.bestAt(max(p.leastPrice, sumOfPrices/float64(k+1))); float64(float64(k+1)*profitW) > sumW {
			sumW = float64(float64(k+1) * profitW)
			running, shared = k+1, speed
		}
	}
	for _, o := range offers[:running] {
		p.doneMs[o.job] += float64(shared * ms)
	}
	return float64(sumW * ms)
}
