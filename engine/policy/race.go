package policy

import "github.com/rtsweep/rtsweep/engine"

// RaceToIdle returns race-to-idle: the top speed, and cores sleep through long idle times.
func RaceToIdle() engine.Policy { return new(raceToIdle) }

type raceToIdle struct{ homes homes }

func (*raceToIdle) SafeDespite() engine.Hazards { return engine.EveryHazard }

func (p *raceToIdle) Start(chip *engine.Chip) engine.Rules {
	if platform := chip.Platform(); platform.WakesLate && platform.Scheduling.Partitioned() {
		p.homes.list(chip)
		for i := range chip.CoreCount() {
			core := chip.Core(i)
			if waitMs := lateMs(&platform, core); waitMs > 0 && delayMs(p.homes.of(core)) < waitMs-engine.Tolerance {
				chip.KeepAwake(core)
			}
		}
	}
	return engine.Rules{SpeedFloor: 1, Sleeps: true}
}
