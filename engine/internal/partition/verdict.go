package partition

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// systemOf returns a site with some of the tasks, in their order. It holds until the next call.
func (p *Placer) systemOf(s *site, isMember func(*state.Task) bool) analysis.System {
	p.members = state.Resize(p.members, len(p.chip.Tasks))[:0]
	for _, t := range p.chip.Tasks {
		if isMember(t) {
			p.members = append(p.members, *t.Spec())
		}
	}
	return analysis.System{
		Tasks: p.members, Cores: s.cores, Speed: s.home.Island().Cluster.TopSpeed, Order: p.rule.Order, NonPreemptive: p.rule.NonPreemptive,
		PreemptionCostMs: p.rule.PreemptionCostMs, MigrationCostMs: p.rule.MigrationCostMs,
	}
}

// Judge reports whether every site passes the test, with the tasks that it has now.
func (p *Placer) Judge() bool {
	p.judged = state.Resize(p.judged, len(p.chip.Tasks))
	for i, t := range p.chip.Tasks {
		p.judged[i] = t.Home()
	}
	for i := range p.sites {
		if system := p.judgedSystem(&p.sites[i]); !p.analyzer.Passes(p.rule.Test, &system) {
			return false
		}
	}
	return true
}

func (p *Placer) judgedSystem(s *site) analysis.System {
	return p.systemOf(s, func(t *state.Task) bool { return p.judged[t.Index()] == s.home })
}

// ResponseBoundsMs returns the test's for each task as it was judged, or nil if it gives none. sureSpeed
// gives the share of their top speed at which the cores of a group run at least, or 0 if nothing is sure.
func (p *Placer) ResponseBoundsMs(sureSpeed func(home *state.Core, cores int) float64) []float64 {
	if !p.rule.Test.BoundsResponses() {
		return nil
	}
	boundsMs := make([]float64, len(p.chip.Tasks))
	for i := range p.sites {
		s := &p.sites[i]
		system := p.judgedSystem(s)
		system.Speed *= sureSpeed(s.home, s.cores)
		own := slices.Repeat([]float64{math.NaN()}, len(system.Tasks))
		if system.Speed > 0 {
			own = p.analyzer.ResponseBoundsMs(p.rule.Test, &system)
		}
		for task, home := range p.judged {
			if home == s.home {
				boundsMs[task], own = own[0], own[1:]
			}
		}
	}
	return boundsMs
}
