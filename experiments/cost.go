package experiments

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/platform"
)

// maxQuantumSteps bounds quanta × tasks, for a scheduler that looks at every task at each quantum.
const maxQuantumSteps = 1e10

// estimateSeconds guesses the CPU time of a run, and refuses a run with too many quanta.
func estimateSeconds(p *param.Point) (float64, error) {
	tasks, jobs := p.Size().Tasks, p.Size().Jobs
	cores := float64(param.CoresOf(p.Point))
	perJobNs := 45.0
	if p.Text(param.Bound) == "tight" {
		perJobNs += 2000 // the policies of one workload mostly share this
	}
	if p.Text(param.DVSDomain) == "per-core" {
		perJobNs += float64(8 * cores)
	}
	if p.Scheduling().Timed {
		perJobNs += 100
	}
	perRunNs := 2000 + float64(tasks*(500+cores))
	perRunNs += float64(10 * platform.CoreSteps(p))
	if p.Scheduling().HasTest() {
		perRunNs += float64(20 * tasks * tasks)
	}
	for _, cost := range [...]*engine.Cost{&p.Policy().Traits.Cost, &p.Scheduler().Traits.Cost} {
		perJobNs += cost.PerJobNs + float64(cost.PerJobAndTaskNs*tasks) + cost.PerJobAndTaskOfCoreNs*tasks/cores
		if cost.PerQuantumAndTaskNs == 0 || p.IsNull(param.Quantum) {
			continue
		}
		horizonMs, quantumMs := p.Float(param.Horizon), p.Float(param.Quantum)
		steps := tasks * horizonMs / quantumMs
		if steps > maxQuantumSteps {
			return 0, p.Errorf([]int{param.Quantum, param.Horizon, param.Scheduler},
				"%g ms in quanta of %g ms, for %.0f tasks, is past the limit of 10^10 quanta × tasks; "+
					"raise quantum_ms or lower horizon_ms", horizonMs, quantumMs, tasks)
		}
		perRunNs += float64(cost.PerQuantumAndTaskNs * steps)
	}
	return (perRunNs + float64(jobs*perJobNs)) / 1e9, nil
}
