package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func atWCET(horizonMs float64, tasks ...taskset.Task) engine.Workload {
	return engine.Workload{Tasks: tasks, Execution: taskset.Execution{Ratio: 1}, Horizon: taskset.FromMs(horizonMs)}
}

func expect(t *testing.T, name string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-9) }) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

func littleAndBig() *hardware.Chip {
	down := []hardware.SleepState{{Name: "down", PowerW: 0.01, WakeMs: 1, WakeMJ: 0.02}}
	return mustChip(
		hardware.Cluster{
			Cores: 1, Points: []hardware.Point{
				{Speed: 0.5, ActiveW: 0.2, IdleW: 0.05, ClusterW: 0.03, ClusterIdleW: 0.03},
			}, CoreSleep: down,
		},
		hardware.Cluster{
			Cores: 1, Points: []hardware.Point{
				{Speed: 1, ActiveW: 1, IdleW: 0.1, ClusterW: 0.08, ClusterIdleW: 0.08},
			}, CoreSleep: down,
			ClusterSleep: &hardware.SleepState{PowerW: 0.02, WakeMs: 2, WakeMJ: 0.05}, SpeedChangeMs: 0.3,
		})
}

func TestClustersByHand(t *testing.T) {
	p := engine.Platform{Hardware: littleAndBig(), PartitionCapacity: 1}
	w := atWCET(95, taskset.Task{Period: 10 * ms, WCETMs: 2}, taskset.Task{Period: 20 * ms, WCETMs: 5})
	var s engine.Simulator
	r := run(t, &s, p, w, policy.FullSpeed())
	expect(t, "full-speed", []float64{r.EnergyMJ, r.ClusterMJ}, []float64{53.2, 2.85 + 7.6})
	r = run(t, &s, p, w, policy.RaceToIdle())
	expect(t, "race-to-idle", []float64{r.EnergyMJ, r.ClusterMJ, r.WakingMs},
		[]float64{42.52, 2.85 + 2 + 4*0.47 + 0.2, 9 + 4*2})
	// Both fit the little core, which works for 0.4 W a unit of speed where the big one takes 1 W.
	p.Partition = engine.Efficient
	r = run(t, &s, p, w, policy.FullSpeed())
	expect(t, "efficient", []float64{r.BusyMs, r.EnergyMJ}, []float64{87, 87*0.2 + 8*0.05 + 2.85 + 95*0.18})
}

func TestSpeedChangeByHand(t *testing.T) {
	chip := mustChip(hardware.Cluster{
		Cores: 1, SpeedChangeMs: 1, SpeedChangeMJ: 0.1, Points: []hardware.Point{
			{Speed: 0.5, ActiveW: 1, IdleW: 0.2}, {Speed: 1, ActiveW: 4, IdleW: 0.6},
		},
	})
	w := atWCET(20, taskset.Task{Period: 10 * ms, WCETMs: 8, Jobs: &taskset.Jobs{WorkMs: []float64{2, 1}}})
	// Busy to 2, slowing to 3, idle to 10. Speeding up to 11 does half a job, so it ends at 11.5. Slowing to
	// 12.5.
	r := run(t, new(engine.Simulator), engine.Platform{Hardware: chip}, w, policy.PureDVS())
	expect(t, "pure-dvs", []float64{r.BusyMs, r.EnergyMJ, float64(r.Timing.SpeedChanges)},
		[]float64{3.5, 3.5*4 + 2*0.6 + 14.5*0.2 + 0.3, 3})
	// This job ends at 10.4, so the request to slow down waits for 11, and is served by 12.
	w.Tasks[0].Jobs = &taskset.Jobs{WorkMs: []float64{2, 0.2}}
	r = run(t, new(engine.Simulator), engine.Platform{Hardware: chip}, w, policy.PureDVS())
	expect(t, "a request waits", []float64{r.BusyMs, r.IdleMJ}, []float64{2.4, 2.6*0.6 + 15*0.2})
}

// shallow always takes the first state.
type shallow struct{ engine.Policy }

func (shallow) SleepState(*engine.Core, float64) int { return 0 }

func TestChoiceOfStateByHand(t *testing.T) {
	p := engine.Platform{Hardware: mustChip(hardware.Cluster{
		Cores: 1, Points: []hardware.Point{{Speed: 1, ActiveW: 2, IdleW: 1}},
		CoreSleep: []hardware.SleepState{{Name: "nap", PowerW: 0.5, WakeMJ: 0.5}, {Name: "down", WakeMs: 1, WakeMJ: 2}},
	})}
	// Idle costs g, a nap g/2 + 0.5, and down 3.
	for gapMs, want := range map[float64]float64{0.5: 0.5, 2: 1.5, 4: 2.5, 8: 3} {
		w := atWCET(10.5, taskset.Task{Period: 10 * ms, WCETMs: 10 - gapMs})
		r := run(t, new(engine.Simulator), p, w, policy.RaceToIdle())
		expect(t, "the gap's cost", []float64{r.EnergyMJ - 2*r.BusyMs}, []float64{want})
	}
	r := run(t, new(engine.Simulator), p, atWCET(10.5, taskset.Task{Period: 10 * ms, WCETMs: 2}),
		shallow{policy.RaceToIdle()})
	expect(t, "a policy's own choice", []float64{r.EnergyMJ - 2*r.BusyMs}, []float64{4.5})
}

// heedlessRace is race-to-idle as the reference has it: cores sleep whether or not their jobs can wait.
type heedlessRace struct{}

func (heedlessRace) Start(*engine.Chip) engine.Rules {
	return engine.Rules{SpeedFloor: 1, Sleeps: true}
}

func TestChipsAgreeWithReference(t *testing.T) {
	var s engine.Simulator
	var seen engine.Result
	for seed := range uint64(700) {
		p, w := chipScenario(seed)
		for _, name := range []string{"full-speed", "race-to-idle", "pure-dvs", "la-dvs", "la-realloc"} {
			p.Scheduling.GroupCores = 0
			if name == "full-speed" || name == "race-to-idle" && seed%2 == 0 {
				p.Scheduling.GroupCores = engine.ByCluster
			}
			subject := policyNamed(name)
			if name == "race-to-idle" {
				subject = heedlessRace{}
			}
			got := run(t, &s, p, w, subject)
			if found := differences(got, simulateGeneral(p, w, "edf", name), 1e-7); found != nil {
				t.Errorf("seed %d, %s: %v", seed, name, found)
			}
			seen.WakingMs += got.WakingMs
			seen.Migrations += got.Migrations
			seen.Timing.SpeedChanges += got.Timing.SpeedChanges
		}
	}
	if seen.WakingMs < 1000 || seen.Migrations < 1000 || seen.Timing.SpeedChanges < 1000 {
		t.Errorf("the scenarios show little: %+v", seen)
	}
}

func TestChipsAddUp(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(250) {
		p, w := chipScenario(seed)
		p.AlwaysOnW, p.IdleAtMinSpeed = []float64{0, 0, 0.05}[seed%3], seed%5 == 0
		p.Partition = []engine.Partition{engine.WorstFit, engine.Efficient, engine.FirstFit, engine.BestFit}[seed%4]
		for _, policy := range everyPolicy() {
			r, sum := sumOfTrace(t, &s, p, w, policy.Policy)
			coreMs := float64(p.Hardware.Cores()) * w.Horizon.Ms()
			found := differences(r, sum, 2e-9)
			if found != nil || !near(r.BusyMs+r.IdleMs+r.SleepMs, coreMs, 1e-11) ||
				r.BoundMJ > r.EnergyMJ || r.WakingMs > r.IdleMs+1e-9 {
				t.Fatalf("seed %d, %s: %v in %+v", seed, policy.name, found, r)
			}
			// Without a trace, most of these runs leave the general loop for that of a sole domain.
			if untraced := run(t, &s, p, w, policy.Policy); untraced != r {
				t.Fatalf("seed %d, %s: tracing matters: %v", seed, policy.name, differences(untraced, r, 0))
			}
		}
	}
}

func TestAChipCanDescribeAPlainPlatform(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(300) {
		p, w := randomScenario(seed)
		r := rand.New(rand.NewPCG(seed, 16))
		cluster := hardware.Cluster{Cores: p.Cores, CoreSleep: []hardware.SleepState{{PowerW: 0.002, WakeMJ: 0.1}}}
		var table []power.OperatingPoint
		for _, speed := range []float64{0.2, 0.45, 0.7, 1} {
			activeW := 0.1 + speed*speed
			idleW := activeW * (0.2 + 0.5*r.Float64())
			table = append(table, power.OperatingPoint{Frequency: speed, ActiveW: activeW, IdleW: idleW, HasIdle: true})
			cluster.Points = append(cluster.Points, hardware.Point{Speed: speed, ActiveW: activeW, IdleW: idleW})
		}
		p.Power, _ = power.FromTable(table)
		p.SleepPowerW, p.SwitchEnergyMJ, p.CriticalSpeed = 0.002, 0.1, p.Power.EfficientSpeed(p.AlwaysOnW)
		p.SleepThresholdMs = p.BreakEvenMs()
		chip, clusters := p, []hardware.Cluster{cluster}
		if p.PerCoreSpeed {
			cluster.Cores = 1
			clusters = slices.Repeat([]hardware.Cluster{cluster}, p.Cores)
		}
		chip.Hardware, chip.CriticalSpeed = mustChip(clusters...), 0
		for _, policy := range everyPolicy()[:9] {
			got, want := run(t, &s, chip, w, policy.Policy), run(t, &s, p, w, policy.Policy)
			found := differences(got, want, 1e-9)
			if found != nil || p.AlwaysOnW == 0 && !near(got.BoundMJ, want.BoundMJ, 1e-8) {
				t.Errorf("seed %d, %s: %v; bounds %v and %v", seed, policy.name, found, got.BoundMJ, want.BoundMJ)
			}
		}
	}
}

// tightChipScenario fills cores to the brim, where a latency hurts most.
func tightChipScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 17))
	p := engine.Platform{Hardware: randomChip(r), WakesLate: r.IntN(2) == 0, Partition: engine.AsGiven}
	w := engine.Workload{
		Execution: randomExecution(r), Seed: seed, Horizon: 400 * ms, ArrivalSpread: pick(r, 0, 0, 0, 0.3, 3),
	}
	core := 0
	for _, cluster := range p.Hardware.Clusters {
		for range cluster.Cores {
			tasks := randomTasks(r, 1+r.IntN(6), pick(r, 0.05, 0.2, 0.4, 0.7, 0.9, 1, 1), seed+uint64(core))
			for _, task := range tasks {
				task.WCETMs *= cluster.TopSpeed
				task.BCETMs *= cluster.TopSpeed
				task.ACETMs *= cluster.TopSpeed
				task.Core, task.HasCore = core, true
				w.Tasks = append(w.Tasks, task)
			}
			core++
		}
	}
	return p, w
}

// latenciesOf returns the hazards of a chip.
func latenciesOf(p engine.Platform) (hazards engine.Hazards) {
	for _, cluster := range p.Hardware.Clusters {
		switch {
		case cluster.LongestWakeMs() > 0 && p.WakesLate:
			hazards |= engine.LateWakeUp
		case cluster.LongestWakeMs() > 0:
			hazards |= engine.SlowWakeUp
		}
		if cluster.SpeedChangeMs > 0 {
			hazards |= engine.SlowSpeedChange
		}
	}
	return hazards
}

func TestSafePoliciesNeverMissOnChips(t *testing.T) {
	for _, policy := range everyPolicy() {
		t.Run(policy.name, func(t *testing.T) {
			t.Parallel()
			var s engine.Simulator
			traits := engine.TraitsOf(policy.Policy)
			unsafeMisses := int64(0)
			for seed := range uint64(*feasibleRuns / 3) {
				p, w := tightChipScenario(seed)
				r := run(t, &s, p, w, policy.Policy)
				if !r.Feasible || r.DeadlineMisses > 0 && traits.IsSafe(&p.Scheduling, latenciesOf(p)) {
					t.Fatalf("seed %d: %+v", seed, r)
				}
				unsafeMisses += r.DeadlineMisses
			}
			if unsafeMisses == 0 && !traits.IsSafe(&engine.Scheduling{}, engine.SlowWakeUp|engine.SlowSpeedChange) {
				t.Error("it misses nothing where it is not safe, so the scenarios show little")
			}
		})
	}
}
