package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// onKernel keeps a run off the fast path.
func onKernel(p engine.Platform) engine.Platform {
	p.Scheduling.Scheduler = scheduler.EDF()
	return p
}

func TestKernelAgreesWithFastPath(t *testing.T) {
	var fast, general engine.Simulator
	apart := 0
	for seed := range uint64(1200) {
		p, w := randomScenario(seed)
		if seed%4 == 0 {
			p, w = tiedScenario(seed)
		}
		for _, policy := range everyPolicy()[:8] {
			// These two round times down to nanoseconds, so at a tie the last bit decides.
			rounds := policy.name == "la-procrastinate" || policy.name == "la-hybrid"
			if seed%4 == 0 && rounds {
				continue
			}
			want := run(t, &fast, p, w, policy.Policy)
			got := run(t, &general, onKernel(p), w, policy.Policy)
			found := differences(got, want, 1e-9)
			if rounds && found != nil {
				apart++
				found = differences(got, want, 1e-6*float64(1+want.Wakeups))
			}
			if found != nil || !got.Timing.Measured || want.Timing.Measured {
				t.Errorf("seed %d, %s: %v", seed, policy.name, found)
			}
		}
	}
	if apart > 9 {
		t.Errorf("%d of 1,800 runs are apart by a nanosecond a sleep", apart)
	}
}

func TestTimingChangesNoOtherBit(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(100) {
		p, w := randomScenario(seed)
		for _, policy := range everyPolicy() {
			timed := p
			timed.Scheduling.Timed = true
			want, got := run(t, &s, p, w, policy.Policy), run(t, &s, timed, w, policy.Policy)
			tasks := s.TaskResults()
			if want.Timing = got.Timing; got != want {
				t.Fatalf("seed %d, %s: %v", seed, policy.name, differences(got, want, 0))
			}
			// The event loop times a run itself if the policy sets alarms. Those are rounded down to
			// nanoseconds.
			general := run(t, &s, onKernel(p), w, policy.Policy)
			if policy.name == "look-ahead" &&
				near(float64(got.Timing.SpeedChanges), float64(general.Timing.SpeedChanges), 0.05) {
				general.Timing.SpeedChanges = got.Timing.SpeedChanges // rounding gives it speeds that last for no time
			}
			if found := differences(got, general, 1e-4); found != nil {
				t.Errorf("seed %d, %s: %v; %+v, want %+v", seed, policy.name, found, got.Timing, general.Timing)
			}
			for i, want := range s.TaskResults() {
				got := tasks[i]
				if got.JobsReleased != want.JobsReleased || got.DeadlineMisses != want.DeadlineMisses ||
					!near(got.MeanResponseMs, want.MeanResponseMs, 1e-4) {
					t.Errorf("seed %d, %s, task %d: %+v, want %+v", seed, policy.name, i, got, want)
				}
			}
		}
	}
}

func TestSchedulersAgreeWithReference(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(500) {
		p, w := schedulerScenario(seed)
		for _, name := range []string{"edf", "rm", "dm", "fp", "edzl", "llf"} {
			// The reference has more events than a group, and llf takes laxities at each.
			if name == "llf" && (p.Scheduling.GroupCores < p.Hardware.Cores() || !p.Scheduling.Aborts) {
				continue
			}
			p.Scheduling.Scheduler = schedulers[name]()
			policy := []string{"full-speed", "race-to-idle"}[seed%2]
			found := differences(run(t, &s, p, w, policyNamed(policy)), simulateGeneral(p, w, name, policy), 1e-7)
			if found != nil {
				t.Errorf("seed %d, %s, %s: %v", seed, name, policy, found)
			}
		}
	}
}

// fullLoad returns tasks whose utilizations add up to exactly so many cores. If whole, all times are whole ms.
func fullLoad(r *rand.Rand, cores int, whole bool, seed uint64) []taskset.Task {
	if !whole {
		g := defaultGenerator(cores+1+r.IntN(3*cores), float64(cores))
		g.Periods.Step = pick(r, ms, ms/10, 1)
		return g.Generate(nil, seed)
	}
	var tasks []taskset.Task
	for left := 120 * cores; left > 0; {
		period := pick(r, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 24, 30, 40, 60, 120)
		if wcet := min(1+r.IntN(period), left*period/120); wcet > 0 {
			tasks = append(tasks, taskset.Task{Period: taskset.Time(period) * ms, WCETMs: float64(wcet)})
			left -= wcet * 120 / period
		}
	}
	return tasks
}

func TestOptimalSchedulersMissNothingAtFullLoad(t *testing.T) {
	var s engine.Simulator
	for _, name := range []string{"pd2", "run"} {
		edfMisses, own := 0, schedulers[name]()
		for seed := range uint64(400) {
			r := rand.New(rand.NewPCG(seed, 13))
			p := defaultPlatform(pick(r, 1, 2, 2, 3, 4, 8, 16))
			p.Scheduling = engine.Scheduling{
				Scheduler: own, GroupCores: p.Cores, Aborts: r.IntN(2) == 0, Quantum: pick(r, ms, ms/2),
			}
			w := engine.Workload{
				Tasks:     fullLoad(r, p.Cores, name == "pd2" || seed%2 == 0, seed),
				Execution: taskset.Execution{Ratio: pick(r, 1, 1, 0.6)}, Horizon: 600 * ms,
			}
			for i := 0; i < len(w.Tasks) && seed%3 == 0; i++ {
				w.Tasks[i].Offset = taskset.Time(r.IntN(20)) * ms
			}
			got := run(t, &s, p, w, policy.FullSpeed())
			isFull := w.Execution.Ratio < 1 || seed%3 == 0 || near(got.BusyMs, 600*float64(p.Cores), 1e-9)
			if got.DeadlineMisses > 0 || !isFull {
				t.Errorf("%s, seed %d: %+v", name, seed, got)
			}
			p.Scheduling.Scheduler = scheduler.EDF()
			edfMisses += int(min(1, run(t, &s, p, w, policy.FullSpeed()).DeadlineMisses))
		}
		if edfMisses < 100 {
			t.Errorf("global EDF misses in only %d of the sets for %s, so they show little", edfMisses, name)
		}
	}
}

func TestRUNKeepsUpForLong(t *testing.T) {
	p, g := defaultPlatform(4), defaultGenerator(7, 4)
	p.Scheduling = engine.Scheduling{Scheduler: scheduler.RUN(), GroupCores: 4}
	w := engine.Workload{Tasks: g.Generate(nil, 1), Execution: taskset.Execution{Ratio: 1}, Horizon: 1e6 * ms}
	got := run(t, new(engine.Simulator), p, w, policy.FullSpeed())
	if got.DeadlineMisses > 0 || got.JobMigrations == 0 {
		t.Errorf("%+v", got)
	}
}

// sumOfTrace performs a run with a trace. It returns the result, and a copy of it in which each value that the
// events add up to is replaced by that sum.
func sumOfTrace(
	t *testing.T, s *engine.Simulator, p engine.Platform, w engine.Workload, policy engine.Policy,
) (r, sum engine.Result) {
	counts := map[engine.EventKind]int64{}
	times := map[engine.EventKind]float64{}
	var energyMJ, workMs, maxResponseMs float64
	s.Trace = func(e engine.Event) {
		counts[e.Kind]++
		times[e.Kind] += e.EndMs - e.StartMs
		energyMJ += e.EnergyMJ
		if e.Kind == engine.EventRun {
			workMs += e.Speed * (e.EndMs - e.StartMs)
		}
		if e.Kind == engine.EventFinish {
			maxResponseMs = max(maxResponseMs, e.EndMs-e.ArrivalMs)
		}
	}
	r = run(t, s, p, w, policy)
	s.Trace = nil
	sum = r
	sum.EnergyMJ = energyMJ
	sum.WorkMs = workMs
	sum.Timing.MaxResponseMs = maxResponseMs
	sum.BusyMs, sum.SleepMs, sum.WakingMs = times[engine.EventRun], times[engine.EventSleep], times[engine.EventWaking]
	sum.IdleMs = times[engine.EventIdle] + sum.WakingMs
	sum.JobsReleased, sum.JobsCompleted = counts[engine.EventRelease], counts[engine.EventFinish]
	sum.DeadlineMisses, sum.JobsAborted = counts[engine.EventMiss], counts[engine.EventAbort]
	sum.Preemptions, sum.Migrations = counts[engine.EventPreempt], counts[engine.EventMove]
	sum.Wakeups = counts[engine.EventWake]
	return r, sum
}

func TestSchedulersAddUp(t *testing.T) {
	var used engine.Simulator
	for name, newScheduler := range schedulers {
		reused := newScheduler()
		for seed := range uint64(120) {
			p, w := schedulerScenario(seed)
			p.Scheduling.Scheduler = newScheduler()
			p.Scheduling.NonPreemptive = p.Scheduling.NonPreemptive && name != "pd2" && name != "run"
			r, sum := sumOfTrace(t, new(engine.Simulator), p, w, policy.RaceToIdle())
			found := differences(r, sum, 1e-9)
			if found != nil || !near(r.BusyMs+r.IdleMs+r.SleepMs, float64(p.Hardware.Cores())*w.Horizon.Ms(), 1e-11) {
				t.Fatalf("seed %d, %s: %v in %+v", seed, name, found, r)
			}
			p.Scheduling.Scheduler = reused
			if again := run(t, &used, p, w, policy.RaceToIdle()); again != r {
				t.Fatalf("seed %d, %s: history or tracing matters: %v", seed, name, differences(again, r, 0))
			}
			// Without a trace, many of these runs take the kernel's lean loops.
			plain := defaultPlatform(p.Hardware.Cores())
			plain.Scheduling = p.Scheduling
			traced, _ := sumOfTrace(t, &used, plain, w, policy.FullSpeed())
			if found := differences(run(t, &used, plain, w, policy.FullSpeed()), traced, 1e-10); found != nil {
				t.Fatalf("seed %d, %s: tracing matters: %v", seed, name, found)
			}
		}
	}
}

// The general loop brings a sole domain up to date at every step. If it did so only when something changes
// there, the sums would be rounded differently, and stored runs would no longer replay.
func TestASoleDomainKeepsItsBits(t *testing.T) {
	p, g := defaultPlatform(4), defaultGenerator(20, 2.8)
	p.Scheduling = engine.Scheduling{Scheduler: scheduler.EDZL(), GroupCores: 4}
	const wantMs = 28070.468078063706 // as release 0.2.0 gives it
	r := run(t, new(engine.Simulator), p, atWCET(10_000, g.Generate(nil, 12)...), policy.FullSpeed())
	if r.BusyMs != wantMs {
		t.Errorf("the cores are busy for %v ms, want %v", r.BusyMs, wantMs)
	}
}

func TestBacklogNeedsNoMemory(t *testing.T) {
	p, g := defaultPlatform(2), defaultGenerator(8, 6)
	p.Scheduling = engine.Scheduling{Scheduler: scheduler.RM(), GroupCores: 2}
	w := engine.Workload{
		Tasks: g.Generate(nil, 1), Execution: taskset.Execution{Ratio: 0.9}, ArrivalSpread: 0.1, Horizon: ms,
	}
	var s engine.Simulator
	run(t, &s, p, w, policy.FullSpeed())
	w.Horizon = 2e6 * ms
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r := run(t, &s, p, w, policy.FullSpeed())
	runtime.ReadMemStats(&after)
	backlog, grown := r.JobsReleased-r.JobsCompleted, after.TotalAlloc-before.TotalAlloc
	if backlog < 100_000 || grown > 10_000 {
		t.Errorf("a backlog of %d jobs took %d bytes", backlog, grown)
	}
}

// A seer tries to learn when a sporadic task will really come.
type seer struct{ sawMs []float64 }

func (*seer) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: 1} }

func (s *seer) Idle(core *engine.Core) (bool, float64) {
	s.sawMs = append(s.sawMs, core.NowMs()+core.NextReleaseMs())
	return false, 0
}

func TestNextReleaseIsTheEarliestPossible(t *testing.T) {
	task := arrivingAt(periodic(10, 1), 3, 50)
	s := new(seer)
	run(t, new(engine.Simulator), defaultPlatform(1), atWCET(99, task), s)
	if got := fmt.Sprintf("%.9g", s.sawMs); got != "[0 13 60]" {
		t.Errorf("it foresaw releases at %s", got)
	}
}

func TestKeyKeepsOrder(t *testing.T) {
	numbers := []float64{math.Inf(-1), -2.5, -1e-300, 0, 1e-300, 1, 3, math.Inf(1)}
	for i := 1; i < len(numbers); i++ {
		if engine.Key(numbers[i-1]) >= engine.Key(numbers[i]) || engine.Key(math.Copysign(0, -1)) != engine.Key(0) {
			t.Errorf("%v is not before %v", numbers[i-1], numbers[i])
		}
	}
}

// A group keeps its free cores in words of 64 bits.
func TestLargeGroupsAgreeWithReference(t *testing.T) {
	var s engine.Simulator
	for _, cores := range []int{64, 65, 130} {
		r := rand.New(rand.NewPCG(uint64(cores), 19))
		p := engine.Platform{
			Hardware: plainChip(cores), Scheduling: engine.Scheduling{Scheduler: scheduler.EDF(), GroupCores: cores},
		}
		w := atWCET(12)
		for range 2 * cores {
			periodMs := float64(2 + r.IntN(8))
			w.Tasks = append(w.Tasks, periodic(periodMs, periodMs*float64(1+r.IntN(7))/8))
		}
		want := simulateGeneral(p, w, "edf", "full-speed")
		found := differences(run(t, &s, p, w, policy.FullSpeed()), want, 1e-7)
		if found != nil || want.Migrations == 0 {
			t.Errorf("%d cores: %v, with %d migrations", cores, found, want.Migrations)
		}
		for _, name := range []string{"edf", "edzl"} {
			other := p
			other.Scheduling.Scheduler, other.Scheduling.NonPreemptive = schedulers[name](), name == "edf"
			found := differences(run(t, &s, other, w, policy.FullSpeed()), simulateGeneral(other, w, name, "full-speed"), 1e-7)
			if found != nil {
				t.Errorf("%d cores, %s: %v", cores, name, found)
			}
		}
		// With no cluster to account for, the same schedule takes another loop.
		plain := defaultPlatform(cores)
		plain.Scheduling = p.Scheduling
		got := run(t, &s, plain, w, policy.FullSpeed())
		if got.Migrations != want.Migrations || got.Preemptions != want.Preemptions {
			t.Errorf("%d plain cores: got %+v, want %+v", cores, got, want)
		}
	}
}

// The event loop keeps the alarms of many cores in blocks, and the kernel keeps them in a tree.
func TestAlarmsOfManyCoresAgreeWithTheKernel(t *testing.T) {
	var s engine.Simulator
	for _, cores := range []int{130, 33, 64} {
		p, g := defaultPlatform(cores), defaultGenerator(3*cores, 0.3*float64(cores))
		w := engine.Workload{Tasks: g.Generate(nil, 5), Execution: taskset.Execution{Ratio: 0.5}, Horizon: 300 * ms}
		got := run(t, &s, p, w, policy.Procrastinate())
		want := run(t, &s, onKernel(p), w, policy.Procrastinate())
		if found := differences(got, want, 1e-6); found != nil || want.Wakeups < int64(cores) {
			t.Errorf("%d cores: %v, with %d wake-ups", cores, found, want.Wakeups)
		}
	}
}
