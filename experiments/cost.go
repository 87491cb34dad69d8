package experiments

import (
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
	"github.com/rtsweep/rtsweep/sweep"
)

// maxQuantumSteps bounds quanta × tasks, since each quantum looks at every ready job.
const maxQuantumSteps = 1e10

// secondsOf guesses the time of a run, and refuses one with too many quanta.
func secondsOf(p *sweep.Point, size workload.Size) (float64, error) {
	cores, nsPerJob := float64(param.CoresOf(p)), 45.0
	switch p.Text(param.Policy) {
	case "la-hybrid":
		nsPerJob *= 10
	case "la-gather":
		nsPerJob *= 4
	case "cc-rm", "look-ahead", "dra":
		nsPerJob += float64(40 * size.Tasks / cores)
	}
	if p.Text(param.Bound) == "tight" {
		nsPerJob += 2000 // mostly shared with other policies
	}
	if p.Text(param.DVSDomain) == "per-core" {
		nsPerJob += float64(8 * cores)
	}
	if p.Text(param.ResponseTimes) == "on" {
		nsPerJob += 100
	}
	ns := 2000 + float64(size.Tasks*(500+cores)) + float64(size.Jobs*nsPerJob)
	if p.Text(param.Test) != "none" {
		ns += float64(20 * size.Tasks * size.Tasks)
	}
	switch p.Text(param.Scheduler) {
	case "run":
		ns += float64(60 * size.Jobs * size.Tasks)
	case "llf", "pd2":
		steps := float64(size.Tasks * p.Float(param.Horizon) / p.Float(param.Quantum))
		if steps > maxQuantumSteps {
			return 0, p.Errorf([]int{param.Quantum, param.Horizon, param.Scheduler},
				"%g ms in quanta of %g ms, for %.0f tasks, is past the limit of 10^10 quanta × tasks; raise quantum_ms or lower horizon_ms",
				p.Float(param.Horizon), p.Float(param.Quantum), size.Tasks)
		}
		ns += float64(30 * (steps + float64(size.Jobs*size.Tasks)))
	}
	return ns / 1e9, nil
}
