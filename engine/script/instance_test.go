package script

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// TestFailuresInARun has scripts that fail on their last line.
func TestFailuresInARun(t *testing.T) {
	const before, first, later = "before 0 ms", "at 0 ms", "at 10 ms"
	for _, c := range []struct {
		kind               Kind
		source, when, want string
	}{
		{Policy, "def start(chip): return 0.5", before, "start returned 0.5, and must return None, or a dict"},
		{Policy, "def start(chip): return {'sleep': True}", before, `start returned "sleep": True`},
		{Policy, "def start(chip): return {'sleeps': 1}", before, `"sleeps" with True or False`},
		{Policy, "def start(chip): return {'paces_idle_cores': True}", before, "only for a policy that has pace"},
		{Policy, anyPace + "def job_started(task, core): return 1", first, "job_started returned 1, and must return None"},
		{Policy, anyPace + "def job_ended(task, due, work): return True", "at 2 ms", "or a time in ms"},
		{Policy, "def released(chip, task): return task.core", first, "\n  in the call released(chip, task 0)"},
		{Policy, "def pace(core): return 1 if core.now_ms < 10 else None", later, "pace returned None, and must"},
		{Policy, "def pace(core): return math.inf * 0", first, "pace returned nan"},
		{Policy, "def pace(core): return 1, 'long'", first, `pace returned (1, "long")`},
		{Policy, "def pace(core): return core.speed > 0", first, "must return a speed"},
		{Policy, "def idle(core): pass", "at 4 ms", "idle returned None, and must return True or False"},
		{Policy, "def idle(core): return True\ndef sleep_state(core, gap): return 1", "at 4 ms", "index into core"},
		{Scheduler, "def rank(job): return 1, 2, 3", first, "rank returned (1, 2, 3)"},
		{Scheduler, "def rank(job): return 1, job", first, "rank returned (1, job of task 0)"},
		{Scheduler, "def rank(job): x = []; x.append(x); return x", first, "rank returned a list"},
		{Scheduler, anyRank + "def expiry_ms(job): return 'soon'", first, `expiry_ms returned "soon"`},
		{Scheduler, anyRank + "def assign(group, ready): return ready[0]", first, "must return a list of ready jobs"},
		{Scheduler, anyRank + "def assign(group, ready): return ready * 2", first, "with none twice"},
		{Scheduler, anyRank + "def assign(group, ready): return group.tasks", first, "a list of ready jobs"},
		{Scheduler, anyRank + "def assign(group, ready): return state.setdefault(0, ready)", "at 2 ms", "ready jobs"},
		{Scheduler, anyRank + "def plan(chip): return {}", before, "keep what it finds in state"},
		{Test, "def test(tasks, cores): return 1", before, "test returned 1, and must return True or False"},
		{Partition, "def place(task, cores): return 0", before, "must return one of the cores"},

		{Policy, "def pace(core): return 1 / (10 - core.now_ms)", later, "division by zero\ntraceback"},
		{Policy, "def pace(core): return core.wcet_ms", first, "a core has no .wcet_ms; it has asleep, chip,"},
		{Policy, "def pace(core): return core.utilization()", first, "is written without ()"},
		{Policy, "def pace(core): return param(1)", first, "param is for PARAMS"},
		{Policy, "def pace(core): return core.chip.core(2)", first, "is 2, and must be a whole number from 0 to 1"},
		{Policy, "def pace(core): return core.chip.tasks.pop()", first, "can be copied with list()"},
		{Policy, "def pace(core): return core.cluster < core.cluster", first, "a cluster has no order"},
		{Policy, "def pace(core): core.chip.core(1).hold_speed()", first, "only for the core that pace was given"},
		{Policy, "def pace(core): core.chip.move(core.tasks[0], core)", first, "only in start and released"},
		{Policy, "def pace(core): core.chip.core(1).clock.due_ms(core.tasks[0])", first, "task 0 is not on core 1"},
		{Policy, "def idle(core): core.clock.due_ms(core.tasks[0])", "at 4 ms", "task 0 has no pending job"},
		{Policy, "def start(chip): return chip.core(0).now_ms", before, "known only once the run has started"},
		{Policy, "def start(chip): chip.move(chip.task(0), 1)", before, "the argument to is 1, and must be a core"},
		{Policy, "def start(chip): chip.set_floor(chip.core(0))", before, "missing argument for speed"},
		{Policy, "def start(chip): chip.core(0).fits(chip.task(0))", before, "fits may be called only in place"},
		{Policy, "def released(chip, task): chip.keep_awake(task.core)", first, "may be called only in start"},
		{Policy, "def released(chip, task): chip.move(chip.task(1), task.core)", first, "was not just released"},
		{Scheduler, "def rank(job): return state.setdefault(0, job).left_ms", later, "that job has ended"},
		{Scheduler, "def rank(job): return job.task.core.group.ms_until(1)", first, "only in assign"},
		{Partition, "def place(task, cores): return [c for c in cores if c.fits(c.chip.task(0))][0]", before,
			"task 0 has a core"},
		{Test, "def test(tasks, cores): return sum(range(1 << 60)) > 0", before, "limit of 50 million steps"},
	} {
		// The second task is there to be misused, and releases no job.
		b := newBench(t, 2, task(10, 2), task(1000, 1))
		b.workload.Tasks[1].Offset = 1000 * ms
		b.platform.Partition = engine.FirstFit
		if strings.Contains(c.source, "def idle") {
			b.platform.Cores = 1
		}
		b.use(c.kind, c.source)
		_, err := b.try()
		wantError(t, err, fmt.Sprintf("%s: s.star:%d: ", c.when, 1+strings.Count(c.source, "\n")), c.want)
		if _, isFailure := errors.AsType[*Failure](err); !isFailure {
			t.Errorf("%s\nends with %v, which is no Failure", c.source, err)
		}
	}
}

func TestAFailureInATestThatAPartitionAsks(t *testing.T) {
	b := newBench(t, 1, task(10, 2))
	b.use(Partition, "def place(task, cores): return cores[0] if cores[0].fits(task) else None")
	b.use(Test, "\ndef test(tasks, cores): fail('no')")
	_, err := b.try()
	wantError(t, err, "before 0 ms: s.star:2: fail: no", "in test")
}

func TestStateCannotGrowWithoutEnd(t *testing.T) {
	b := newBench(t, 1, task(0.1, 0.01))
	// Each text counts as 1 MB, and the search counts as the work of making it. Neither takes any time or memory.
	b.use(Scheduler, "TEXT = 'x' * 1000000\ndef rank(job):\n    state[job] = TEXT\n    return TEXT.find('x')")
	_, err := b.try()
	wantError(t, err, "at ", "s.star:2: state is past the limit of about 10 million values, or 160 MB")
	b.workload.Horizon = 15 * ms
	b.run()
}

func TestAContextEndsALongCall(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	b := newBench(t, 1, task(10, 2))
	b.host.Context = ctx
	b.simulator.Trace = func(e engine.Event) {
		if e.Kind == engine.EventFinish {
			cancel()
		}
	}
	b.use(Policy, "def idle(core):\n    while True: pass")
	_, err := b.try()
	wantError(t, err, "at 4 ms: s.star:2: context canceled", "")
	if !errors.Is(err, context.Canceled) {
		t.Error("the error does not wrap that of the context")
	}
}

// TestNoRunDependsOnTheLast gives each kind of script a run after another, and after one that has failed.
func TestNoRunDependsOnTheLast(t *testing.T) {
	const note = `
def note(task):
    if task.wcet_ms == 7:
        fail("on purpose")
    state[task] = state.get(task, 0) + 1
    print(state, [(name, getattr(task, name, None)) for name in dir(task)])
    for core in task.core.chip.cores if getattr(task, "core", None) else []:
        print([(name, getattr(core, name, None)) for name in dir(core)])
`
	for kind, hooks := range map[Kind]string{
		Policy:    "def start(chip): note(chip.tasks[-1])\ndef released(chip, task): note(task)",
		Scheduler: "def plan(chip): note(chip.tasks[-1])\ndef rank(job): note(job.task); return len(state)",
		Test:      "def test(tasks, cores): note(tasks[0]); return True",
		Partition: "def place(task, cores): note(task); note(cores[0].chip.task(0))",
	} {
		t.Run(string(kind), func(t *testing.T) {
			b := newBench(t, 2, task(10, 2), task(20, 5))
			b.use(kind, note+hooks)
			tasks, want := b.workload.Tasks, b.printed()
			if len(want) < 2 {
				t.Fatalf("the script prints only %q", want)
			}
			for _, wcetMs := range []float64{6, 7} {
				b.platform.Cores = 3
				b.workload.Tasks = slices.Repeat([]taskset.Task{task(9, wcetMs)}, 5)
				if _, err := b.try(); (err != nil) != (wcetMs == 7) {
					t.Fatalf("the run between ends with %v", err)
				}
				b.host.TakePrints()
				b.platform.Cores, b.workload.Tasks = 2, tasks
				wantLines(t, b.printed(), want...)
			}
		})
	}
}

func TestGoroutinesShareAScript(t *testing.T) {
	loaded, err := Load(Policy, "s.star", []byte(`
SPEEDS, MATH = [0.5, 1], math
def objection(scheduling): return None
def pace(core):
    state["calls"] = state.get("calls", 0) + 1
    return [speed for speed in SPEEDS][state["calls"] % 2]`))
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 4 {
		b := newBench(t, 1, task(10, 2))
		group.Go(func() {
			b.policy = loaded.New().(engine.Policy)
			if result, err := b.try(); err != nil || rounded(result.BusyMs) != 2+4+2+4 {
				t.Errorf("got %v ms of work, and the error %v", result.BusyMs, err)
			}
		})
	}
	group.Wait()
}

func TestPrints(t *testing.T) {
	b := newBench(t, 1, task(25, 2))
	// The engine starts this run twice, because only the kernel can fix a speed.
	b.use(Policy, `print("top")
def start(chip): print("start"); chip.fix_speed(chip.core(0), 1)
def released(chip, task): print(task, 1, sep="/")`)
	b.run()
	wantLines(t, b.host.TakePrints(),
		"s.star:1: top", "s.star:2 before 0 ms: start", "s.star:3 at 0 ms: task 0/1", "s.star:3 at 25 ms: task 0/1")
	b.host.KeepsPrints = false
	wantLines(t, b.printed())

	b = newBench(t, 1, task(2, 1))
	b.use(Policy, "TEXT = 'x' * (1 << 20)\ndef released(chip, task): print(TEXT)")
	b.run()
	wantLines(t, b.host.TakePrints()[16:], "... and 4 more lines; shorten the run to see them")
}
