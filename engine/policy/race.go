package policy

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// RaceToIdle returns race-to-idle. Cores run at the top speed, and sleep through long idle times. Where waking takes
// time, a core stays awake if its jobs could not afford to wait for it.
func RaceToIdle() engine.Policy { return new(raceToIdle) }

type raceToIdle struct {
	homes  homes
	tester tester
}

func (*raceToIdle) Traits() engine.Traits {
	return engine.Traits{Safe: true, SafeDespite: engine.EveryHazard, Cost: engine.Cost{PerJobNs: 60}}
}

func (p *raceToIdle) Start(chip *engine.Chip) engine.Rules {
	isListed := false
	for i := range chip.GroupCount() {
		group := chip.Group(i)
		wakeMs := longestWakeMs(chip, group)
		if wakeMs == 0 || group.Home().TaskCount() == 0 {
			continue
		}
		// Sorting the tasks takes time, and most runs never get here.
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
	platform := chip.Platform()
	tasks := p.homes.of(group.Home())
	p.tester.scheduling = platform.Scheduling
	s := &p.tester.scheduling
	if idler, ok := engine.As[engine.Idler](s.Scheduler, "MayIdle"); ok && idler.MayIdle(group) {
		return false // This scheduler starts jobs between releases, and a sleeping core cannot foresee that.
	}
	// A sleeping core expects each task's next job a period after the last, so a closer arrival takes it by surprise.
	isForeseen := !slices.ContainsFunc(tasks, hasCloseArrivals)
	isPlainEDF := s.IsPartitionedEDF() && s.PreemptionCostMs == 0 &&
		isForeseen && !slices.ContainsFunc(tasks, hasJitter)
	switch {
	case !platform.WakesLate && (isForeseen || !hasTest(s)):
		return true // The core is up in time for the next release.
	case isPlainEDF || !hasTest(s) && s.Partitioned():
		return delayMs(tasks) >= wakeMs-engine.Tolerance
	case !hasTest(s):
		return true // No test promises these jobs their deadlines, even on cores that stay awake.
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
