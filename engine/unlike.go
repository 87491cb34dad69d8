package engine

// This file keeps the lower bounds on the energy true for unlike tasks. The bounds know only plain tasks, which do
// not stall and have a power ratio of 1. Two steps lead from one kind to the other:
//
//   - In the time in which a job with the stall m does a unit of work, a plain job would do 1 − m (1 − s), where s is
//     the share of the top speed. That is least at the lowest speed. So a bound counts only that much of the work.
//   - If no power ratio is below r, a schedule spends at least r times what it would with ratios of 1. So a bound is
//     multiplied by the least ratio, if that is below 1.
//
// Say the work is 100 ms, every stall is 0.5, the lowest speed is 0.2, and the least ratio is 0.9. The bound is then
// 0.9 times that for 60 ms of plain work.

import "github.com/rtsweep/rtsweep/engine/taskset"

// mostSlowdown returns how far a core can fall below its top speed, as a share of that speed.
func (p *Platform) mostSlowdown() float64 {
	leastSpeed := p.Power.MinSpeed()
	if p.Hardware != nil {
		for i := range p.Hardware.Clusters {
			leastSpeed = min(leastSpeed, p.Hardware.Clusters[i].Power.MinSpeed())
		}
	}
	return 1 - leastSpeed
}

// leastPowerRatio returns the least of 1 and the tasks' power ratios.
func leastPowerRatio(tasks []taskset.Task) float64 {
	least := 1.0
	for i := range tasks {
		ratio, _ := tasks[i].OwnPowerRatio()
		least = min(least, ratio)
	}
	return least
}

// unlikeBoundMJ is boundMJ for a workload of unlike tasks. stalledWorkMs is the part of the work that was stalls.
func (p *Platform) unlikeBoundMJ(w *Workload, workMs, stalledWorkMs float64) float64 {
	plainWorkMs := workMs - float64(stalledWorkMs*p.mostSlowdown())
	return leastPowerRatio(w.Tasks) * p.boundMJ(plainWorkMs, w.Horizon.Ms())
}
