// Package policy holds the built-in power-management policies. They use only
// what package engine exports, as a policy of your own would.
package policy

import "github.com/rtsweep/rtsweep/engine"

// PureDVS returns pure-dvs: the speed follows the dynamic utilization all the
// way down, and cores never sleep.
func PureDVS() engine.Policy { return pureDVS{} }

type pureDVS struct{ forEDF }

func (pureDVS) Start(*engine.Chip) engine.Rules { return engine.Rules{} }

func (pureDVS) Traits() engine.Traits {
	return engine.Traits{Safe: true, NeverSleeps: true}
}

// LADVS returns la-dvs: the speed stays at or above the critical speed, and
// cores sleep through long idle times.
func LADVS() engine.Policy { return leakageAware{} }

type leakageAware struct{ forEDF }

func (leakageAware) Start(chip *engine.Chip) engine.Rules {
	if chip.Platform().Hardware == nil {
		return engine.Rules{SpeedFloor: chip.Core(0).CriticalSpeed(), Sleeps: true}
	}
	for i := range chip.CoreCount() {
		chip.SetFloor(chip.Core(i), chip.Core(i).CriticalSpeed())
	}
	return engine.Rules{Sleeps: true}
}

func (leakageAware) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.SlowWakeUp}
}

// forEDF makes a policy [engine.Limited] to preemptive partitioned EDF.
type forEDF struct{}

func (forEDF) Objection(s *engine.Scheduling) string {
	if !s.IsPartitionedEDF() {
		return "slows a core down to its tasks' utilization, which meets their deadlines only under preemptive partitioned EDF"
	}
	return ""
}
