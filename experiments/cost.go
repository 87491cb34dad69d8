package experiments

// This file guesses the CPU time of a run. Its constants are fitted to BenchmarkGrowth, which prints each guess over
// the real time. Shards are cut by these guesses, so they must be the same on every machine.

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
)

// maxQuantumSteps bounds quanta × tasks, for a scheduler that decides anew at each quantum.
const maxQuantumSteps = 1e10

// A runSize has what the time of a run grows with. usedCores leaves out the cores for which there is no task.
type runSize struct{ tasks, jobs, cores, usedCores, horizonMs float64 }

// estimateSeconds guesses the CPU time of a run, and refuses a run with too many quanta.
func estimateSeconds(p *param.Point) (float64, error) {
	size := runSize{
		tasks: max(1, p.Size().Tasks), jobs: p.Size().Jobs,
		cores: float64(param.CoresOf(p.Point)), horizonMs: p.Float(param.Horizon),
	}
	size.usedCores = min(size.cores, size.tasks)
	totalNs := size.engineNs(p) + size.testNs(p)
	for _, cost := range [...]*engine.Cost{&p.Policy().Traits.Cost, &p.Scheduler().Traits.Cost} {
		quantaNs, err := size.quantaNs(p, cost)
		if err != nil {
			return 0, err
		}
		totalNs += quantaNs + size.pluginNs(cost)
	}
	return totalNs / 1e9, nil
}

// engineNs is the time of a run whose plug-ins cost nothing.
func (s *runSize) engineNs(p *param.Point) float64 {
	// Queues are trees, of the tasks and of the cores.
	perJobNs := 20 + float64(5*math.Logb(s.tasks)) + float64(5*math.Logb(s.usedCores))
	if p.Scheduling().Timed {
		perJobNs += 10
	}
	if p.Scheduling().GroupCores > 1 {
		perJobNs += 70
	}
	heatSteps := platform.CoreSteps(p)
	if heatSteps > 0 || p.Float(param.StallRatio)+p.Float(param.PowerSpread) > 0 || !p.IsNull(param.Chip) {
		perJobNs += 150 // These runs take the kernel's general or sole loop.
	}
	if p.Text(param.Bound) == "tight" {
		perJobNs += min(1000*s.cores, 5000) // the policies of one workload mostly share this
	}
	// Each core is visited about every 128 ms. With a speed of its own, it is visited at each release, and releases
	// mostly come at whole ms.
	perCoreNs := 60 + float64(s.horizonMs/16)
	if p.Text(param.DVSDomain) == "per-core" {
		perCoreNs += float64(4 * min(s.jobs, s.horizonMs))
	}
	return 2000 + float64(220*s.tasks) + float64(s.jobs*perJobNs) + float64(s.cores*perCoreNs) + float64(10*heatSteps)
}

// testNs is the time of the run's schedulability test, also where a partition asks it for room.
func (s *runSize) testNs(p *param.Point) float64 {
	scheduling := p.Scheduling()
	if !scheduling.HasTest() {
		return 0
	}
	groupTasks := s.tasks * float64(max(1, scheduling.GroupCores)) / s.cores
	perTaskNs := 60.0
	switch {
	case scheduling.Test == analysis.GlobalRTA && s.tasks > s.cores:
		perTaskNs += float64(groupTasks * (40 + float64(s.usedCores/8)))
	case scheduling.NonPreemptive || scheduling.PreemptionCostMs+scheduling.MigrationCostMs > 0:
		perTaskNs += float64(4 * groupTasks)
	case scheduling.Test == analysis.GlobalRTA:
		perTaskNs += float64(10 * groupTasks) // No job waits, so one round settles it.
	}
	if partition := p.Text(param.Partition); partition == "first-fit" || partition == "best-fit" {
		perPairNs := min(50, 5*groupTasks)
		if scheduling.Test == analysis.QPA {
			perPairNs = 10 + float64(6*groupTasks) // its cores end up nearly full, where qpa is slow
		}
		perTaskNs += float64(perPairNs * s.tasks)
	}
	return float64(perTaskNs * s.tasks)
}

// pluginNs is the time that a policy or a scheduler adds, but for its quanta.
func (s *runSize) pluginNs(c *engine.Cost) float64 {
	if s.horizonMs == 0 {
		return 0
	}
	perJobNs := c.PerJobNs + float64(c.PerJobAndTaskNs*s.tasks) + float64(c.PerJobAndCoreNs*s.cores)
	perJobNs += float64(c.PerJobAndTaskOfCoreNs * s.tasks / s.usedCores)
	return float64(s.jobs*perJobNs) + float64(c.PerTaskNs*s.tasks)
}

// quantaNs is the time that a scheduler spends at the starts of quanta.
func (s *runSize) quantaNs(p *param.Point, c *engine.Cost) (float64, error) {
	if c.PerQuantumAndTaskNs+c.PerQuantumAndBusyCoreNs == 0 || p.IsNull(param.Quantum) {
		return 0, nil
	}
	quantumMs := p.Float(param.Quantum)
	steps := s.tasks * s.horizonMs / quantumMs
	if steps > maxQuantumSteps {
		return 0, p.Errorf([]int{param.Quantum, param.Horizon, param.Scheduler},
			"%g ms in quanta of %g ms, for %.0f tasks, is past the limit of 10^10 quanta × tasks; "+
				"raise quantum_ms or lower horizon_ms", s.horizonMs, quantumMs, s.tasks)
	}
	busyCores := p.Float(param.Utilization) * s.cores
	if file := p.File; file != nil {
		busyCores = file.Density
	}
	busyQuanta := min(busyCores, s.usedCores) * s.horizonMs / quantumMs
	return float64(c.PerQuantumAndTaskNs*steps) + float64(c.PerQuantumAndBusyCoreNs*busyQuanta), nil
}
