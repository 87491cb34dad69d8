package engine_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var unlikeSets = flag.Uint64("unlike-sets", 60, "random sets in each test of unlike tasks")

// makeUnlike gives most tasks a stall and a power ratio, and often ones at the ends of their ranges.
func makeUnlike(w *engine.Workload, seed uint64) {
	r := rand.New(rand.NewPCG(seed, 23))
	leastRatio := pick(r, 0, 0.5, 1, 1)
	for i := range w.Tasks {
		t := &w.Tasks[i]
		t.Stall = pick(r, 0, 1, r.Float64(), r.Float64())
		t.PowerRatio, t.HasPowerRatio = pick(r, 1, leastRatio, leastRatio+r.Float64()), true
	}
}

// workIn returns the work that a task does in some time, at a speed on a core with a top speed.
func workIn(ms float64, task *taskset.Task, speed, topSpeed float64) float64 {
	return ms * topSpeed / ((1-task.Stall)/(speed/topSpeed) + task.Stall)
}

// The job takes 4 × (0.5 / 0.4 + 0.5) = 7 ms. At that speed, a core draws 0.1 W when idle and 0.2 W more when busy.
func TestAStalledJobByHand(t *testing.T) {
	p := defaultPlatform(1)
	p.Power, _ = power.FromTable([]power.OperatingPoint{
		{Frequency: 0.4, ActiveW: 0.3, IdleW: 0.1, HasIdle: true}, {Frequency: 1, ActiveW: 2, IdleW: 0.5, HasIdle: true},
	})
	w := atWCET(10, taskset.Task{Period: 10 * ms, WCETMs: 4, Stall: 0.5, PowerRatio: 0.5})
	got := run(t, new(engine.Simulator), p, w, policy.PureDVS())
	want := engine.Result{
		EnergyMJ: 1.7, DynamicMJ: 7 * 0.2 * 0.5, StaticMJ: 0.7, IdleMJ: 0.3, WorkMs: 4, BusyMs: 7, IdleMs: 3,
		JobsReleased: 1, JobsCompleted: 1, Feasible: true,
	}
	if found := differences(got, want, 1e-9); found != nil || !near(got.Timing.MaxResponseMs, 7, 1e-9) {
		t.Errorf("%v in %+v", found, got)
	}
	// The bounds count 4 × (1 − 0.5 × 0.6) = 2.8 ms of work, which takes 7 ms at 0.3 W, and then they take half.
	for _, p.TightBound = range []bool{false, true} {
		if boundMJ := run(t, new(engine.Simulator), p, w, policy.PureDVS()).BoundMJ; !near(boundMJ, 1.05, 1e-6) {
			t.Errorf("the bound is %v mJ, want 1.05 (tight: %v)", boundMJ, p.TightBound)
		}
	}
}

func TestNeutralStallsAndRatiosChangeNoBit(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(20) {
		p, w := randomScenario(seed)
		want := run(t, &s, p, w, policy.PureDVS())
		for i := range w.Tasks {
			w.Tasks[i].HasStall, w.Tasks[i].PowerRatio = true, 1
		}
		if got := run(t, &s, p, w, policy.PureDVS()); got != want {
			t.Errorf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

func TestUnlikeTasksAgreeWithReference(t *testing.T) {
	var s engine.Simulator
	var seen engine.Result
	for seed := range 3 * *unlikeSets {
		p, w := chipScenario(seed)
		makeUnlike(&w, seed)
		r := rand.New(rand.NewPCG(seed, 24))
		for _, name := range []string{"full-speed", "pure-dvs", "la-dvs", "la-realloc"} {
			p.Scheduling = engine.Scheduling{
				Aborts: r.IntN(3) == 0, PreemptionCostMs: pick(r, 0, 0.1), MigrationCostMs: pick(r, 0, 0.25),
			}
			switch name {
			case "full-speed":
				p.Scheduling.GroupCores = engine.ByCluster
			case "la-realloc":
				// Jitter can release a job after its deadline. The kernel offers it to the policy before it aborts
				// it, and the reference does not.
				p.Scheduling.Aborts = false
			}
			got := run(t, &s, p, w, policyNamed(name))
			if found := differences(got, simulateGeneral(p, w, "edf", name), 1e-7); found != nil {
				t.Errorf("seed %d, %s: %v", seed, name, found)
			}
			seen.JobsAborted += got.JobsAborted
			seen.JobMigrations += got.JobMigrations
			seen.Timing.SpeedChanges += got.Timing.SpeedChanges
		}
	}
	if seen.JobsAborted < 100 || seen.JobMigrations < 100 || seen.Timing.SpeedChanges < 1000 {
		t.Errorf("the scenarios show little: %+v", seen)
	}
}

// A fickle policy changes the speed all the time, and notes how much work it is told that each task has done.
type fickle struct {
	chip  *engine.Chip
	rand  *rand.Rand
	looks []look
}

type look struct {
	task         int
	atMs, doneMs float64
}

func (r *fickle) Start(chip *engine.Chip) engine.Rules {
	r.chip = chip
	return engine.Rules{}
}

func (r *fickle) Pace(core *engine.Core) (speed, forMs float64) {
	task := r.rand.IntN(r.chip.TaskCount())
	r.looks = append(r.looks, look{task, core.NowMs(), r.chip.Task(task).DoneMs()})
	return r.rand.Float64(), 2 * r.rand.Float64()
}

// doneBy sums the work in the events of one task, from the end of its last job up to a time.
func doneBy(atMs float64, task *taskset.Task, events []engine.Event) (doneMs float64) {
	finished := int64(0)
	for _, e := range events {
		if e.Kind == engine.EventFinish && e.EndMs <= atMs+1e-8 {
			finished++
		}
	}
	for _, e := range events {
		if e.Kind == engine.EventRun && e.Job == finished && e.StartMs < atMs {
			doneMs += workIn(min(e.EndMs, atMs)-e.StartMs, task, e.Speed, 1)
		}
	}
	return doneMs
}

// The reference knows no governor, and no scheduler that assigns cores. So here the trace is the judge.
func TestStalledJobsDoTheirWorkUnderEveryScheduler(t *testing.T) {
	for name, newScheduler := range schedulers {
		midJob := 0
		for seed := range *unlikeSets / 10 {
			r := rand.New(rand.NewPCG(seed, 25))
			p, w := defaultPlatform(2), atWCET(150, fullLoad(r, 1, true, seed)...)
			p.Scheduling = engine.Scheduling{Scheduler: newScheduler(), GroupCores: 2}
			p.SpeedChangeMs, p.PerCoreSpeed = pick(r, 0, 0.3), seed%2 == 0
			makeUnlike(&w, seed)
			events := map[int][]engine.Event{}
			s := engine.Simulator{Trace: func(e engine.Event) { events[e.Task] = append(events[e.Task], e) }}
			governor := &fickle{rand: r}
			run(t, &s, p, w, governor)
			for i := range w.Tasks {
				checkWorkOfJobs(t, &w.Tasks[i], events[i])
			}
			for _, l := range governor.looks {
				wantMs := doneBy(l.atMs, &w.Tasks[l.task], events[l.task])
				if math.Abs(l.doneMs-wantMs) > 1e-7 {
					t.Fatalf("%s, seed %d: the policy saw %+v, and the trace has %v", name, seed, l, wantMs)
				}
				if wantMs > 0 {
					midJob++
				}
			}
		}
		if midJob < 50 {
			t.Errorf("%s: only %d looks were at a job that had started", name, midJob)
		}
	}
}

// checkWorkOfJobs wants each finished job of a task to have done just its WCET.
func checkWorkOfJobs(t *testing.T, task *taskset.Task, events []engine.Event) {
	t.Helper()
	workMs := map[int64]float64{}
	for _, e := range events {
		if e.Kind == engine.EventRun {
			workMs[e.Job] += workIn(e.EndMs-e.StartMs, task, e.Speed, 1)
		}
	}
	for _, e := range events {
		if e.Kind == engine.EventFinish && !near(workMs[e.Job], task.WCETMs, 1e-7) {
			t.Fatalf("job %d of %+v ends with %v done", e.Job, *task, workMs[e.Job])
		}
	}
}

func TestNoRunOfUnlikeTasksIsUnderItsBound(t *testing.T) {
	var s engine.Simulator
	scenarios := []func(uint64) (engine.Platform, engine.Workload){randomScenario, tiedScenario, chipScenario}
	for seed := range *unlikeSets / 2 {
		p, w := scenarios[seed%3](seed)
		p.TightBound = true // It is never under the even bound, so this tests both.
		makeUnlike(&w, seed)
		for _, policy := range everyPolicy() {
			if r := run(t, &s, p, w, policy.Policy); !(r.BoundMJ <= r.EnergyMJ) {
				t.Fatalf("seed %d, %s: %v mJ is under the bound of %v", seed, policy.name, r.EnergyMJ, r.BoundMJ)
			}
		}
	}
}

func TestSafePoliciesNeverMissWithStalls(t *testing.T) {
	var s engine.Simulator
	for seed := range *unlikeSets {
		p, w := tightChipScenario(seed)
		if seed%2 == 0 {
			r := rand.New(rand.NewPCG(seed, 26))
			p = defaultPlatform(1)
			w.Tasks = randomTasks(r, 1+r.IntN(6), pick(r, 0.3, 0.7, 1), seed)
		}
		makeUnlike(&w, seed)
		var hazards engine.Hazards
		if p.Hardware != nil {
			hazards = latenciesOf(p)
		}
		for _, policy := range everyPolicy() {
			if traits := engine.TraitsOf(policy.Policy); !traits.IsSafe(&p.Scheduling, hazards) {
				continue
			}
			if r := run(t, &s, p, w, policy.Policy); !r.Feasible || r.DeadlineMisses > 0 {
				t.Fatalf("seed %d, %s: %+v", seed, policy.name, r)
			}
		}
	}
}
