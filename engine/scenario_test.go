package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

type namedPolicy struct {
	name string
	engine.Policy
}

func allPolicies() []namedPolicy {
	return []namedPolicy{
		{"pure-dvs", policy.PureDVS()},
		{"la-dvs", policy.LADVS()},
		{"la-realloc", policy.Realloc()},
		{"la-realloc-listing", policy.ReallocListing()},
		{"la-procrastinate", policy.Procrastinate()},
		{"la-hybrid", policy.Hybrid()},
	}
}

func defaultPlatform(cores int) engine.Platform {
	p := engine.Platform{
		Cores: cores, Power: power.Default(), SwitchEnergyMJ: 0.5, CriticalSpeed: 0.4, PartitionCapacity: 1,
	}
	p.SleepThresholdMs = p.BreakEvenMs()
	return p
}

func defaultGenerator(tasks int, total float64) taskset.Generator {
	return taskset.Generator{
		Tasks: tasks, TotalUtilization: total, Periods: taskset.Periods{Min: 10 * ms, Max: 100 * ms, Step: ms},
	}
}

func run(t testing.TB, s *engine.Simulator, p engine.Platform, w engine.Workload, policy engine.Policy) engine.Result {
	t.Helper()
	result, err := s.Run(t.Context(), &p, &w, policy)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func pick[T any](r *rand.Rand, values ...T) T { return values[r.IntN(len(values))] }

func randomPower(r *rand.Rand) *power.Model {
	if r.IntN(3) > 0 {
		return power.Default()
	}
	var points []power.OperatingPoint
	hasIdle := r.IntN(2) == 0
	for _, step := range r.Perm(10)[:1+r.IntN(6)] {
		f := float64(step + 1)
		activeW := (0.1 + 0.015*f*f) * (0.6 + 0.8*r.Float64()) // neither convex nor rising
		points = append(points, power.OperatingPoint{
			Frequency: f, ActiveW: activeW, IdleW: activeW * r.Float64(), HasIdle: hasIdle,
		})
	}
	model, err := power.FromTable(points)
	if err != nil {
		panic(err)
	}
	return model
}

func randomPlatform(r *rand.Rand) engine.Platform {
	p := engine.Platform{
		Cores: pick(r, 1, 2, 2, 3, 4, 7), Power: randomPower(r), PerCoreSpeed: r.IntN(4) == 0,
		IdleAtMinSpeed: r.IntN(4) == 0,
		AlwaysOnW:      pick(r, 0, 0, 0.1), SleepPowerW: pick(r, 0, 0, 0.02, 0.5),
		SwitchEnergyMJ:    pick(r, 0, 0.1, 0.5, 1),
		MigrationEnergyMJ: pick(r, 0, 0.05), CriticalSpeed: pick(r, 0.4, 0.4, 0.263, 0.7, 1),
		Partition:         pick(r, engine.WorstFit, engine.WorstFit, engine.FirstFit, engine.BestFit),
		PartitionCapacity: pick(r, 0.4, 1),
	}
	p.SleepThresholdMs = pick(r, p.BreakEvenMs(), p.BreakEvenMs(), 2)
	return p
}

// randomTasks returns a set whose densities add up to total.
func randomTasks(r *rand.Rand, count int, total float64, seed uint64) []taskset.Task {
	g := defaultGenerator(count, total)
	g.Periods = pick(r, g.Periods,
		taskset.Periods{Min: 5 * ms, Max: 60 * ms, Step: ms / 10},
		taskset.Periods{Min: 2 * ms, Max: 200 * ms, Step: 1, LogUniform: true},
		taskset.Periods{Menu: []taskset.Time{5 * ms, 10 * ms, 20 * ms, 40 * ms}},
		taskset.Periods{Menu: []taskset.Time{7 * ms, 11 * ms, 13 * ms, 17 * ms, 19 * ms}})
	tasks := g.Generate(nil, seed)
	offsets, deadlines, ranges := r.IntN(3) == 0, r.IntN(3) == 0, r.IntN(5) == 0
	for i := range tasks {
		t := &tasks[i]
		if offsets {
			t.Offset = taskset.Time(r.IntN(30)) * ms
		}
		if deadlines {
			t.Deadline = t.Period * taskset.Time(pick(r, 2, 5, 8, 10, 15, 30)) / 10
			t.WCETMs *= t.Window().Ms() / t.Period.Ms()
		}
		if ranges {
			t.BCETMs, t.ACETMs = t.WCETMs*pick(r, 0, 0.3), t.WCETMs*pick(r, 0, 0.6, 1)
		}
	}
	return tasks
}

func randomExecution(r *rand.Rand) taskset.Execution {
	return taskset.Execution{Model: taskset.ExecModel(r.IntN(4)), Ratio: pick(r, 0.05, 0.5, 0.5, 0.9, 1, 1)}
}

// randomScenario covers every feature, overload included.
func randomScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 1))
	p := randomPlatform(r)
	count := pick(r, 1+r.IntN(8), 1+r.IntN(24), 1+r.IntN(24), 30+r.IntN(20))
	total := min(float64(count), float64(p.Cores)*pick(r, 0.1, 0.2, 0.3, 0.3, 0.4, 0.6, 0.9, 1, 1.3))
	return p, engine.Workload{
		Tasks: randomTasks(r, count, total, seed), Execution: randomExecution(r), Seed: seed,
		Horizon: pick(r, 3*ms, 100*ms, 200*ms, 333*ms+ms/2),
	}
}

// tiedScenario has round numbers, so that jobs end at releases and sums meet their limits all the time.
func tiedScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 4))
	p := defaultPlatform(1 + r.IntN(4))
	p.SleepThresholdMs, p.PerCoreSpeed = pick(r, 0, 1, 2, 2.5), r.IntN(5) == 0
	w := engine.Workload{
		Execution: taskset.Execution{Model: taskset.Fixed, Ratio: pick(r, 0.25, 0.5, 1)},
		Horizon:   pick(r, 40*ms, 77*ms+ms/2),
	}
	for range 1 + r.IntN(4*p.Cores) {
		period := pick(r, 2, 4, 5, 10, 20)
		w.Tasks = append(w.Tasks, taskset.Task{
			Period: taskset.Time(period) * ms, WCETMs: float64(period) * pick(r, 0.05, 0.1, 0.1, 0.2, 0.3, 0.4, 0.6),
		})
	}
	return p, w
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

// differences lists the fields in which two results differ. It leaves out the bound, which the references lack.
// It also leaves out the timing, unless both have measured it.
func differences(got, want engine.Result, tolerance float64) (found []string) {
	want.BoundMJ = got.BoundMJ
	if got.Timing.Measured && want.Timing.Measured {
		found = fieldDifferences(reflect.ValueOf(got.Timing), reflect.ValueOf(want.Timing), tolerance)
	}
	want.Timing = got.Timing
	return append(found, fieldDifferences(reflect.ValueOf(got), reflect.ValueOf(want), tolerance)...)
}

func fieldDifferences(g, w reflect.Value, tolerance float64) (found []string) {
	for i := range g.NumField() {
		a, b := g.Field(i), w.Field(i)
		if !a.Equal(b) && (!a.CanFloat() || !near(a.Float(), b.Float(), tolerance)) {
			found = append(found, fmt.Sprintf("%s = %v, want %v", g.Type().Field(i).Name, a, b))
		}
	}
	return found
}
