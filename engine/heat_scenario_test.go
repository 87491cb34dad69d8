package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// heatScenario draws a run with heat, on equal cores, on a real chip, or on cores that share their jobs.
func heatScenario(seed uint64) (p engine.Platform, w engine.Workload, policy namedPolicy) {
	r := rand.New(rand.NewPCG(seed, 31))
	policy = pick(r, everyPolicy()...)
	switch seed % 3 {
	case 0:
		p, w = randomScenario(seed)
		addLatencies(r, &p)
	case 1:
		p, w = chipScenario(seed)
		p.Hardware = tellingChip(r, p.Hardware)
		p.AlwaysOnW = pick(r, 0, 0.05)
	default:
		p, w = randomScenario(seed)
		addLatencies(r, &p)
		for i := range w.Tasks {
			w.Tasks[i].Deadline, w.Tasks[i].Offset = 0, 0 // pd2 and run need that
		}
		scheduler := pick(r, "edf", "edf", "rm", "edzl", "llf", "pd2", "run")
		p.Scheduling = engine.Scheduling{
			Scheduler: schedulers[scheduler](), GroupCores: p.Cores, Aborts: r.IntN(3) == 0,
			PreemptionCostMs: pick(r, 0, 0, 0.1), MigrationCostMs: pick(r, 0, 0, 0.25),
		}
		policy.name = pick(r, "full-speed", "race-to-idle", "race-to-idle")
		if scheduler == "edf" {
			policy.name = pick(r, policy.name, "grub-pa")
		}
		policy.Policy = policyNamed(policy.name)
	}
	if r.IntN(3) == 0 {
		for i := range w.Tasks {
			w.Tasks[i].Stall, w.Tasks[i].PowerRatio = pick(r, 0, r.Float64()), 0.2+2*r.Float64()
		}
	}
	p.Heat = randomHeat(r, p.Hardware)
	if p.Heat.StepMs < 0.1 {
		w.Horizon = min(w.Horizon, taskset.FromMs(1000.5*p.Heat.StepMs))
	}
	return p, w, policy
}

func addLatencies(r *rand.Rand, p *engine.Platform) {
	if p.Cores == 4 && !p.PerCoreSpeed {
		p.CoresPerDomain = pick(r, 0, 2)
	}
	p.WakeLatencyMs, p.WakesLate = pick(r, 0, 0, 0.37), r.IntN(3) == 0
	p.SpeedChangeMs, p.SpeedChangeMJ = pick(r, 0, 0, 0, 0.05, 1.3), pick(r, 0, 0.02)
	if p.SpeedChangeMs > 0 {
		// The reference can follow slow changes of equal cores only between two speeds.
		p.Power, _ = power.FromTable([]power.OperatingPoint{
			{Frequency: 0.45, ActiveW: 0.6, IdleW: 0.2, HasIdle: true},
			{Frequency: 1, ActiveW: 2, IdleW: 0.5, HasIdle: true},
		})
	}
}

// tellingChip returns a chip whose trace tells its sleep states and its points apart, by their names and their powers.
func tellingChip(r *rand.Rand, chip *hardware.Chip) *hardware.Chip {
	clusters := slices.Clone(chip.Clusters)
	for i := range clusters {
		c := &clusters[i]
		c.CoreSleep, c.Points = slices.Clone(c.CoreSleep), slices.Clone(c.Points)
		for state := range c.CoreSleep {
			c.CoreSleep[state].Name = fmt.Sprint("state ", state)
		}
		for point := range c.Points {
			c.Points[point].ClusterW += 0.01 * r.Float64()
			c.Points[point].ClusterIdleW += 0.01 * r.Float64()
		}
	}
	return mustChip(clusters...)
}

func randomHeat(r *rand.Rand, chip *hardware.Chip) *hardware.Heat {
	cooling := func(mostKPerW, timeConstantMs float64) hardware.Cooling {
		return hardware.Cooling{
			ResistanceKPerW: mostKPerW * pick(r, 0, 0.3, 1, 1, 1, 5) * r.Float64(),
			TimeConstantMs:  timeConstantMs * pick(r, 0, 0.1, 1, 1, 10),
		}
	}
	heat := &hardware.Heat{
		Cores: []hardware.Cooling{cooling(40, 20)}, Package: cooling(8, 100),
		AmbientC: pick(r, -20.0, 25, 45, 45, 70), ReferenceC: pick(r, 45.0, 45, 85), LeakageDoublingK: pick(r, 23.0, 23, 9, 60),
		StepMs: pick(r, 0.003, 0.03, 0.25, 1, 1, 1, 0.777777, 7, 45, 1000),
	}
	for chip != nil && len(heat.Cores) < len(chip.Clusters) {
		heat.Cores = append(heat.Cores, cooling(40, 20))
	}
	heat.ThrottleC = pick(r, math.Inf(1), heat.AmbientC+12*r.Float64()-0.5)
	return heat
}
