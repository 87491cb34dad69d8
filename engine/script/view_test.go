package script

import (
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/hardware"
	schedulers "github.com/rtsweep/rtsweep/engine/scheduler"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// wantValues runs a script that ends in an open block. Each line of the table has an expression to print in that
// block, then "is", and then its value. The table must read each of some attributes, such as "core.speed".
func wantValues(b *bench, kind Kind, source, table string, attributes ...[]string) {
	b.t.Helper()
	for _, name := range slices.Concat(attributes...) {
		if !regexp.MustCompile(`\b` + regexp.QuoteMeta(name) + `\b`).MatchString(table) {
			b.t.Errorf("nothing tests %s", name)
		}
	}
	var want []string
	for line := range strings.Lines(strings.TrimSpace(table)) {
		expression, value, _ := strings.Cut(strings.TrimSpace(line), " is ")
		source += "\n        show(" + expression + ")"
		want = append(want, value)
	}
	b.use(kind, source+"\ndef show(*all): print(*[round(x, 9) if type(x) == 'float' else x for x in all])")
	got := b.printed()
	if len(got) != len(want) {
		b.t.Fatalf("the script prints %d lines, want %d", len(got), len(want))
	}
	for i, line := range strings.Split(strings.TrimSpace(table), "\n") {
		if got[i] != want[i] {
			b.t.Errorf("%s, but got %s", strings.TrimSpace(line), got[i])
		}
	}
}

// namesOf returns the attributes of a class, but for some that other tests cover.
func namesOf[T comparable](c *class[T], but ...string) (names []string) {
	for name := range c.attributes {
		if !slices.Contains(but, name) {
			names = append(names, c.name+"."+name)
		}
	}
	return names
}

// At 2 ms, task a has ended early, b has just been released, c has run since 0, and d has not arrived.
func TestViewsOfAPolicy(t *testing.T) {
	b := newBench(t, 3,
		taskset.Task{Name: "a", Period: 10 * ms, Deadline: 8 * ms, WCETMs: 2, BCETMs: 1, ACETMs: 1.5, Priority: 3},
		taskset.Task{Name: "b", Period: 50 * ms, WCETMs: 5, Offset: 2 * ms},
		taskset.Task{Name: "c", Period: 40 * ms, WCETMs: 4, Core: 1},
		taskset.Task{Name: "d", Period: 60 * ms, WCETMs: 3, Offset: 30 * ms, Jitter: ms / 2, Core: 1,
			Jobs: &taskset.Jobs{Listed: true, Arrivals: []taskset.Time{30 * ms, 75 * ms}}})
	for i := range b.workload.Tasks {
		b.workload.Tasks[i].HasCore = true
	}
	b.workload.Tasks[0].HasPriority = true
	b.workload.Tasks[0].Stall, b.workload.Tasks[0].PowerRatio = 0.25, 1.5
	b.platform.Partition, b.platform.CriticalSpeed, b.platform.SleepThresholdMs = engine.AsGiven, 0.6, 7
	wantValues(b, Policy, `
def start(chip): return {"speed_floor": 1, "sleeps": True}
def released(chip, b):
    task, _, c, d = chip.tasks
    core, clock, group = b.core, b.core.clock, chip.groups[1]
    if b.name == "b":`, `
		chip, chip.core_count, chip.task_count, chip.group_count, chip.platform is chip 3 4 3 platform
		chip.critical_speed, chip.sleep_threshold_ms is 0.6 7.0
		chip.cores, chip.groups is [core 0, core 1, core 2] [group 0, group 1, group 2]
		chip.tasks is [task 0, task 1, task 2, task 3]
		chip.core(2), chip.task(3), chip.group(1) is core 2 task 3 group 1
		core.index, c.core.index, core.task_count, core.tasks is 0 1 2 [task 0, task 1]
		core.utilization, core.dynamic_utilization, core.load_ms is 0.35 0.2875 5.0
		core.critical_speed, core.sleep_threshold_ms is 0.6 7.0
		core.chip == chip, core.group, c.core.group, core.domain is True group 0 group 1 [core 0, core 1, core 2]
		core.asleep, c.core.asleep, chip.core(2).asleep is False False True
		core.temperature_c, core.leakage_factor, chip.platform.heat is None 1.0 None
		core.speed, core.now_ms, core.next_release_ms is 1.0 2.0 8.0
		core.cluster == c.core.cluster, core.cluster.point_at(1), core.clock is True None clock
		core == chip.core(0), core != c.core, core == task, core < c.core, task >= b is True True False True False
		task.index, task.name, task.core, task.given_core, c.given_core is 0 a core 0 0 1
		task.wcet_ms, task.bcet_ms, task.acet_ms is 2.0 1.0 1.5
		task.period_ms, task.deadline_ms, task.least_gap_ms, d.least_gap_ms is 10.0 8.0 10.0 45.0
		task.jitter_ms, d.jitter_ms, task.offset_ms, b.offset_ms is 0.0 0.5 0.0 2.0
		task.priority, task.has_priority, b.has_priority is 3.0 True False
		task.stall, task.power_ratio, b.stall, b.power_ratio is 0.25 1.5 0.0 1.0
		task.utilization, task.dynamic_utilization, task.utilization_on(c.core) is 0.25 0.1875 0.25
		task.pending, c.pending, task.done_ms, c.done_ms, task.next_release_ms is 0 1 0.0 2.0 8.0
		group.index, group.core_count, group.home, group.cores is 1 1 core 1 [core 1]
		group.tasks, group.quantum_ms, group.now_ms, group.chip, group.preempts is [task 2, task 3] 1.0 2.0 chip True
		clock.due_ms(b), clock.due_at_ms(b), clock.since_ms(0.5) is 50.0 52.0 1.5
		clock.next_due_ms(task), clock.next_arrival_ms(task) is 16.0 10.0`,
		namesOf(chipClass, "move", "settle", "set_floor", "fix_speed", "keep_awake"),
		namesOf(coreClass, "fits", "hold_speed"), namesOf(taskClass), namesOf(groupClass, "fits", "ms_until"),
		namesOf(clockClass))
}

// At 3 ms, task 0 has run for 2 ms on the second group, and task 1 arrives there.
func TestViewsOfAScheduler(t *testing.T) {
	b := newBench(t, 4,
		taskset.Task{Period: 50 * ms, Deadline: 20 * ms, WCETMs: 6, Offset: ms, Priority: 7, Core: 2, HasCore: true},
		taskset.Task{Period: 50 * ms, WCETMs: 1, Offset: 3 * ms, Core: 3, HasCore: true})
	b.platform.Partition = engine.AsGiven
	b.platform.Scheduling = engine.Scheduling{GroupCores: 2, Quantum: ms / 4}
	wantValues(b, Scheduler, anyRank+`
def assign(group, ready):
    if len(ready) == 2:
        look(group, *ready)
    return ready
def look(group, job, other):
    if job:`, `
		job, job.task, job.running, other.running, job < other is job of task 0 task 0 True False True
		job.has_core, other.has_core is True False
		job.arrival_ms, job.deadline_ms, job.period_ms, job.priority is 1.0 21.0 50.0 7.0
		job.now_ms, job.left_ms, job.latest_start_ms, job.laxity_ms is 3.0 4.0 17.0 14.0
		group, group.core_count, group.home, group.cores is group 1 2 core 2 [core 2, core 3]
		group.tasks, group.cores[1].group, other.task.core is [task 0, task 1] group 1 core 2
		group.now_ms, group.quantum_ms, group.ms_until(4.5) is 3.0 0.25 1.5`, namesOf(jobClass))
}

func TestViewsOfAPlatform(t *testing.T) {
	b := newBench(t, 4, task(10, 1))
	b.platform = engine.Platform{
		Cores: 4, Power: b.platform.Power, CoresPerDomain: 2, IdleAtMinSpeed: true, AlwaysOnW: 0.1, SleepPowerW: 0.01,
		SwitchEnergyMJ: 0.2, MigrationEnergyMJ: 0.3, CriticalSpeed: 0.4, SleepThresholdMs: 5, PartitionCapacity: 0.9,
		WakeLatencyMs: 0.6, WakesLate: true, SpeedChangeMs: 0.7, SpeedChangeMJ: 0.8,
		Scheduling: engine.Scheduling{
			Scheduler: schedulers.DM(), GroupCores: 2, InGivenOrder: true, Aborts: true, Test: analysis.GlobalRTA,
			PreemptionCostMs: 0.02, MigrationCostMs: 0.03, Quantum: 2 * ms,
		},
	}
	wantValues(b, Policy, `
def start(chip):
    platform, scheduling, task = chip.platform, chip.platform.scheduling, chip.task(0)
    if chip:`, `
		platform.cores, platform.cores_per_domain, chip.core(3).domain is 4 2 [core 2, core 3]
		platform.has_hardware, platform.per_core_speed is False False
		platform.idle_at_min_speed, platform.wakes_late is True True
		platform.always_on_w, platform.sleep_power_w, platform.switch_energy_mj is 0.1 0.01 0.2
		platform.migration_energy_mj, platform.critical_speed, platform.sleep_threshold_ms is 0.3 0.4 5.0
		platform.wake_latency_ms, platform.speed_change_ms, platform.speed_change_mj is 0.6 0.7 0.8
		platform.partition_capacity, platform.scheduling == scheduling, task.given_core is 0.9 True None
		scheduling.order, scheduling.test, scheduling.group_cores, scheduling.quantum_ms is dm global-rta 2 2.0
		scheduling.partitioned, scheduling.is_partitioned_edf, scheduling.non_preemptive is False False False
		scheduling.aborts, scheduling.in_given_order is True True
		scheduling.preemption_cost_ms, scheduling.migration_cost_ms is 0.02 0.03`,
		namesOf(platformClass, "heat"), namesOf(schedulingClass))
}

// littleAndBig returns a chip whose first two cores are half as fast as the third.
func littleAndBig(t *testing.T) *hardware.Chip {
	chip, err := hardware.New([]hardware.Cluster{{
		Name: "little", Cores: 2, SpeedChangeMs: 0.05, SpeedChangeMJ: 0.06,
		Points: []hardware.Point{
			{Speed: 0.25, ActiveW: 1, IdleW: 0.25, ClusterW: 0.3, ClusterIdleW: 0.2},
			{Speed: 0.5, ActiveW: 4, IdleW: 0.5},
		},
		CoreSleep:    []hardware.SleepState{{Name: "nap", PowerW: 0.1, WakeMs: 1, WakeMJ: 2}, {Name: "off", WakeMs: 3}},
		ClusterSleep: &hardware.SleepState{Name: "down", WakeMs: 4},
	}, {Name: "big", Cores: 1, Points: []hardware.Point{{Speed: 1, ActiveW: 9}}}})
	if err != nil {
		t.Fatal(err)
	}
	return chip
}

func TestViewsOfAChip(t *testing.T) {
	b := newBench(t, 0, taskset.Task{Period: 10 * ms, WCETMs: 2, BCETMs: 0.5, ACETMs: 1, HasCore: true})
	b.platform.Hardware, b.platform.Partition = littleAndBig(t), engine.AsGiven
	wantValues(b, Policy, `
def start(chip):
    task, cluster, big = chip.task(0), chip.core(0).cluster, chip.core(2).cluster
    point, sleep_state, level = cluster.points[0], cluster.core_sleep[0], cluster.power_at(0.6)
    if chip:`, `
		task.wcet_ms, task.bcet_ms, task.acet_ms is 4.0 1.0 2.0
		task.utilization, task.utilization_on(chip.core(2)) is 0.4 0.2
		len(set([core.cluster for core in chip.cores])), cluster == big, chip.platform.has_hardware is 2 False True
		cluster.name, cluster.core_count, cluster.top_speed is little 2 0.5
		cluster.min_speed, cluster.discrete is 0.5 True
		cluster.speed_change_ms, cluster.speed_change_mj, cluster.longest_wake_ms is 0.05 0.06 4.0
		len(cluster.points), [s.name for s in cluster.core_sleep] is 2 ["nap", "off"]
		cluster.cluster_sleep.name, big.cluster_sleep is down None
		cluster.least_idle_w, cluster.hull is 0.25 [(0.5, 1.0), (1.0, 4.0)]
		cluster.efficient_speed(0), cluster.efficient_speed(3) is 0.5 1.0
		cluster.envelope_w(0.75, 0), cluster.envelope_w(0.25, 0.5) is 2.5 0.75
		cluster.point_at(0.5) == point, cluster.point_at(7) == cluster.points[1] is True True
		point.speed, point.active_w, point.idle_w, point.cluster_w, point.cluster_idle_w is 0.25 1.0 0.25 0.3 0.2
		sleep_state.name, sleep_state.power_w, sleep_state.wake_ms, sleep_state.wake_mj is nap 0.1 1.0 2.0
		sleep_state.cost_mj(11, 0.5), sleep_state.break_even_ms(0.5) is 3.5 6.0
		level.speed, level.dynamic_w, level.static_w, level.idle_w is 1.0 3.5 0.5 0.5
		cluster.power_at(-1).speed, cluster.power_at(7).speed is 0.5 1.0`,
		namesOf(clusterClass), namesOf(pointClass), namesOf(sleepClass), namesOf(levelClass))
}

// The tasks are on a core of half the speed, and the second lists arrivals that are closer than its period.
func TestViewsOfATest(t *testing.T) {
	b := newBench(t, 0,
		taskset.Task{Name: "a", Period: 10 * ms, Deadline: 8 * ms, Offset: 3 * ms, Jitter: ms / 2, WCETMs: 1,
			BCETMs: 0.25, ACETMs: 0.75, Priority: 6, HasPriority: true, HasCore: true, Stall: 0.5, PowerRatio: 2},
		taskset.Task{Period: 20 * ms, WCETMs: 0.5, HasCore: true,
			Jobs: &taskset.Jobs{Listed: true, Arrivals: []taskset.Time{0, 5 * ms}}})
	b.platform.Hardware, b.platform.Partition, b.workload.Horizon = littleAndBig(t), engine.AsGiven, 0
	b.platform.Scheduling = engine.Scheduling{
		Scheduler: schedulers.RM(), NonPreemptive: true, PreemptionCostMs: 0.1, MigrationCostMs: 0.2,
	}
	wantValues(b, Test, `
def test(tasks, cores, system=None): return look(tasks, tasks[0], tasks[1], cores, system) == None
def look(tasks, task, close, cores, system):
    if tasks:`, `
		tasks, cores, task.index, close.index, task.name is [task 0, task 1] 1 0 1 a
		task.wcet_ms, task.bcet_ms, task.acet_ms, task.utilization is 2.0 0.5 1.5 0.25
		task.period_ms, task.least_gap_ms, task.deadline_ms, task.jitter_ms, task.offset_ms is 10.0 10.0 8.0 0.5 3.0
		task.priority, task.has_priority, close.has_priority is 6.0 True False
		task.stall, task.power_ratio, close.stall, close.power_ratio is 0.5 2.0 0.0 1.0
		close.period_ms, close.deadline_ms, close.utilization is 5.0 20.0 0.2
		system.order, system.non_preemptive, system.speed is rm True 0.5
		system.preemption_cost_ms, system.migration_cost_ms is 0.2 0.4
		response_bounds_ms("rta", tasks) is [3.5, 3.0]
		response_bounds_ms("rta", tasks, non_preemptive=False, preemption_cost_ms=0) is [2.5, 3.0]`,
		namesOf(testedClass), namesOf(systemClass))
}

// TestAScriptSeesAllThatGoDoes fails when the engine gains a method or a field that no view has.
func TestAScriptSeesAllThatGoDoes(t *testing.T) {
	// These have another name in a script, or are spread over several attributes.
	elsewhere := []string{
		"chip.coolingof", "task.spec", "task.leastgap", "platform.power", "platform.hardware",
		"platform.partition", "platform.partitioner", "platform.tightbound", "platform.breakevenms",
		"scheduling.scheduler", "scheduling.quantum", "scheduling.tester", "scheduling.timed", "scheduling.hastest",
		"scheduling.objection", "scheduling.testobjection",
	}
	for goType, attributes := range map[reflect.Type][]string{
		reflect.TypeFor[engine.Chip](): namesOf(chipClass), reflect.TypeFor[engine.Core](): namesOf(coreClass),
		reflect.TypeFor[engine.Task](): namesOf(taskClass), reflect.TypeFor[engine.Group](): namesOf(groupClass),
		reflect.TypeFor[engine.Job](): namesOf(jobClass), reflect.TypeFor[engine.Clock](): namesOf(clockClass),
		reflect.TypeFor[engine.Platform]():   namesOf(platformClass),
		reflect.TypeFor[engine.Scheduling](): namesOf(schedulingClass),
	} {
		missing := map[string]bool{}
		add := func(name string) {
			name = regexp.MustCompile(`Ns$`).ReplaceAllString(name, "Ms")
			missing[strings.ToLower(goType.Name()+"."+name)] = true
		}
		for method := range reflect.PointerTo(goType).Methods() {
			add(method.Name)
		}
		for field := range goType.Fields() {
			if field.IsExported() {
				add(field.Name)
			}
		}
		for _, name := range slices.Concat(attributes, elsewhere) {
			delete(missing, strings.ReplaceAll(name, "_", ""))
		}
		if len(missing) > 0 {
			t.Errorf("a script cannot see %v", slices.Sorted(maps.Keys(missing)))
		}
	}
}
