package engine_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

var dispatchRuns = flag.Uint64("dispatch-runs", 120, "how many runs TestDispatchersAgreeWithAssign draws")

type plannedAssigner interface {
	engine.Scheduler
	engine.Assigner
	engine.Planner
}

// byAssign hides that a scheduler is a dispatcher.
type byAssign struct{ plannedAssigner }

func (s byAssign) MayIdle(group *engine.Group) bool {
	idler, is := s.plannedAssigner.(engine.Idler)
	return is && idler.MayIdle(group)
}

// dispatchScenario has larger groups than schedulerScenario, cores that are slow to wake, and times of any length.
func dispatchScenario(seed uint64) (engine.Platform, engine.Workload) {
	r := rand.New(rand.NewPCG(seed, 29))
	p, w := schedulerScenario(seed)
	switch r.IntN(3) {
	case 0:
		p.Scheduling.GroupCores = pick(r, 5, 16, 70)
		p.Hardware = plainChip(p.Scheduling.GroupCores)
		count := p.Scheduling.GroupCores * pick(r, 2, 3)
		w.Tasks = randomTasks(r, count, float64(p.Scheduling.GroupCores)*pick(r, 0.7, 0.95, 1, 1.1), seed)
		w.Horizon = taskset.Time(1000/count) * ms
	case 1:
		cluster := randomChip(r).Clusters[0]
		cluster.Cores = p.Hardware.Cores()
		p.Hardware, p.WakesLate = mustChip(cluster), r.IntN(2) == 0
	}
	stretch := pick[taskset.Time](r, 1, 1, 1000, 100_000)
	p.Scheduling.Quantum = pick(r, ms, ms, ms/3, 2*ms) * stretch
	w.Horizon *= stretch
	stalls := r.IntN(4) == 0
	for i := range w.Tasks {
		t := &w.Tasks[i]
		if stretch > 1 {
			*t = taskset.Task{Period: t.Period * stretch, Offset: t.Offset * stretch, WCETMs: t.WCETMs * float64(stretch)}
		}
		if stalls {
			t.Stall = 0.9 * r.Float64()
		}
	}
	if stretch > 1 {
		w.Execution = taskset.Execution{Ratio: pick(r, 0.6, 1)}
	}
	return p, w
}

// wavering is a policy under which running jobs lose laxity, and at unlike rates.
type wavering struct{}

func (wavering) Start(*engine.Chip) engine.Rules { return engine.Rules{Sleeps: true} }

func (wavering) Pace(core *engine.Core) (speed, forMs float64) {
	return 0.4 + 0.3*float64((core.Index()+int(core.NowMs()))%3), math.Inf(1)
}

// roaming is a policy that moves a task to the next core at each release.
type roaming struct{}

func (roaming) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: 1} }

func (roaming) Released(chip *engine.Chip, task *engine.Task) {
	if task.Pending() == 1 {
		chip.Move(task, chip.Core((task.Core().Index()+1)%chip.CoreCount()))
	}
}

func TestRUNOnSingleCoresIsEDFWhereverTasksMove(t *testing.T) {
	var s engine.Simulator
	p := defaultPlatform(3)
	w := atWCET(200, periodic(10, 3), periodic(7, 2))
	want := run(t, &s, onKernel(p), w, roaming{})
	p.Scheduling.Scheduler = schedulers["run"]()
	if got := run(t, &s, p, w, roaming{}); differences(got, want, 1e-12) != nil || want.Migrations == 0 {
		t.Errorf("%v, with %d migrations", differences(got, want, 1e-12), want.Migrations)
	}
}

func traceOf(
	t *testing.T, s *engine.Simulator, p engine.Platform, w engine.Workload, policy engine.Policy,
) (result engine.Result, events []engine.Event) {
	s.Trace = func(e engine.Event) { events = append(events, e) }
	return run(t, s, p, w, policy), events
}

func TestDispatchersAgreeWithAssign(t *testing.T) {
	policies := []engine.Policy{policy.FullSpeed(), policy.RaceToIdle(), wavering{}, roaming{}}
	for _, name := range []string{"llf", "pd2", "run"} {
		var s engine.Simulator
		quick, plain := schedulers[name](), byAssign{schedulers[name]().(plannedAssigner)}
		if _, is := quick.(engine.Dispatcher); !is {
			t.Fatalf("%s is no dispatcher", name)
		}
		var preemptions int64
		for seed := range *dispatchRuns {
			p, w := dispatchScenario(seed)
			p.Scheduling.NonPreemptive = p.Scheduling.NonPreemptive && name == "llf"
			policy := policies[seed%4]
			if p.Scheduling.GroupCores > 1 && seed%4 == 3 {
				policy = policies[1] // Only tasks that have cores of their own can be moved.
			}
			p.Scheduling.Scheduler = plain
			want, wantEvents := traceOf(t, &s, p, w, policy)
			p.Scheduling.Scheduler = quick
			got, events := traceOf(t, &s, p, w, policy)
			if got != want || !slices.Equal(events, wantEvents) {
				t.Fatalf("seed %d, %s: the traces differ, and so do %v", seed, name, differences(got, want, 0))
			}
			preemptions += got.Preemptions
		}
		if preemptions < 10*int64(*dispatchRuns) {
			t.Errorf("%s preempted only %d times, so the runs show little", name, preemptions)
		}
	}
}
