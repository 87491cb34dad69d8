package script

import (
	"cmp"
	"slices"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/power"
)

// This file has what a script sees of the processor and the scheduling. None of it changes during a run.

var platformClass = newClass[*engine.Chip]("platform").
	whole("cores", (*engine.Chip).CoreCount).
	truth("has_hardware", func(c *engine.Chip) bool { return c.Platform().Hardware != nil }).
	truth("per_core_speed", func(c *engine.Chip) bool { return c.Platform().PerCoreSpeed }).
	truth("idle_at_min_speed", func(c *engine.Chip) bool { return c.Platform().IdleAtMinSpeed }).
	truth("wakes_late", func(c *engine.Chip) bool { return c.Platform().WakesLate }).
	float("always_on_w", func(c *engine.Chip) float64 { return c.Platform().AlwaysOnW }).
	float("sleep_power_w", func(c *engine.Chip) float64 { return c.Platform().SleepPowerW }).
	float("switch_energy_mj", func(c *engine.Chip) float64 { return c.Platform().SwitchEnergyMJ }).
	float("wake_latency_ms", func(c *engine.Chip) float64 { return c.Platform().WakeLatencyMs }).
	float("speed_change_ms", func(c *engine.Chip) float64 { return c.Platform().SpeedChangeMs }).
	float("speed_change_mj", func(c *engine.Chip) float64 { return c.Platform().SpeedChangeMJ }).
	whole("cores_per_domain", func(c *engine.Chip) int { return c.Platform().CoresPerDomain }).
	float("migration_energy_mj", func(c *engine.Chip) float64 { return c.Platform().MigrationEnergyMJ }).
	float("partition_capacity", func(c *engine.Chip) float64 { return c.Platform().PartitionCapacity }).
	float("critical_speed", func(c *engine.Chip) float64 { return c.Platform().CriticalSpeed }).
	float("sleep_threshold_ms", func(c *engine.Chip) float64 { return c.Platform().SleepThresholdMs }).
	value("heat", heatOf).
	value("scheduling", func(in *instance, c *engine.Chip) starlark.Value {
		platform := c.Platform()
		return newView(in, schedulingClass, schedulingOf(&platform.Scheduling), 0)
	})

// A scheduling has the facts of an [engine.Scheduling], without its plug-ins.
type scheduling struct {
	order                             analysis.Order
	test                              string
	groupCores                        int
	quantumMs                         float64
	inGivenOrder                      bool
	isPartitioned, isPartitionedEDF   bool
	nonPreemptive, aborts             bool
	preemptionCostMs, migrationCostMs float64
}

func schedulingOf(s *engine.Scheduling) scheduling {
	test := "own"
	if s.Tester == nil {
		test = testNames[s.Test]
	}
	return scheduling{
		order: s.Order(), test: test, groupCores: cmp.Or(s.GroupCores, 1),
		quantumMs: cmp.Or(s.Quantum.Ms(), 1), inGivenOrder: s.InGivenOrder,
		isPartitioned: s.Partitioned(), isPartitionedEDF: s.IsPartitionedEDF(),
		nonPreemptive: s.NonPreemptive, aborts: s.Aborts,
		preemptionCostMs: s.PreemptionCostMs, migrationCostMs: s.MigrationCostMs,
	}
}

var schedulingClass = newClass[scheduling]("scheduling").
	text("order", func(s scheduling) string { return orderNames[s.order] }).
	text("test", func(s scheduling) string { return s.test }).
	float("quantum_ms", func(s scheduling) float64 { return s.quantumMs }).
	truth("in_given_order", func(s scheduling) bool { return s.inGivenOrder }).
	whole("group_cores", func(s scheduling) int { return s.groupCores }).
	truth("partitioned", func(s scheduling) bool { return s.isPartitioned }).
	truth("is_partitioned_edf", func(s scheduling) bool { return s.isPartitionedEDF }).
	truth("non_preemptive", func(s scheduling) bool { return s.nonPreemptive }).
	truth("aborts", func(s scheduling) bool { return s.aborts }).
	float("preemption_cost_ms", func(s scheduling) float64 { return s.preemptionCostMs }).
	float("migration_cost_ms", func(s scheduling) float64 { return s.migrationCostMs })

type cluster = *hardware.Cluster

var clusterClass = newClass[cluster]("cluster").
	text("name", func(c cluster) string { return c.Name }).
	whole("core_count", func(c cluster) int { return c.Cores }).
	float("top_speed", func(c cluster) float64 { return c.TopSpeed }).
	float("min_speed", func(c cluster) float64 { return c.Power.MinSpeed() }).
	truth("discrete", func(c cluster) bool { return c.Power.Discrete() }).
	float("speed_change_ms", func(c cluster) float64 { return c.SpeedChangeMs }).
	float("speed_change_mj", func(c cluster) float64 { return c.SpeedChangeMJ }).
	float("longest_wake_ms", cluster.LongestWakeMs).
	float("least_idle_w", func(c cluster) float64 { return c.Power.LeastIdleW() }).
	value("hull", func(in *instance, c cluster) starlark.Value {
		var vertices []starlark.Value
		for speed, watts := range c.Power.Hull() {
			vertices = append(vertices, starlark.Tuple{starlark.Float(speed), starlark.Float(watts)})
		}
		in.charge(10 * len(vertices))
		return starlark.NewList(vertices)
	}).
	value("points", func(in *instance, c cluster) starlark.Value { return listOf(in, pointClass, c.Points) }).
	value("core_sleep", func(in *instance, c cluster) starlark.Value { return listOf(in, sleepClass, c.CoreSleep) }).
	value("cluster_sleep", func(in *instance, c cluster) starlark.Value {
		if c.ClusterSleep == nil {
			return starlark.None
		}
		return newView(in, sleepClass, *c.ClusterSleep, 0)
	}).
	method("efficient_speed", "extra_w", func(in *instance, c cluster, a arguments) starlark.Value {
		in.charge(100)
		return starlark.Float(c.Power.EfficientSpeed(a.number(0)))
	}).
	method("envelope_w", "speed, rest_w", func(_ *instance, c cluster, a arguments) starlark.Value {
		return starlark.Float(c.Power.EnvelopeW(min(max(a.number(0), 0), 1), a.number(1)))
	}).
	method("point_at", "speed", func(in *instance, c cluster, a arguments) starlark.Value {
		if len(c.Points) == 0 {
			return starlark.None
		}
		point := *c.PointAt(min(a.number(0), 1))
		return newView(in, pointClass, point, slices.Index(c.Points, point))
	}).
	method("power_at", "speed", func(in *instance, c cluster, a arguments) starlark.Value {
		return newView(in, levelClass, c.Power.At(min(max(a.number(0), c.Power.MinSpeed()), 1)), 0)
	})

func listOf[T comparable](in *instance, c *class[T], items []T) starlark.Value {
	in.charge(10 * len(items))
	list := make([]starlark.Value, len(items))
	for i, item := range items {
		list[i] = newView(in, c, item, i)
	}
	return starlark.NewList(list)
}

var pointClass = newClass[hardware.Point]("point").
	float("speed", func(p hardware.Point) float64 { return p.Speed }).
	float("active_w", func(p hardware.Point) float64 { return p.ActiveW }).
	float("idle_w", func(p hardware.Point) float64 { return p.IdleW }).
	float("cluster_w", func(p hardware.Point) float64 { return p.ClusterW }).
	float("cluster_idle_w", func(p hardware.Point) float64 { return p.ClusterIdleW })

var sleepClass = newClass[hardware.SleepState]("sleep_state").
	text("name", func(s hardware.SleepState) string { return s.Name }).
	float("power_w", func(s hardware.SleepState) float64 { return s.PowerW }).
	float("wake_ms", func(s hardware.SleepState) float64 { return s.WakeMs }).
	float("wake_mj", func(s hardware.SleepState) float64 { return s.WakeMJ }).
	method("cost_mj", "gap_ms, idle_w", func(_ *instance, s hardware.SleepState, a arguments) starlark.Value {
		return starlark.Float(s.CostMJ(a.number(0), a.number(1)))
	}).
	method("break_even_ms", "idle_w", func(_ *instance, s hardware.SleepState, a arguments) starlark.Value {
		return starlark.Float(s.BreakEvenMs(a.number(0)))
	})

var levelClass = newClass[power.Level]("level").
	float("speed", func(l power.Level) float64 { return l.Speed }).
	float("dynamic_w", func(l power.Level) float64 { return l.DynamicW }).
	float("static_w", func(l power.Level) float64 { return l.StaticW }).
	float("idle_w", func(l power.Level) float64 { return l.IdleW })
