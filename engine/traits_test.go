package engine_test

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/scheduler"
)

func TestWhereTraitsPromiseSafety(t *testing.T) {
	edf, rm := &engine.Scheduling{}, &engine.Scheduling{Scheduler: scheduler.RM()}
	despiteJitter := engine.Traits{Safe: true, SafeDespite: engine.Jitter}
	awake := engine.Traits{Safe: true, NeverSleeps: true}
	onlyUnderEDF := engine.Traits{Safe: true, SafeOnlyUnder: (*engine.Scheduling).IsPartitionedEDF}
	for name, c := range map[string]struct {
		traits     engine.Traits
		scheduling *engine.Scheduling
		hazards    engine.Hazards
		want       bool
	}{
		"no promise":              {engine.Traits{SafeDespite: engine.EveryHazard}, edf, 0, false},
		"a hazard that is named":  {despiteJitter, rm, engine.Jitter, true},
		"and one that is not":     {despiteJitter, rm, engine.Jitter | engine.ResumeCosts, false},
		"wake-ups, never asleep":  {awake, edf, engine.SlowWakeUp | engine.LateWakeUp, true},
		"speeds, never asleep":    {awake, edf, engine.SlowSpeedChange, false},
		"its own scheduling":      {onlyUnderEDF, edf, 0, true},
		"another scheduler":       {onlyUnderEDF, rm, 0, false},
		"EDF in a group of cores": {onlyUnderEDF, &engine.Scheduling{GroupCores: 2}, 0, false},
		"EDF without preemption":  {onlyUnderEDF, &engine.Scheduling{NonPreemptive: true}, 0, false},
	} {
		if got := c.traits.IsSafe(c.scheduling, c.hazards); got != c.want {
			t.Errorf("%s: safe is %v", name, got)
		}
	}
}
