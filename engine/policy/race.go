package policy

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// RaceToIdle returns race-to-idle: the top speed, and cores sleep through long idle times.
// Where waking takes time, a core whose jobs could not afford to wait for it stays awake.
func RaceToIdle() engine.Policy { return new(raceToIdle) }

type raceToIdle struct {
	homes  homes
	tester tester
}

func (*raceToIdle) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.EveryHazard}
}

func (p *raceToIdle) Start(chip *engine.Chip) engine.Rules {
	isListed := false
	for i := range chip.GroupCount() {
		group := chip.Group(i)
		wakeMs := longestWakeMs(chip, group)
		if wakeMs == 0 || group.Home().TaskCount() == 0 {
			continue
		}
		if !isListed {
			p.homes.list(chip)
			isListed = true
		}
		if p.maySleep(chip, group, wakeMs) {
			continue
		}
		for core := range group.CoreCount() {
			chip.KeepAwake(chip.Core(group.Home().Index() + core))
		}
	}
	return engine.Rules{SpeedFloor: 1, Sleeps: true}
}

// maySleep reports whether the cores of a group can sleep without endangering a deadline.
func (p *raceToIdle) maySleep(chip *engine.Chip, group *engine.Group, wakeMs float64) bool {
	platform, tasks := chip.Platform(), p.homes.of(group.Home())
	p.tester.scheduling = platform.Scheduling
	s := &p.tester.scheduling
	if idler, ok := s.Scheduler.(engine.Idler); ok && idler.MayIdle(group) {
		return false // it starts jobs between releases, when no sleeping core is due
	}
	isForeseen := !slices.ContainsFunc(tasks, hasCloseArrivals)
	isPlainEDF := s.IsPartitionedEDF() && s.PreemptionCostMs == 0 && isForeseen && !slices.ContainsFunc(tasks, hasJitter)
	switch {
	case !platform.WakesLate && (isForeseen || !hasTest(s)):
		return true // a core is up in time for the next release
	case isPlainEDF || !hasTest(s) && s.Partitioned():
		return delayMs(tasks) >= wakeMs-engine.Tolerance
	case !hasTest(s):
		return true // nothing says what these jobs can afford, even on cores that stay awake
	}
	p.tester.selectGroup(chip, group)
	p.tester.useLeastGaps()
	return p.tester.toleratesWait(wakeMs)
}

func longestWakeMs(chip *engine.Chip, group *engine.Group) (longestMs float64) {
	for core := range group.CoreCount() {
		longestMs = max(longestMs, chip.Core(group.Home().Index()+core).Cluster().LongestWakeMs())
	}
	return longestMs
}
