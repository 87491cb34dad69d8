package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// testOf returns the schedulability test that the user chose, or else the usual test for the scheduler.
func testOf(s *engine.Scheduling) analysis.Test { return cmp.Or(s.Test, usualTest(s)) }

// usualTest returns an exact test under partitioning, and a sufficient test for groups of cores.
func usualTest(s *engine.Scheduling) analysis.Test {
	switch isEDF := s.Order() == analysis.EDF; {
	case s.Partitioned() && isEDF:
		return analysis.QPA
	case s.Partitioned():
		return analysis.RTA
	case isEDF:
		return analysis.GFB
	}
	return analysis.GlobalRTA
}

// hasTest reports whether some test applies to a scheduling.
func hasTest(s *engine.Scheduling) bool {
	return s.Tester != nil || testOf(s).Objection(s.Order(), !s.Partitioned(), s.NonPreemptive) == ""
}

// A tester applies a schedulability test to one group of cores after another.
type tester struct {
	analyzer   analysis.Analyzer
	scheduling engine.Scheduling
	// system is the selected group as the test sees it, and members holds the same tasks in the same order.
	system   analysis.System
	members  []*engine.Task
	topSpeed float64
	// closest is the memory of useLeastGaps, with an entry for each member.
	closest []closestArrivals
}

// closestArrivals stands in for a task's list of arrivals, which a policy may not see. A test needs only the least
// gap between arrivals, so two arrivals with that gap are enough.
type closestArrivals struct {
	jobs  taskset.Jobs
	times [2]taskset.Time
}

// selectGroup prepares the test of a group at its top speed. The jobs of each task are taken to arrive at least a
// period apart.
func (t *tester) selectGroup(chip *engine.Chip, group *engine.Group) {
	t.scheduling = chip.Platform().Scheduling
	t.topSpeed = group.Home().Cluster().TopSpeed
	s := &t.scheduling
	t.system = analysis.System{
		Tasks: slices.Grow(t.system.Tasks[:0], 2*chip.TaskCount()+16),
		Cores: group.CoreCount(), Speed: t.topSpeed, Order: s.Order(), NonPreemptive: s.NonPreemptive,
		PreemptionCostMs: s.PreemptionCostMs, MigrationCostMs: s.MigrationCostMs,
	}
	t.members = slices.Grow(t.members[:0], cap(t.system.Tasks))
	for i := range chip.TaskCount() {
		if task := chip.Task(i); task.Core() == group.Home() {
			t.members = append(t.members, task)
			t.system.Tasks = append(t.system.Tasks, task.Spec())
		}
	}
}

// useLeastGaps makes the test allow for tasks that list arrivals less than a period apart.
func (t *tester) useLeastGaps() {
	if !slices.ContainsFunc(t.members, hasCloseArrivals) {
		return
	}
	t.closest = zeroed(t.closest, len(t.members))
	for i, task := range t.members {
		closest := &t.closest[i]
		closest.times[1] = task.LeastGap()
		closest.jobs = taskset.Jobs{Listed: true, Arrivals: closest.times[:]}
		t.system.Tasks[i].Jobs = &closest.jobs
	}
}

func hasCloseArrivals(task *engine.Task) bool { return task.LeastGap().Ms() < task.PeriodMs() }

// leastSpeed returns the least speed at which the group passes the test, plus a margin for rounding. If the group
// fails even at the top speed, it returns 1 plus that margin.
func (t *tester) leastSpeed() float64 {
	load := 0.0
	for i, task := range t.members {
		load += task.WCETMs() / t.system.Tasks[i].LeastGap().Ms() / float64(t.system.Cores)
	}
	fails, passes := load, 1.0
	// Try the load itself first, and then bisect. The search stops within 0.1% of the load, because an exact test
	// takes long there and gains next to nothing.
	for speed := load; passes-fails > 1e-12 && (speed == load || passes > 1.001*load); {
		if t.passesAt(speed) {
			passes = speed
		} else {
			fails = speed
		}
		speed = float64((fails + passes) / 2)
	}
	return passes * (1 + t.margin(passes))
}

// margin returns the share by which to exceed the least speed that passes. At that speed some job ends exactly at a
// release, so rounding would decide whether the job has ended in time.
//
// The engine treats two times as equal if they differ by no more than its tolerance, so the margin must move the
// end of the job by more than that. A share of 10^-9 is enough if the job ends after a millisecond or more. Without
// preemption the end must move further, because the next job must also have started before the release.
func (t *tester) margin(speed float64) float64 {
	shortestMs := math.Inf(1)
	for i, task := range t.members {
		shortestMs = min(shortestMs, jitteredWindowMs(task), t.system.Tasks[i].LeastGap().Ms())
	}
	// A power table rounds the speed up to an operating point, and a wider margin could skip the point that just suits.
	isDiscrete := len(t.members) > 0 && t.members[0].Core().Cluster().Power.Discrete()
	if isDiscrete || speed >= 1 || len(t.members) == 0 || shortestMs >= 1 && !t.system.NonPreemptive {
		return engine.Tolerance
	}
	return engine.Tolerance + 4*engine.Tolerance/(speed*shortestMs)
}

func (t *tester) passesAt(speed float64) bool {
	t.system.Speed = speed * t.topSpeed
	return t.passes()
}

// passes applies the test of [testOf], or the user's own.
func (t *tester) passes() bool {
	if own := t.scheduling.Tester; own != nil {
		return len(t.system.Tasks) == 0 || own.Test(&t.system)
	}
	return t.analyzer.Passes(testOf(&t.scheduling), &t.system)
}

// toleratesWait reports whether the group meets its deadlines at the top speed, even if a job must wait for its core
// to wake. It changes the tasks in t.system, so call selectGroup again before any other test.
func (t *tester) toleratesWait(waitMs float64) bool {
	system := &t.system
	if system.Cores == 1 {
		// Jobs wait only until the core is up, which is as if they were released that much later.
		for i := range system.Tasks {
			system.Tasks[i].Jitter += taskset.Time(math.Ceil(waitMs * float64(taskset.Millisecond)))
		}
		// A user's test may know nothing of jitter. So without a built-in one, nothing says that the wait is safe.
		usual := usualTest(&t.scheduling)
		return t.scheduling.Order() != analysis.OtherOrder && t.analyzer.Passes(usual, system)
	}
	// In a group, a job occupies the core that it waits for. So the wait counts as work, each time the job gets a core.
	workMs := float64(waitMs * t.topSpeed)
	for i := range system.Tasks {
		system.Tasks[i].WCETMs += workMs
	}
	system.PreemptionCostMs += workMs
	system.MigrationCostMs += workMs
	return t.passes()
}
