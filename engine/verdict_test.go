package engine_test

import (
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Each set is scaled up to where it only just passes, which is where a test could be wrong.
func TestASetThatPassesNeverMisses(t *testing.T) {
	var s engine.Simulator
	for test := analysis.LiuLayland; test <= analysis.GlobalRTA; test++ {
		passed := 0
		for seed := uint64(0); passed < 250; seed++ {
			r := rand.New(rand.NewPCG(seed, 14))
			p, w := schedulerScenario(seed)
			p.Partition, p.PartitionCapacity = pick(r, engine.WorstFit, engine.FirstFit, engine.BestFit), 1
			p.Scheduling.Scheduler, p.Scheduling.Test = schedulers[pick(r, "edf", "rm", "dm", "fp")](), test
			if p.Scheduling.TestObjection() != "" || !scaleToVerdict(t, &s, p, &w) {
				continue
			}
			passed++
			if got := run(t, &s, p, w, policy.FullSpeed()); got.DeadlineMisses > 0 || !got.Schedulable {
				t.Fatalf("test %d, seed %d: %+v", test, seed, got)
			}
			for i, task := range s.TaskResults() {
				if task.MaxResponseMs > task.ResponseBoundMs+1e-6 {
					t.Fatalf("test %d, seed %d, task %d: %+v", test, seed, i, task)
				}
			}
		}
	}
}

// scaleToVerdict gives the tasks the largest WCETs that pass, if there are any.
func scaleToVerdict(t *testing.T, s *engine.Simulator, p engine.Platform, w *engine.Workload) bool {
	original, alone := w.Tasks, *w
	alone.Horizon = 0
	low, high := 0.0, 3.0
	for range 12 {
		scale := (low + high) / 2
		alone.Tasks = nil
		for _, task := range original {
			task.WCETMs *= scale
			if task.Jobs != nil {
				task.Jobs = &taskset.Jobs{Listed: task.Jobs.Listed, Arrivals: task.Jobs.Arrivals}
			}
			alone.Tasks = append(alone.Tasks, task)
		}
		if run(t, s, p, alone, policy.FullSpeed()).Schedulable {
			low, w.Tasks = scale, alone.Tasks
		} else {
			high = scale
		}
	}
	w.Execution.Ratio = 1
	return low > 0
}

func TestExactTestsAreReachedBySynchronousRuns(t *testing.T) {
	var s engine.Simulator
	verdicts := map[bool]int{}
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 15))
		p, g := defaultPlatform(1), defaultGenerator(2+r.IntN(8), pick(r, 0.5, 0.8, 0.9, 0.97))
		w := engine.Workload{Tasks: g.Generate(nil, seed), Execution: taskset.Execution{Ratio: 1}, Horizon: 8000 * ms}
		for i := range w.Tasks {
			w.Tasks[i].Deadline = w.Tasks[i].Period * taskset.Time(pick(r, 6, 8, 10, 10, 25)) / 10
			w.Tasks[i].Priority = float64(i)
		}
		name := pick(r, "rm", "dm", "fp", "edf")
		p.Scheduling = engine.Scheduling{Scheduler: schedulers[name](), Test: analysis.RTA}
		if name == "edf" {
			p.Scheduling.Test = analysis.QPA
		}
		got := run(t, &s, p, w, policy.FullSpeed())
		verdicts[got.Schedulable]++
		if got.Schedulable != (got.DeadlineMisses == 0) {
			t.Fatalf("seed %d, %s: %+v", seed, name, got)
		}
		for i, task := range s.TaskResults() {
			if name != "edf" && !near(task.MaxResponseMs, task.ResponseBoundMs, 1e-9) {
				t.Fatalf("seed %d, %s, task %d: %+v", seed, name, i, task)
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 100 {
		t.Errorf("the verdicts are %v, so the sets show little", verdicts)
	}
}

func TestFirstFitAsksTheTest(t *testing.T) {
	p := defaultPlatform(2)
	p.Partition = engine.FirstFit
	w := atWCET(70, periodic(10, 5), periodic(14, 6))
	for test, misses := range map[analysis.Test]bool{analysis.None: true, analysis.RTA: false} {
		p.Scheduling = engine.Scheduling{Scheduler: schedulers["rm"](), Test: test}
		got := run(t, new(engine.Simulator), p, w, policy.FullSpeed())
		if got.DeadlineMisses > 0 != misses || got.Schedulable == misses {
			t.Errorf("test %d: %+v", test, got)
		}
	}
}
