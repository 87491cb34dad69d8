package policy

import "github.com/rtsweep/rtsweep/engine"

// Static returns static: the least constant speed at which the scheduler's test passes, after
// Pillai and Shin (2001). Cores never sleep.
func Static() engine.Policy { return new(static) }

type static struct{ tester tester }

func (p *static) Start(chip *engine.Chip) engine.Rules {
	for i := range chip.GroupCount() {
		group := chip.Group(i)
		p.tester.selectGroup(chip, group)
		p.tester.useLeastGaps()
		speed := p.tester.leastSpeed()
		for core := range group.CoreCount() {
			chip.FixSpeed(chip.Core(group.Home().Index()+core), speed)
		}
	}
	return engine.Rules{}
}

func (*static) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.EveryHazard, NeverSleeps: true}
}

func (*static) Objection(s *engine.Scheduling) string {
	if !hasTest(s) {
		return "takes its speed from a schedulability test, and there is none for that"
	}
	return ""
}
