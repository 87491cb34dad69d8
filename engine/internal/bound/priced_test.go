package bound

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// plainBoundMJ is boundMJ with no timeline and no market, for jobs whose times are whole.
func plainBoundMJ(p *priced) (sum float64, doneMs []float64) {
	doneMs = make([]float64, len(p.jobs))
	for nowMs := 0.0; nowMs < p.timeline.lastDueMs; nowMs++ {
		var open []offer
		for i, j := range p.jobs {
			if j.releaseMs <= nowMs && nowMs < j.dueMs {
				open = append(open, offer{p.prices[i], int32(i)})
			}
		}
		slices.SortStableFunc(open, func(a, b offer) int { return cmp.Compare(b.price, a.price) })
		p.choose(open[:min(len(open), p.cores.Count)])
		sum -= p.runningW
		for _, r := range p.running {
			doneMs[r.job] += r.speed
		}
	}
	for i, j := range p.jobs {
		sum += p.prices[i] * j.workMs
	}
	return sum, doneMs
}

func TestTheMarketAgreesWithSortingAtEachMoment(t *testing.T) {
	isNear := func(a, b float64) bool { return max(a-b, b-a) < 1e-7 }
	var p priced
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		p.cores = &Cores{Count: 2 + r.IntN([]int{12, 12, 80}[seed%3]), ShareASpeed: seed%2 == 0, Hull: hull}
		p.jobs = nil
		longestMs, releaseMs := 1+r.IntN(80), 0.0
		for range 1 + r.IntN(200) {
			releaseMs += float64(r.IntN(3) / 2)
			p.jobs = append(p.jobs, job{releaseMs, releaseMs + float64(1+r.IntN(longestMs)), r.Float64()})
		}
		p.tabulate()
		p.timeline.list(p.jobs)
		p.setFirstPrices()
		// With few prices, there are many ties.
		for i := range p.prices {
			p.prices[i] = 1 + float64(r.IntN(2+int(seed%20)))/4
		}
		got := p.boundMJ()
		want, wantDoneMs := plainBoundMJ(&p)
		if !isNear(got, want) || !slices.EqualFunc(p.doneMs, wantDoneMs, isNear) {
			t.Fatalf("seed %d: got %v mJ and the work %v, want %v and %v", seed, got, p.doneMs, want, wantDoneMs)
		}
	}
}
