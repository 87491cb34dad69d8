package policy

import "github.com/rtsweep/rtsweep/engine"

// Static returns static, after Pillai and Shin (2001). Each group of cores runs at the least constant speed at which
// its tasks pass the schedulability test. That speed is called the static speed. Cores never sleep.
//
// For example, the tasks (10, 2) and (15, 6) run at their utilization of 0.6 under EDF. Under RM they run at 2/3,
// because two jobs of the first task and one of the second must be done by time 15.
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
