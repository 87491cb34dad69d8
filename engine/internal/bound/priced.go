package bound

import (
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
	// timeline is the same in each round, and open follows it.
	timeline timeline
	open     market
	// running lists the most profitable choice among the open jobs, and runningW is its profit.
	running  []running
	runningW float64

	// profitW is a table of one core's best profit, at prices from leastPrice on, in steps of 1 / perPrice.
	profitW              [priceSteps + 2]float64
	leastPrice, perPrice float64
}

type running struct {
	job   int32
	speed float64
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
	p.timeline.list(jobs)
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
	workMs := 0.0
	for _, j := range p.jobs {
		workMs += j.workMs
	}
	hull := p.cores.Hull
	meanSpeed := workMs / p.timeline.lastDueMs / float64(p.cores.Count)
	for i, j := range p.jobs {
		speed := max(meanSpeed, j.workMs/(j.dueMs-j.releaseMs))
		above := sort.Search(len(hull), func(v int) bool { return hull[v].Speed >= speed })
		p.prices[i] = p.cores.slope(max(0, min(above, len(hull)-1)-1))
	}
}

// boundMJ returns the pay less the best profit, at the present prices. It also sets doneMs.
func (p *priced) boundMJ() (sum float64) {
	clear(p.doneMs)
	p.open.reset(p.cores.Count, p.timeline.slots)
	for _, e := range p.timeline.events {
		profitMJ := 0.0
		if e.afterMs != 0 {
			if p.open.hasChanged {
				p.choose(p.open.dearest())
			}
			for _, r := range p.running {
				p.doneMs[r.job] += float64(r.speed * e.afterMs)
			}
			profitMJ = float64(p.runningW * e.afterMs)
		}
		// This is the hot loop of the bound. It fills the slots itself, so that most events need no call.
		o := offer{p.prices[e.job], e.job}
		if e.isDeadline {
			sum += float64(o.price*p.jobs[e.job].workMs) - profitMJ
			p.open.slots[e.slot] = noOffer
			if o.beats(p.open.bar) {
				p.open.removeFromFront(o)
			}
		} else {
			sum -= profitMJ
			p.open.slots[e.slot] = o
			if o.beats(p.open.bar) {
				p.open.addToFront(o)
			}
		}
	}
	return sum
}

// choose finds the most profitable choice among some offers, of which there is at most one for each core.
func (p *priced) choose(offers []offer) {
	p.running, p.runningW = slices.Grow(p.running[:0], p.cores.Count), 0
	if !p.cores.ShareASpeed {
		for _, o := range offers {
			profitW, speed := p.bestAt(o.price)
			p.runningW += profitW
			p.running = append(p.running, running{o.job, speed})
		}
		return
	}
	// At a shared speed, k jobs earn as much as k jobs at their mean price. Try each k, with the dearest jobs.
	var count int
	var sumOfPrices, shared float64
	for k, o := range offers {
		sumOfPrices += o.price
		profitW, speed := p.bestAt(max(p.leastPrice, sumOfPrices/float64(k+1)))
		if allW := float64(float64(k+1) * profitW); allW > p.runningW {
			p.runningW = allW
			count, shared = k+1, speed
		}
	}
	for _, o := range offers[:count] {
		p.running = append(p.running, running{o.job, shared})
	}
}
