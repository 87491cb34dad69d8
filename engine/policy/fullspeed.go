package policy

import "github.com/rtsweep/rtsweep/engine"

// FullSpeed returns full-speed, which manages no power at all. Every core stays awake at the top speed.
func FullSpeed() engine.Policy { return fullSpeed{} }

type fullSpeed struct{}

func (fullSpeed) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: 1} }

func (fullSpeed) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.EveryHazard, NeverSleeps: true}
}
