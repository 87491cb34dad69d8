// This program is the sweep command with one more policy, la-greedy.
package main

import (
	"github.com/rtsweep/rtsweep/cmd/sweep/app"
	"github.com/rtsweep/rtsweep/engine"
)

func main() {
	app.Main(app.WithPolicy("la-greedy", func() engine.Policy { return &greedy{} }))
}

// greedy is like la-dvs, but it moves a job that is released on a sleeping core
// to an awake core, if one has room for it below the critical speed.
type greedy struct{ critical float64 }

func (g *greedy) Start(chip *engine.Chip) engine.Rules {
	g.critical = chip.Platform().CriticalSpeed
	return engine.Rules{SpeedFloor: g.critical, Sleeps: true}
}

// Released makes greedy an engine.Mover.
func (g *greedy) Released(chip *engine.Chip, task *engine.Task) {
	if !task.Core().Asleep() || task.Pending() > 1 {
		return
	}
	for i := range chip.CoreCount() {
		core := chip.Core(i)
		schedulable := core.Utilization()+task.Utilization() <= 1
		keepsSpeed := core.DynamicUtilization()+task.Utilization() <= g.critical
		if !core.Asleep() && schedulable && keepsSpeed {
			chip.Move(task, core)
			return
		}
	}
}

var _ engine.Mover = (*greedy)(nil)
