package scheduling

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// ArrivalParams declares the parameters that make releases irregular. They shape the workload, but their
// checks are about what the scheduler and the policy can bear, so their stage comes after that of [Params].
func ArrivalParams() param.Stage {
	return param.Stage{Params: []*param.Declaration{
		param.Share(param.JitterRatio, "jitter_ratio", 1).
			Help("a job is released up to this share of its period after it arrives").
			Check(checkIrregularReleases).
			Timed(),
		param.Share(param.ArrivalSpread, "arrival_spread", taskset.MaxSpread).
			Help("a gap between arrivals is the period × (1 + x), with x uniform from 0 to this").
			Check(noteCloseArrivals).
			Timed(),
	}}
}

func checkIrregularReleases(p *param.Point) error {
	hasJitter := p.Float(param.JitterRatio) > 0 || p.File != nil && p.File.HasJitter
	isIrregular := hasJitter || p.Float(param.ArrivalSpread) > 0 || p.File != nil && p.File.HasListed
	switch scheduler := p.Scheduler(); {
	case scheduler.Traits.WhyPeriodic != "" && isIrregular:
		return p.Errorf([]int{param.ArrivalSpread, param.JitterRatio, param.Scheduler},
			"the scheduler %s %s", scheduler.Name, scheduler.Traits.WhyPeriodic)
	case scheduler.Traits.RoundsToQuanta && (isIrregular || !hasWholeQuanta(p)):
		p.Note(scheduler.Name + " works in whole quanta: it rounds WCETs and releases up and deadlines down, " +
			"so these tasks can miss below a load of m; a smaller quantum_ms loses less")
	case (hasJitter || p.Scheduling().PreemptionCostMs > 0) && reliesOnFeasibility(p):
		p.Notef("jitter and the costs of resuming are in no task's utilization, so under %s a feasible set may miss",
			p.Text(param.Policy))
	}
	return nil
}

// reliesOnFeasibility reports whether a user is likely to take the column feasible for a promise that the policy
// misses nothing. Under partitioned EDF it is one, but only without jitter and costs.
func reliesOnFeasibility(p *param.Point) bool {
	traits := &p.Policy().Traits
	hasPromiseOfTest := p.Scheduling().HasTest() && isSafe(p)
	takesNoRisk := traits.NeverSleeps && traits.IsSafe(p.Scheduling(), engine.EveryHazard)
	return p.Scheduling().IsPartitionedEDF() && !hasPromiseOfTest && !takesNoRisk
}

func hasWholeQuanta(p *param.Point) bool {
	quantum := taskset.FromMs(p.Float(param.Quantum))
	return p.File != nil && hasEqualCores(p) && p.File.IsOnGrid(quantum, p.Float(param.WCETScale))
}

func noteCloseArrivals(p *param.Point) error {
	if p.File == nil || !p.File.HasShortGap {
		return nil
	}
	const what = "some listed arrivals are closer than their task's period; "
	if policy := p.Policy(); policy.Traits.IsSafe(p.Scheduling(), engine.CloseArrivals) {
		p.NoteFile(what+"tests and %s take the least gap", policy.Name)
	} else {
		p.NoteFile(what+"tests take the least gap, but %s counts on the period, and may miss", policy.Name)
	}
	return nil
}
