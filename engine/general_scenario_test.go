package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var schedulers = map[string]func() engine.Scheduler{
	"edf": scheduler.EDF, "rm": scheduler.RM, "dm": scheduler.DM, "fp": scheduler.FP,
	"edzl": scheduler.EDZL, "llf": scheduler.LLF, "pd2": scheduler.PD2, "run": scheduler.RUN,
}

// everyPolicy leaves out la-adaptive. On plain tasks it is la-gather, and adaptive_test.go has the other cases.
func everyPolicy() []namedPolicy {
	return append(allPolicies(),
		namedPolicy{"full-speed", policy.FullSpeed()}, namedPolicy{"race-to-idle", policy.RaceToIdle()},
		namedPolicy{"static", policy.Static()}, namedPolicy{"look-ahead", policy.LookAhead()},
		namedPolicy{"dra", policy.DRA()},
		namedPolicy{"repartition", policy.Repartition()}, namedPolicy{"core-scaling", policy.CoreScaling()},
		namedPolicy{"la-gather", policy.Gather()}, namedPolicy{"grub-pa", policy.GRUBPA()})
}

func policyNamed(name string) engine.Policy {
	all := everyPolicy()
	return all[slices.IndexFunc(all, func(p namedPolicy) bool { return p.name == name })].Policy
}

func mustChip(clusters ...hardware.Cluster) *hardware.Chip {
	chip, err := hardware.New(clusters)
	if err != nil {
		panic(err)
	}
	return chip
}

// plainChip has equal cores at speed 1.
func plainChip(cores int) *hardware.Chip {
	return mustChip(hardware.Cluster{
		Cores: cores, Points: []hardware.Point{{Speed: 1, ActiveW: 1, IdleW: 0.3}},
		CoreSleep: []hardware.SleepState{{WakeMJ: 0.41}},
	})
}

func randomChip(r *rand.Rand) *hardware.Chip {
	if r.IntN(6) == 0 {
		return pick(r, hardware.JunoR0(), hardware.HiKey960())
	}
	var clusters []hardware.Cluster
	for range 1 + r.IntN(3) {
		c := hardware.Cluster{
			Cores: 1 + r.IntN(3), SpeedChangeMs: pick(r, 0, 0, 0.05, 0.3, 1.1), SpeedChangeMJ: pick(r, 0, 0.01),
		}
		top := pick(r, 0.437, 0.61, 1, 1, 1.3)
		for _, step := range r.Perm(5)[:1+r.IntN(4)] {
			speed := top * float64(step+3) / 7
			activeW := (0.1 + speed*speed) * (0.7 + 0.6*r.Float64()) // neither convex nor rising
			clusterW := pick(r, 0, 0.1*r.Float64())
			c.Points = append(c.Points, hardware.Point{
				Speed: speed, ActiveW: activeW, IdleW: activeW * (0.1 + 0.5*r.Float64()),
				ClusterW: clusterW, ClusterIdleW: pick(r, clusterW, 0.1*r.Float64()),
			})
		}
		state := func() hardware.SleepState {
			return hardware.SleepState{
				PowerW: pick(r, 0, 0.03*r.Float64()), WakeMs: pick(r, 0, 0.13, 0.71, 1.23, 2.9),
				WakeMJ: 0.1 * r.Float64(),
			}
		}
		for range r.IntN(4) {
			c.CoreSleep = append(c.CoreSleep, state())
		}
		if r.IntN(3) > 0 {
			c.ClusterSleep = new(state())
		}
		clusters = append(clusters, c)
	}
	return mustChip(clusters...)
}

// roughen gives tasks priorities, and some of them jitter and lists.
func roughen(r *rand.Rand, w *engine.Workload) {
	jitters, lists := r.IntN(3) == 0, r.IntN(3) == 0
	w.ArrivalSpread = pick(r, 0, 0, 0.2, 2)
	for i := range w.Tasks {
		t := &w.Tasks[i]
		t.Priority = float64(r.IntN(6) - 2)
		if jitters {
			t.Jitter = t.Period * taskset.Time(pick(r, 0, 1, 3, 14)) / 10
		}
		if !lists || r.IntN(2) == 0 {
			continue
		}
		t.Jobs = &taskset.Jobs{
			Listed: r.IntN(2) == 0, WorkMs: pick(r, nil, []float64{t.WCETMs, t.WCETMs / 2, t.WCETMs / 4}),
		}
		for at := t.Offset; t.Jobs.Listed && len(t.Jobs.Arrivals) < 6; {
			t.Jobs.Arrivals = append(t.Jobs.Arrivals, at)
			at += t.Period * taskset.Time(pick(r, 0, 5, 10, 10, 25)) / 10
		}
	}
}

// schedulerScenario has round WCETs, since laxities are taken in whole nanoseconds.
func schedulerScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 11))
	size := pick(r, 1, 1, 2, 3, 4)
	cores := size * pick(r, 1, 1, 2)
	p := engine.Platform{Hardware: plainChip(cores), MigrationEnergyMJ: pick(r, 0, 0.05), Scheduling: engine.Scheduling{
		GroupCores: size, NonPreemptive: r.IntN(4) == 0, Aborts: r.IntN(3) == 0,
		PreemptionCostMs: pick(r, 0, 0, 0.1), MigrationCostMs: pick(r, 0, 0, 0.25),
	}}
	count := cores + 1 + r.IntN(12)
	w := engine.Workload{
		Execution: taskset.Execution{Model: taskset.Fixed, Ratio: pick(r, 0.5, 1, 1)}, Seed: seed,
		Horizon: pick(r, 100*ms, 333*ms+ms/2),
	}
	w.Tasks = randomTasks(r, count, min(float64(count), float64(cores)*pick(r, 0.3, 0.7, 0.9, 1, 1.2)), seed)
	for i := range w.Tasks {
		t := &w.Tasks[i]
		t.BCETMs, t.ACETMs = 0, 0
		t.WCETMs = math.Ceil(t.WCETMs*10) / 10
	}
	roughen(r, &w)
	return p, w
}

func chipScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 12))
	p := engine.Platform{
		Hardware: randomChip(r), WakesLate: r.IntN(3) == 0, MigrationEnergyMJ: pick(r, 0, 0.05), PartitionCapacity: 1,
	}
	count := 1 + r.IntN(16)
	total := min(float64(count), p.Hardware.Capacity()*pick(r, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8, 1.1))
	w := engine.Workload{
		Tasks: randomTasks(r, count, total, seed), Execution: randomExecution(r), Seed: seed,
		Horizon: pick(r, 100*ms, 333*ms+ms/2),
	}
	if r.IntN(4) == 0 {
		roughen(r, &w)
	}
	return p, w
}
