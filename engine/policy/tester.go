package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// testOf returns the user's test, or else the usual one for the scheduler.
func testOf(s *engine.Scheduling) analysis.Test { return cmp.Or(s.Test, usualTest(s)) }

// usualTest is exact under partitioning.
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
	return testOf(s).Objection(s.Order(), !s.Partitioned(), s.NonPreemptive) == ""
}

// A tester applies the scheduler's test to one group of cores after another.
type tester struct {
	analyzer   analysis.Analyzer
	scheduling engine.Scheduling
	// system is the group last looked at, with cores at their top speed. members has its tasks.
	system   analysis.System
	members  []*engine.Task
	topSpeed float64
	// closest is by member, for useLeastGaps.
	closest []closestArrivals
}

// closestArrivals stands for a task's list of arrivals, which a policy may not see. A test needs only their least gap.
type closestArrivals struct {
	jobs  taskset.Jobs
	times [2]taskset.Time
}

// selectGroup makes a group the one that is tested. Its tasks are taken to arrive a period apart or more.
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

// useLeastGaps makes the test count on each task's least gap, where that is under its period.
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

// leastSpeed returns the least at which the group passes, and 1 if it does not pass even then.
func (t *tester) leastSpeed() float64 {
	load := 0.0
	for i, task := range t.members {
		load += task.WCETMs() / t.system.Tasks[i].LeastGap().Ms() / float64(t.system.Cores)
	}
	fails, passes := load, 1.0
	// Just above the load, an exact test takes long and gains next to nothing.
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

// margin returns the share by which to exceed the least speed that passes. At that speed some job
// ends exactly at a release, and rounding would decide whether it has ended in time.
//
// The engine takes two times for one if they differ by its tolerance, so the margin has to move the
// end of the job by more than that. A share of 10^-9 does so if the job ends after a millisecond or
// more. Without preemption it has to move further: the next job must have started before the release.
func (t *tester) margin(speed float64) float64 {
	shortestMs := math.Inf(1)
	for i, task := range t.members {
		shortestMs = min(shortestMs, jitteredWindowMs(task), t.system.Tasks[i].LeastGap().Ms())
	}
	// A table rounds the speed up to one of its points, and a wider margin would skip the very point that suits.
	isDiscrete := len(t.members) > 0 && t.members[0].Core().Cluster().Power.Discrete()
	if isDiscrete || speed >= 1 || len(t.members) == 0 || shortestMs >= 1 && !t.system.NonPreemptive {
		return engine.Tolerance
	}
	return engine.Tolerance + 4*engine.Tolerance/(speed*shortestMs)
}

func (t *tester) passesAt(speed float64) bool {
	t.system.Speed = speed * t.topSpeed
	return t.analyzer.Passes(testOf(&t.scheduling), &t.system)
}

// toleratesWait reports whether the group meets its deadlines at the top speed, even if a job that
// is given a sleeping core has to wait for it. It changes the system, so look at the group anew afterwards.
func (t *tester) toleratesWait(waitMs float64) bool {
	system := &t.system
	if system.Cores == 1 {
		// Jobs wait only until the core is up, which is as if they were released that much later.
		for i := range system.Tasks {
			system.Tasks[i].Jitter += taskset.Time(math.Ceil(waitMs * float64(taskset.Millisecond)))
		}
		return t.analyzer.Passes(usualTest(&t.scheduling), system)
	}
	// In a group, a job holds the core that it waits for. That is as if it had more work, each time it gets a core.
	workMs := float64(waitMs * t.topSpeed)
	for i := range system.Tasks {
		system.Tasks[i].WCETMs += workMs
	}
	system.PreemptionCostMs += workMs
	system.MigrationCostMs += workMs
	return t.analyzer.Passes(testOf(&t.scheduling), system)
}
