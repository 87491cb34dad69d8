package partition

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/state"
)

// systemOf returns the input of a test: a bin with the tasks that the roster gives it. The result is valid until
// the next call.
func (p *Placer) systemOf(b *bin) analysis.System {
	p.members = state.Resize(p.members, len(p.chip.Tasks))[:0]
	for task := range p.roster.of(b.home) {
		p.members = append(p.members, *p.chip.Tasks[task].Spec())
	}
	return analysis.System{
		Tasks: p.members, Cores: b.cores, Speed: b.home.Island().Cluster.TopSpeed,
		Order: p.rule.Order, NonPreemptive: p.rule.NonPreemptive,
		PreemptionCostMs: p.rule.PreemptionCostMs, MigrationCostMs: p.rule.MigrationCostMs,
	}
}

// Passes reports whether every bin passes the test, with the tasks that it has now.
func (p *Placer) Passes() bool {
	p.testedHomes = state.Resize(p.testedHomes, len(p.chip.Tasks))
	for i, t := range p.chip.Tasks {
		p.testedHomes[i] = t.Home()
	}
	p.listTestedHomes()
	for i := range p.bins {
		if !p.passes(p.systemOf(&p.bins[i])) {
			return false
		}
	}
	return true
}

func (p *Placer) passes(system analysis.System) bool {
	p.tested = system
	if p.rule.Tester == nil {
		return p.analyzer.Passes(p.rule.Test, &p.tested)
	}
	// A core with no task misses nothing, and a user's test may well divide by the number of tasks.
	return len(system.Tasks) == 0 || p.rule.Tester.Test(&p.tested)
}

// listTestedHomes fills the roster from testedHomes.
func (p *Placer) listTestedHomes() {
	p.roster.reset(p.chip)
	for task, home := range slices.Backward(p.testedHomes) {
		p.roster.add(home, task)
	}
}

// ResponseBoundsMs returns the test's bound on each task's response, on the core where Passes found the task.
// It returns nil if the test gives no bounds.
//
// sureSpeed returns the share of their top speed at which the cores of a group run at least. If that is 0,
// nothing is sure, and the bounds of the group's tasks are NaN.
func (p *Placer) ResponseBoundsMs(sureSpeed func(home *state.Core, cores int) float64) []float64 {
	if !p.rule.Test.BoundsResponses() {
		return nil
	}
	boundsMs := make([]float64, len(p.chip.Tasks))
	p.listTestedHomes()
	for i := range p.bins {
		b := &p.bins[i]
		system := p.systemOf(b)
		system.Speed *= sureSpeed(b.home, b.cores)
		own := slices.Repeat([]float64{math.NaN()}, len(system.Tasks))
		if system.Speed > 0 {
			own = p.analyzer.ResponseBoundsMs(p.rule.Test, &system)
		}
		for task := range p.roster.of(b.home) {
			boundsMs[task], own = own[0], own[1:]
		}
	}
	return boundsMs
}
