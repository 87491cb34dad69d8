// Package policy holds the built-in power-management policies. They use only
// what package engine exports, as a policy of your own would.
package policy

import "github.com/rtsweep/rtsweep/engine"

// PureDVS returns pure-dvs: the speed follows the dynamic utilization all the
// way down, and cores never sleep.
func PureDVS() engine.Policy { return pureDVS{} }

type pureDVS struct{}

func (pureDVS) Start(*engine.Chip) engine.Rules { return engine.Rules{} }

// LADVS returns la-dvs: the speed stays at or above the critical speed, and
// cores sleep through long idle times.
func LADVS() engine.Policy { return leakageAware{} }

type leakageAware struct{}

func (leakageAware) Start(chip *engine.Chip) engine.Rules {
	return engine.Rules{SpeedFloor: chip.Platform().CriticalSpeed, Sleeps: true}
}
