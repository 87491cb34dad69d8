package engine

import (
	"reflect"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file works out which features a run uses, so that choose.go can pick a loop that supports them.
//
// Each function gets a copy of its input, and clears the fields that it knows. If anything is left, the run sets a
// field that is not listed here. It then has the feature Unlisted, and goes to the kernel's general loop. So a new
// field needs no line here. Give it one, with a feature of its own, once a quicker loop supports it.

// everyLoop marks the fields that all loops support.
const everyLoop state.Features = 0

// take clears some fields, and returns the feature if any of them was set.
func take[T comparable](feature state.Features, fields ...*T) (used state.Features) {
	var zero T
	for _, field := range fields {
		used |= feature.If(*field != zero)
		*field = zero
	}
	return used
}

func platformFeatures(p Platform) state.Features {
	s := &p.Scheduling
	p.Cores, p.Power = 0, nil
	p.Partition, p.PartitionCapacity, p.Partitioner = 0, 0, nil
	used := take(everyLoop, &p.PerCoreSpeed, &p.IdleAtMinSpeed, &p.WakesLate, &p.TightBound, &s.Timed) |
		take(everyLoop, &p.AlwaysOnW, &p.SleepPowerW, &p.SwitchEnergyMJ, &p.MigrationEnergyMJ) |
		take(everyLoop, &p.CriticalSpeed, &p.SleepThresholdMs) |
		take(state.Latencies, &p.WakeLatencyMs, &p.SpeedChangeMs, &p.SpeedChangeMJ) |
		take(state.Islands, &p.CoresPerDomain) | take(state.Islands, &p.Hardware) |
		take(state.OtherScheduling, &s.Scheduler) | take(state.OtherScheduling, &s.GroupCores) |
		take(state.OtherScheduling, &s.InGivenOrder) | take(state.OtherScheduling, &s.Quantum) |
		take(state.OtherScheduling, &s.Test) | take(state.OtherScheduling, &s.Tester) |
		take(state.NonPreemption, &s.NonPreemptive) |
		take(state.Aborts, &s.Aborts) |
		take(state.ResumeCosts, &s.PreemptionCostMs, &s.MigrationCostMs)
	return used | state.Unlisted.If(p != Platform{})
}

func workloadFeatures(w Workload) state.Features {
	used := take(state.IrregularJobs, &w.ArrivalSpread)
	for i := range w.Tasks {
		used |= taskFeatures(w.Tasks[i])
	}
	w.Tasks, w.Horizon = nil, 0
	w.Execution.Model, w.Execution.Ratio, w.Seed = 0, 0, 0
	// A struct that holds a slice cannot be compared with ==.
	return used | state.Unlisted.If(!reflect.ValueOf(&w).Elem().IsZero())
}

// taskFeatures is called for every task of every run, so it clears the fields without take.
func taskFeatures(t taskset.Task) state.Features {
	used := state.IrregularJobs.If(t.Jitter != 0 || t.Jobs != nil)
	used |= state.UnlikeTasks.If(t.IsUnlike())
	t.Jitter, t.Jobs = 0, nil
	t.Stall, t.HasStall = 0, false
	t.PowerRatio, t.HasPowerRatio = 0, false
	t.Name = ""
	t.Period, t.Deadline, t.Offset = 0, 0, 0
	t.WCETMs, t.BCETMs, t.ACETMs = 0, 0, 0
	t.Priority, t.HasPriority = 0, false
	t.Core, t.HasCore = 0, false
	return used | state.Unlisted.If(t != taskset.Task{})
}

// policyFeatures takes what a policy's Start returned, and the rules that were made of it.
func policyFeatures(asked Rules, rules *state.Rules, ch *Chip) state.Features {
	used := take(everyLoop, &asked.SpeedFloor) | take(state.Sleep, &asked.Sleeps) |
		state.Moves.If(rules.Moves) | state.PolicyAlarms.If(rules.SetsAlarms()) |
		state.StateChoice.If(rules.ChoosesState) | state.CoreOverrides.If(ch.hasOverrides) |
		state.Following.If(rules.Follows)
	return used | state.Unlisted.If(asked != Rules{})
}
