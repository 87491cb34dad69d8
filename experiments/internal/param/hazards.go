package param

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/sweep"
)

// HazardsOf returns every hazard that some run of a point may have.
func HazardsOf(p *sweep.Point) (hazards engine.Hazards) {
	add := func(hazard engine.Hazards, isThere bool) {
		if isThere {
			hazards |= hazard
		}
	}
	wakeUp := engine.SlowWakeUp
	if p.Text(WakeTiming) == "late" {
		wakeUp = engine.LateWakeUp
	}
	// A null is not above 0, so what a chip replaces adds nothing.
	add(wakeUp, p.Float(WakeLatency) > 0)
	add(engine.SlowSpeedChange, p.Float(SpeedChange) > 0)
	add(engine.Jitter, p.Float(JitterRatio) > 0)
	add(engine.ResumeCosts, p.Float(PreemptionCost) > 0 || p.Float(MigrationCost) > 0)
	add(engine.DenseSet, p.Float(DeadlineSpread) > 0)
	if chip := ChipOf(p); chip != nil {
		for i := range chip.Clusters {
			add(wakeUp, chip.Clusters[i].LongestWakeMs() > 0)
			add(engine.SlowSpeedChange, chip.Clusters[i].SpeedChangeMs > 0)
		}
	}
	if file := TaskSetOf(p); file != nil {
		add(engine.Jitter, file.HasJitter)
		add(engine.CloseArrivals, file.HasShortGap)
		add(engine.DenseSet, file.ShortWindows)
	}
	return hazards
}
