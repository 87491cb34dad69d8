// Package policy holds the built-in power-management policies. They use only what package engine exports, as a
// policy of your own would. A policy's file opens with what the policy does, and docs/model.md compares them all.
//
// The comments write a task as (period, WCET), in ms. Work is measured as the time that it takes at the top speed,
// and a speed is a share of the top speed. A task's window is the shorter of its period and its deadline.
package policy

import "github.com/rtsweep/rtsweep/engine"

// PureDVS returns pure-dvs. Each core asks for its dynamic utilization, however low that is, and never sleeps. On
// one core, this is the cycle-conserving EDF of Pillai and Shin (2001).
//
// For example, the tasks (10, 2) and (20, 6) start at the speed 2/10 + 6/20 = 0.5. If the first job ends after 1 ms
// of work, the speed falls to 1/10 + 6/20 = 0.4 until the first task's next release.
//
// The engine follows the dynamic utilization for any policy that is no [engine.Governor], so no code is needed here.
func PureDVS() engine.Policy { return pureDVS{} }

type pureDVS struct{ forEDF }

func (pureDVS) Start(*engine.Chip) engine.Rules { return engine.Rules{} }

func (pureDVS) Traits() engine.Traits {
	return engine.Traits{Safe: true, NeverSleeps: true}
}

// LADVS returns la-dvs, the leakage-aware form of pure-dvs. The speed stays at or above the critical speed, below
// which leakage costs more than slowing down saves. Cores sleep through long idle times.
func LADVS() engine.Policy { return leakageAware{} }

type leakageAware struct{ forEDF }

func (leakageAware) Start(chip *engine.Chip) engine.Rules { return leakageAwareRules(chip) }

// leakageAwareRules are the floor and the sleep of la-dvs, which la-realloc and la-procrastinate share.
func leakageAwareRules(chip *engine.Chip) engine.Rules {
	if chip.Platform().Hardware == nil {
		return engine.Rules{SpeedFloor: chip.Core(0).CriticalSpeed(), Sleeps: true}
	}
	// On a real chip, each cluster may have a critical speed of its own.
	for i := range chip.CoreCount() {
		chip.SetFloor(chip.Core(i), chip.Core(i).CriticalSpeed())
	}
	return engine.Rules{Sleeps: true}
}

func (leakageAware) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.SlowWakeUp}
}

// A policy that embeds forEDF is [engine.Limited] to preemptive partitioned EDF.
type forEDF struct{}

func (forEDF) Objection(s *engine.Scheduling) string {
	if !s.IsPartitionedEDF() {
		return "slows a core down to its tasks' utilization, " +
			"which meets their deadlines only under preemptive partitioned EDF"
	}
	return ""
}
