package script

import (
	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// This file has what a script sees of a run. The names are those of the engine's methods, in snake case.

var (
	chipClass  = newClass[*engine.Chip]("chip")
	coreClass  = newClass[*engine.Core]("core").numbered("core")
	taskClass  = newClass[*engine.Task]("task").numbered("task")
	groupClass = newClass[*engine.Group]("group").numbered("group")
	jobClass   = newClass[pendingJob]("job").numbered("job of task")
	clockClass = newClass[*engine.Core]("clock")
)

// The classes refer to each other, so they get their attributes only after they all exist.
func init() {
	describeChip()
	describeCore()
	describeTask()
	describeGroup()
	describeJob()
	describeClock()
}

func coreArg(a arguments, i int) *engine.Core { return viewed[*engine.Core](a, i, "a core") }
func taskArg(a arguments, i int) *engine.Task { return viewed[*engine.Task](a, i, "a task") }

func describeChip() {
	type chip = *engine.Chip
	chipClass.
		whole("core_count", chip.CoreCount).
		whole("task_count", chip.TaskCount).
		whole("group_count", chip.GroupCount).
		float("critical_speed", func(c chip) float64 { return c.Platform().CriticalSpeed }).
		float("sleep_threshold_ms", func(c chip) float64 { return c.Platform().SleepThresholdMs }).
		value("platform", func(in *instance, c chip) starlark.Value { return newView(in, platformClass, c, 0) }).
		value("cores", func(in *instance, c chip) starlark.Value {
			return fixedList(&in.allCores, c.CoreCount(), func(i int) starlark.Value { return in.coreView(c.Core(i)) })
		}).
		value("tasks", func(in *instance, c chip) starlark.Value {
			return fixedList(&in.allTasks, c.TaskCount(), func(i int) starlark.Value { return in.taskView(c.Task(i)) })
		}).
		value("groups", func(in *instance, c chip) starlark.Value {
			viewOf := func(i int) starlark.Value { return in.groupView(c.Group(i)) }
			return fixedList(&in.allGroups, c.GroupCount(), viewOf)
		}).
		method("core", "index", func(in *instance, c chip, a arguments) starlark.Value {
			return in.coreView(c.Core(a.index(0, c.CoreCount())))
		}).
		method("task", "index", func(in *instance, c chip, a arguments) starlark.Value {
			return in.taskView(c.Task(a.index(0, c.TaskCount())))
		}).
		method("group", "index", func(in *instance, c chip, a arguments) starlark.Value {
			return in.groupView(c.Group(a.index(0, c.GroupCount())))
		})
	action := func(name, argNames string, act func(chip, arguments), allowed ...hook) {
		chipClass.method(name, argNames, func(in *instance, c chip, a arguments) starlark.Value {
			in.only("chip."+name, allowed...)
			act(c, a)
			return nil
		})
	}
	action("move", "task, to", func(c chip, a arguments) { c.Move(taskArg(a, 0), coreArg(a, 1)) },
		startHook, releasedHook)
	action("settle", "", func(c chip, _ arguments) { c.Settle() }, releasedHook)
	action("set_floor", "core, speed", func(c chip, a arguments) { c.SetFloor(coreArg(a, 0), a.number(1)) },
		startHook)
	action("fix_speed", "core, speed", func(c chip, a arguments) { c.FixSpeed(coreArg(a, 0), a.number(1)) },
		startHook)
	action("keep_awake", "core", func(c chip, a arguments) { c.KeepAwake(coreArg(a, 0)) }, startHook)
}

func describeCore() {
	type core = *engine.Core
	coreClass.
		whole("index", core.Index).
		whole("task_count", core.TaskCount).
		add("utilization", true, (*instance).coreUtilization).
		add("dynamic_utilization", true, (*instance).coreDynamicUtilization).
		float("load_ms", core.LoadMs).
		float("critical_speed", core.CriticalSpeed).
		float("sleep_threshold_ms", core.SleepThresholdMs).
		value("tasks", (*instance).tasksOf).
		value("chip", func(in *instance, _ core) starlark.Value { return in.chipView() }).
		value("group", func(in *instance, c core) starlark.Value { return in.groupView(in.groupOf(c)) }).
		value("cluster", func(in *instance, c core) starlark.Value {
			return newView(in, clusterClass, c.Cluster(), 0)
		}).
		value("domain", func(in *instance, c core) starlark.Value {
			first, count := c.Domain()
			return in.coreList(first, count)
		}).
		method("fits", "task", func(in *instance, c core, a arguments) starlark.Value {
			return in.fits(in.groupOf(c), taskArg(a, 0))
		}).
		live().
		truth("asleep", core.Asleep).
		float("speed", core.Speed).
		value("temperature_c", temperatureOf).
		float("leakage_factor", core.LeakageFactor).
		float("now_ms", core.NowMs).
		float("next_release_ms", core.NextReleaseMs).
		value("clock", func(in *instance, c core) starlark.Value { return newView(in, clockClass, c, c.Index()) }).
		method("hold_speed", "", func(in *instance, c core, _ arguments) starlark.Value {
			in.only("core.hold_speed", paceHook)
			if c != in.clock {
				refusef("hold_speed is only for the core that pace was given")
			}
			c.HoldSpeed()
			return nil
		})
}

func (in *instance) fits(group *engine.Group, task *engine.Task) starlark.Value {
	in.only("fits", placeHook)
	if task.Core() != nil {
		refusef("fits is for a task that is not placed yet, and task %d has a core", task.Index())
	}
	in.charge(in.chip.TaskCount())
	return starlark.Bool(group.Fits(task))
}

// coreList returns a new list of neighbouring cores.
func (in *instance) coreList(first, count int) starlark.Value {
	in.charge(2 * count)
	cores := make([]starlark.Value, count)
	for i := range cores {
		cores[i] = in.coreView(in.chip.Core(first + i))
	}
	return starlark.NewList(cores)
}

func describeTask() {
	type task = *engine.Task
	taskClass.
		whole("index", task.Index).
		text("name", func(t task) string { return t.Spec().Name }).
		float("wcet_ms", task.WCETMs).
		float("period_ms", task.PeriodMs).
		float("deadline_ms", task.DeadlineMs).
		float("jitter_ms", task.JitterMs).
		float("offset_ms", func(t task) float64 { return t.Spec().Offset.Ms() }).
		float("least_gap_ms", func(t task) float64 { return t.LeastGap().Ms() }).
		float("bcet_ms", func(t task) float64 { return t.Spec().BCETMs * (t.WCETMs() / t.Spec().WCETMs) }).
		float("acet_ms", func(t task) float64 { return t.Spec().ACETMs * (t.WCETMs() / t.Spec().WCETMs) }).
		float("priority", func(t task) float64 { return t.Spec().Priority }).
		truth("has_priority", func(t task) bool { return t.Spec().HasPriority }).
		value("given_core", func(_ *instance, t task) starlark.Value {
			if spec := t.Spec(); spec.HasCore {
				return starlark.MakeInt(spec.Core)
			}
			return starlark.None
		}).
		float("stall", task.Stall).
		float("power_ratio", task.PowerRatio).
		float("utilization", utilizationOf).
		float("dynamic_utilization", dynamicUtilizationOf).
		whole("pending", task.Pending).
		float("done_ms", task.DoneMs).
		value("core", func(in *instance, t task) starlark.Value { return in.coreView(t.Core()) }).
		method("utilization_on", "core", func(_ *instance, t task, a arguments) starlark.Value {
			return starlark.Float(utilizationOn(t, coreArg(a, 0)))
		}).
		live().
		float("next_release_ms", task.NextReleaseMs)
}

func describeGroup() {
	type group = *engine.Group
	groupClass.
		whole("index", group.Index).
		whole("core_count", group.CoreCount).
		truth("preempts", group.Preempts).
		float("quantum_ms", func(g group) float64 { return msOf(g.QuantumNs()) }).
		value("chip", func(in *instance, _ group) starlark.Value { return in.chipView() }).
		value("home", func(in *instance, g group) starlark.Value { return in.coreView(g.Home()) }).
		value("cores", func(in *instance, g group) starlark.Value {
			return in.coreList(g.Home().Index(), g.CoreCount())
		}).
		value("tasks", func(in *instance, g group) starlark.Value { return in.tasksOf(g.Home()) }).
		method("fits", "task", func(in *instance, g group, a arguments) starlark.Value {
			return in.fits(g, taskArg(a, 0))
		}).
		live().
		value("now_ms", func(in *instance, g group) starlark.Value {
			if in.script.kind != Scheduler {
				return starlark.Float(g.Home().NowMs())
			}
			return starlark.Float(msOf(g.NowNs()))
		}).
		method("ms_until", "ms", func(in *instance, g group, a arguments) starlark.Value {
			in.only("group.ms_until", assignHook)
			return starlark.Float(g.MsUntil(nsOf(a.number(0))))
		})
}

// A pendingJob is one job of a task. A script may keep it past its end, and must not then be shown the next.
type pendingJob struct {
	*engine.Job
	arrivalNs int64
}

func (j pendingJob) isPending() bool { return j.Task().Pending() > 0 && j.ArrivalNs() == j.arrivalNs }

func describeJob() {
	jobClass.check = func(j pendingJob) {
		if !j.isPending() {
			refusef("that job has ended; keep its task or its numbers in state, and not the job itself")
		}
	}
	time := func(name string, ns func(pendingJob) int64) {
		jobClass.float(name, func(j pendingJob) float64 { return msOf(ns(j)) })
	}
	time("arrival_ms", pendingJob.ArrivalNs)
	time("deadline_ms", pendingJob.DeadlineNs)
	time("latest_start_ms", pendingJob.LatestStartNs)
	time("now_ms", pendingJob.NowNs)
	time("period_ms", pendingJob.PeriodNs)
	time("laxity_ms", func(j pendingJob) int64 { return j.LatestStartNs() - j.NowNs() })
	jobClass.
		float("left_ms", pendingJob.LeftMs).
		float("priority", pendingJob.Priority).
		truth("has_core", pendingJob.HasCore).
		truth("running", pendingJob.Running).
		value("task", func(in *instance, j pendingJob) starlark.Value { return in.taskView(j.Task()) })
}

// describeClock shows the present moment of a core. The engine's clock is valid only during a hook, so the view
// holds the core, and asks for its clock each time.
func describeClock() {
	ofTask := func(name string, needsJob bool, ms func(engine.Clock, *engine.Task) float64) {
		clockClass.method(name, "task", func(_ *instance, core *engine.Core, a arguments) starlark.Value {
			task := taskArg(a, 0)
			switch {
			case task.Core() != core:
				refusef("task %d is not on core %d; ask task.core.clock", task.Index(), core.Index())
			case needsJob && task.Pending() == 0:
				refusef("task %d has no pending job, so it has no %s; see task.pending and next_due_ms",
					task.Index(), name)
			}
			return starlark.Float(ms(core.Clock(), task))
		})
	}
	ofTask("due_ms", true, engine.Clock.DueMs)
	ofTask("next_due_ms", false, engine.Clock.NextDueMs)
	ofTask("due_at_ms", true, func(c engine.Clock, t *engine.Task) float64 { return msOf(c.DueNs(t)) })
	ofTask("next_arrival_ms", false, func(c engine.Clock, t *engine.Task) float64 { return msOf(c.NextArrivalNs(t)) })
	clockClass.method("since_ms", "ms", func(_ *instance, core *engine.Core, a arguments) starlark.Value {
		return starlark.Float(core.Clock().SinceMs(nsOf(a.number(0))))
	})
}
