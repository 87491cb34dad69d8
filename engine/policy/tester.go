package policy

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// testOf returns the user's test, or else the usual one for the scheduler.
func testOf(s *engine.Scheduling) analysis.Test {
	usual := analysis.GlobalRTA
	switch isEDF := s.Order() == analysis.EDF; {
	case s.Partitioned() && isEDF:
		usual = analysis.QPA
	case s.Partitioned():
		usual = analysis.RTA
	case isEDF:
		usual = analysis.GFB
	}
	return cmp.Or(s.Test, usual)
}

// A tester applies the scheduler's test to one group after another.
type tester struct {
	analyzer analysis.Analyzer
	// system is the group last looked at.
	system analysis.System
}

// leastSpeed returns 1 if the group does not pass even then.
func (t *tester) leastSpeed(chip *engine.Chip, group *engine.Group) float64 {
	s, cluster := chip.Platform().Scheduling, group.Home().Cluster()
	t.system = analysis.System{
		Tasks: slices.Grow(t.system.Tasks[:0], 2*chip.TaskCount()+16), Cores: group.CoreCount(), Order: s.Order(),
		NonPreemptive: s.NonPreemptive, PreemptionCostMs: s.PreemptionCostMs, MigrationCostMs: s.MigrationCostMs,
	}
	load := 0.0
	for i := range chip.TaskCount() {
		if task := chip.Task(i); task.Core() == group.Home() {
			t.system.Tasks = append(t.system.Tasks, task.Spec())
			load += task.WCETMs() / task.PeriodMs() / float64(group.CoreCount())
		}
	}
	fails, passes := load, 1.0
	// Just above the load, an exact test takes long and gains next to nothing.
	for speed := load; passes-fails > 1e-12 && (speed == load || passes > 1.001*load); speed = float64((fails + passes) / 2) {
		t.system.Speed = speed * cluster.TopSpeed
		if t.analyzer.Passes(testOf(&s), &t.system) {
			passes = speed
		} else {
			fails = speed
		}
	}
	// A test allows for rounding, and what it allows would add up on a core that never idles.
	return passes * (1 + engine.Tolerance)
}
