package script

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
	builtin "github.com/rtsweep/rtsweep/engine/policy"
	schedulers "github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// timeline performs a run, and returns its events of some kinds, such as "run 0-2 core 0 task 1 speed 0.5".
func (b *bench) timeline(kinds ...engine.EventKind) (lines []string) {
	b.t.Helper()
	var events []engine.Event
	b.simulator.Trace = func(e engine.Event) {
		if slices.Contains(kinds, e.Kind) {
			events = append(events, e)
		}
	}
	b.run()
	slices.SortStableFunc(events, func(x, y engine.Event) int { return x.Core - y.Core })
	for _, e := range events {
		line := fmt.Sprintf("%s %v-%v core %d", e.Kind, rounded(e.StartMs), rounded(e.EndMs), e.Core)
		if e.Kind == engine.EventRun {
			line += fmt.Sprintf(" task %d speed %v", e.Task, rounded(e.Speed))
		}
		lines = append(lines, line)
	}
	return lines
}

// TestSchedules has runs of 20 ms that were worked out by hand.
func TestSchedules(t *testing.T) {
	one, two := []taskset.Task{task(10, 2)}, []taskset.Task{task(20, 4), task(20, 2)}
	for _, c := range []struct {
		name   string
		kind   Kind
		cores  int
		tasks  []taskset.Task
		source string
		want   []string
	}{
		{"rules", Policy, 1, one, "def start(chip): return {'speed_floor': 0.75, 'sleeps': True}", []string{
			"run 0-2 core 0 task 0 speed 1", "sleep 2-10 core 0",
			"run 10-12 core 0 task 0 speed 1", "sleep 12-20 core 0",
		}},
		{"no rules", Policy, 1, one, "def start(chip): pass", []string{
			"run 0-4 core 0 task 0 speed 0.5", "run 10-14 core 0 task 0 speed 0.5",
		}},
		{"set_floor and keep_awake", Policy, 2, two, `
def start(chip):
    chip.set_floor(chip.core(1), 1)
    chip.keep_awake(core=chip.core(0))
    return {"sleeps": True}`, []string{
			"run 0-8 core 0 task 0 speed 0.5", "run 0-2 core 1 task 1 speed 1", "sleep 2-20 core 1",
		}},
		{"fix_speed", Policy, 1, []taskset.Task{task(20, 12)}, "def start(chip): chip.fix_speed(chip.core(0), 0.5)",
			[]string{"run 0-20 core 0 task 0 speed 0.5"}},
		{"move at the start", Policy, 2, two, "def start(chip): chip.move(chip.task(0), to=chip.core(1))", []string{
			"run 0-8 core 1 task 0 speed 0.5", "run 8-12 core 1 task 1 speed 0.5",
		}},
		{"move at each release", Policy, 2, one,
			"def released(chip, task): chip.move(task, chip.core(1 - task.core.index))", []string{
				"run 10-14 core 0 task 0 speed 0.5", "run 0-4 core 1 task 0 speed 0.5",
			}},
		{"settle", Policy, 2, one,
			"def released(chip, task): chip.move(task, chip.core(1 - task.core.index)); chip.settle()", []string{
				"run 0-4 core 1 task 0 speed 0.5", "run 10-14 core 1 task 0 speed 0.5",
			}},
		{"idle", Policy, 1, one, "def idle(core): return core.now_ms > 10", []string{
			"run 0-4 core 0 task 0 speed 0.5", "run 10-14 core 0 task 0 speed 0.5", "sleep 14-20 core 0",
		}},
		{"idle with a time", Policy, 1, one, "def idle(core): return True, core.next_release_ms + 3", []string{
			"run 0-4 core 0 task 0 speed 0.5", "sleep 4-13 core 0", "run 13-17 core 0 task 0 speed 0.5",
			"sleep 17-20 core 0",
		}},
		{"pace with a time", Policy, 1, two[:1], "def pace(core): return (0.5, 2) if core.now_ms < 2 else 1", []string{
			"run 0-2 core 0 task 0 speed 0.5", "run 2-5 core 0 task 0 speed 1",
		}},
		{"pace out of range", Policy, 1, one, "def pace(core): return -1 if core.now_ms < 10 else math.inf", []string{
			"run 0-4 core 0 task 0 speed 0.5", "run 10-12 core 0 task 0 speed 1",
		}},
		{"hold_speed", Policy, 1, two, "def pace(core): core.hold_speed(); return 1 if core.now_ms == 0 else 0.5",
			[]string{"run 0-4 core 0 task 0 speed 1", "run 4-6 core 0 task 1 speed 1"}},
		{"ties go to the lower task", Scheduler, 1, two,
			"def rank(job): return [0, 1.0] if job.task.index else (0.0, 1)",
			[]string{"run 0-4 core 0 task 0 speed 1", "run 4-6 core 0 task 1 speed 1"}},
		{"the second of a pair", Scheduler, 1, two, "def rank(job): return -math.inf, -job.task.index",
			[]string{"run 0-2 core 0 task 1 speed 1", "run 2-6 core 0 task 0 speed 1"}},
		{"False before True", Scheduler, 1, two, "def rank(job): return job.left_ms > 3",
			[]string{"run 0-2 core 0 task 1 speed 1", "run 2-6 core 0 task 0 speed 1"}},
		{"expiry_ms", Scheduler, 1, two, `
def rank(job): return -1 if job.task.index == 1 and job.now_ms >= 1.5 else 0
def expiry_ms(job): return 1.5 if job.now_ms < 1.5 else None`, []string{
			"run 0-1.5 core 0 task 0 speed 1", "run 1.5-3.5 core 0 task 1 speed 1", "run 3.5-6 core 0 task 0 speed 1",
		}},
		{"assign, and plan", Scheduler, 1, two, anyRank + `
def plan(chip): state["from_ms"] = chip.task_count + 1
def assign(group, ready):
    if group.now_ms < state["from_ms"]:
        return [], group.ms_until(state["from_ms"])
    return ready[-1:]`, []string{"run 3-5 core 0 task 1 speed 1", "run 5-9 core 0 task 0 speed 1"}},
		{"place", Partition, 3, two, "def place(task, cores): return cores[2] if task.index == 0 else None",
			[]string{"run 0-2 core 0 task 1 speed 1", "run 0-4 core 2 task 0 speed 1"}},
		{"cores in a tie", Partition, 2, two,
			"def place(task, cores): return max([(-core.utilization, core) for core in cores])[1]",
			[]string{"run 0-2 core 0 task 1 speed 1", "run 0-4 core 1 task 0 speed 1"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newBench(t, c.cores, c.tasks...)
			b.platform.PerCoreSpeed = true
			b.workload.Horizon = 20 * ms
			b.use(c.kind, c.source)
			wantLines(t, b.timeline(engine.EventRun, engine.EventSleep), c.want...)
		})
	}
}

// early asks for a low speed while a core has a job, and gets the top speed ready 1 ms before each release.
type early struct{}

func (early) Start(*engine.Chip) engine.Rules      { return engine.Rules{} }
func (early) Pace(*engine.Core) (_, forMs float64) { return 0.8, math.Inf(1) }

func (early) Prepare(core *engine.Core) (_, forMs float64) {
	if core.NextReleaseMs() > 1.5 {
		return 0, core.NextReleaseMs() - 1
	}
	return 1, math.Inf(1)
}

// choosy sleeps only through gaps of over 6 ms.
type choosy struct{}

func (choosy) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: 1, Sleeps: true} }

func (choosy) SleepState(core *engine.Core, gapMs float64) int {
	if gapMs <= 6 {
		return -1
	}
	return len(core.Cluster().CoreSleep) - 1
}

// TestScriptsMatchGo runs each script in the place of a plug-in in Go. To show that the hook under test counts, the
// script must give another result without it.
func TestScriptsMatchGo(t *testing.T) {
	global := engine.Scheduling{GroupCores: 2, Quantum: ms / 2}
	for _, c := range []struct {
		name         string
		kind         Kind
		setUp        func(*bench)
		others, hook string
	}{
		{"prepare", Policy, func(b *bench) { b.policy, b.platform.Hardware = early{}, hardware.HiKey960() },
			"def pace(core): return 0.8",
			"def prepare(core): return (0, core.next_release_ms - 1) if core.next_release_ms > 1.5 else 1"},
		{"sleep_state", Policy, func(b *bench) { b.policy, b.platform.Hardware = choosy{}, hardware.JunoR0() },
			"def start(chip): return {'speed_floor': 1, 'sleeps': True}", `
def sleep_state(core, gap_ms):
    deepest = core.cluster.core_sleep[-1]
    return core.cluster.core_sleep.index(deepest) if gap_ms > 6 else -1`},
		{"llf", Scheduler, func(b *bench) {
			b.platform.Scheduling = global
			b.platform.Scheduling.Scheduler = schedulers.LLF()
		}, "def rank(job): return job.latest_start_ms", `
def assign(group, ready):
    if len(ready) <= group.core_count:
        return ready
    return ready, group.ms_until((group.now_ms // group.quantum_ms + 1) * group.quantum_ms)`},
		{"first-fit in groups", Partition, func(b *bench) {
			b.platform.Cores, b.platform.Scheduling, b.platform.Partition = 4, global, engine.FirstFit
		}, "def place(task, cores): return None",
			"def place(task, cores): return [core for core in cores if core.group.fits(task)][0]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newBench(t, 2, task(7, 3.1), task(11, 6.3), task(13, 5.7), task(17, 4.9))
			b.workload.Horizon = 300 * ms
			b.workload.Execution = taskset.Execution{Ratio: 0.8}
			c.setUp(b)
			want := b.run()
			b.use(c.kind, c.others+"\n"+c.hook)
			if got := b.run(); got != want {
				t.Errorf("got %+v\nwant %+v", got, want)
			}
			if b.use(c.kind, c.others); b.run() == want {
				t.Error("the hook makes no difference")
			}
		})
	}
}

// Where waking takes time, race-to-idle keeps the cores awake under a scheduler that may idle.
func TestMayIdle(t *testing.T) {
	b := newBench(t, 2, task(20, 4), task(20, 2))
	b.policy, b.platform.WakeLatencyMs, b.workload.Horizon = builtin.RaceToIdle(), 1, 20*ms
	b.use(Scheduler, anyRank+`
def may_idle(group):
    print(group, group.core_count, group.home, group.home.task_count, group.home.cluster.longest_wake_ms, state)
    state["seen"] = True
    return group.home.utilization > 0.15
def plan(chip): print(state)`)
	wantLines(t, b.printed(), "group 0 1 core 0 1 1.0 {}", "group 1 1 core 1 1 1.0 {}", "{}")
	wantLines(t, b.timeline(engine.EventSleep), "sleep 2-19 core 1")
	b.host.TakePrints()
	b.use(Scheduler, anyRank+"def may_idle(g): print(g.tasks, g.cores, g.chip.task_count); return True")
	wantLines(t, b.printed(), "[task 0] [core 0] 2", "[task 1] [core 1] 2")
}

func TestTestIsAskedWhereABuiltInWouldBe(t *testing.T) {
	b := newBench(t, 2, task(10, 3), task(10, 2), task(10, 1))
	b.platform.Partition, b.platform.PerCoreSpeed, b.workload.Horizon = engine.FirstFit, true, 10*ms
	b.policy = builtin.Static()
	// The first two tasks do not fit together, and the second alone passes at half the speed.
	b.use(Test, "def test(tasks, cores, limit=0.45): return sum([t.utilization for t in tasks]) <= limit * cores")
	wantLines(t, b.timeline(engine.EventRun),
		"run 0-3 core 0 task 0 speed 1", "run 3-4 core 0 task 2 speed 1", "run 0-4 core 1 task 1 speed 0.5")
	for cores, want := range map[int]bool{1: false, 2: true} {
		if b.platform.Cores = cores; b.run().Schedulable != want {
			t.Errorf("on %d cores, the verdict is not %v", cores, want)
		}
	}
}
