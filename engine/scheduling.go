package engine

import (
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// Scheduling says which jobs run, and where. docs/schedulers.md states the rules.
type Scheduling struct {
	// Scheduler is EDF if it is nil.
	Scheduler Scheduler
	// GroupCores is the number of neighbouring cores that share their jobs. Both 0 and 1 mean partitioning. The value
	// [ByCluster] makes a group of each cluster of the platform's Hardware.
	GroupCores int
	// InGivenOrder places the tasks in the order of the workload. Otherwise the largest task is placed first.
	InGivenOrder bool
	// Under NonPreemptive, a job that has started keeps its core until it ends. Under Aborts, a job that is unfinished
	// at its deadline is dropped.
	NonPreemptive, Aborts bool
	// PreemptionCostMs is added to a job's work each time the job resumes on the core that it left.
	// MigrationCostMs is added instead if the job resumes on another core.
	PreemptionCostMs, MigrationCostMs float64
	// Quantum is the step of time for schedulers that decide at fixed steps. 0 means 1 ms.
	Quantum taskset.Time
	// Test gives the verdict [Result].Schedulable. Under FirstFit and BestFit, it also decides where a task fits.
	Test analysis.Test
	// Tester, if not nil, takes the place of Test.
	Tester Tester
	// Timed asks for [Result].Timing.
	Timed bool
}

// ByCluster is the value of [Scheduling].GroupCores that makes a group of each cluster.
const ByCluster = -1

// Partitioned reports whether each core is a group of its own, so that every task runs on one core.
func (s *Scheduling) Partitioned() bool { return s.GroupCores == 0 || s.GroupCores == 1 }

// IsPartitionedEDF reports whether each core runs its own tasks by preemptive EDF.
func (s *Scheduling) IsPartitionedEDF() bool {
	return s.Order() == analysis.EDF && s.Partitioned() && !s.NonPreemptive
}

// Order returns the order in which the scheduler runs jobs. It is OtherOrder unless the scheduler is [Analyzable].
func (s *Scheduling) Order() analysis.Order {
	if s.Scheduler == nil {
		return analysis.EDF
	}
	if known, ok := As[Analyzable](s.Scheduler, "Order"); ok {
		return known.Order()
	}
	return analysis.OtherOrder
}

// Objection says why a plug-in cannot work under this scheduling, or returns "".
func (s *Scheduling) Objection(plugin any) string {
	if limited, ok := As[Limited](plugin, "Objection"); ok {
		if objection := limited.Objection(s); objection != "" {
			return objection
		}
	}
	if _, moves := As[Mover](plugin, "Released"); moves && !s.Partitioned() {
		return "moves tasks from core to core, so each task must have one core"
	}
	return ""
}

// HasTest reports whether there is a Test or a Tester.
func (s *Scheduling) HasTest() bool { return s.Test != analysis.None || s.Tester != nil }

// TestObjection says why the test does not apply, or returns "".
func (s *Scheduling) TestObjection() string {
	if s.Tester != nil {
		return s.Objection(s.Tester)
	}
	return s.Test.Objection(s.Order(), !s.Partitioned(), s.NonPreemptive)
}

func (s *Scheduling) check(p *Platform) error {
	switch {
	case s.GroupCores < ByCluster || s.GroupCores > 1 && p.Cores%s.GroupCores != 0:
		return fmt.Errorf("%d cores do not divide into groups of %d", p.Cores, s.GroupCores)
	case s.GroupCores == ByCluster && p.Hardware == nil:
		return errors.New("groups by cluster need a platform with Hardware")
	case !isAmount(s.PreemptionCostMs) || !isAmount(s.MigrationCostMs) || s.Quantum < 0:
		return errors.New("the costs of resuming and the quantum must be from 0 to 10^9 ms")
	}
	if objection := s.Objection(s.Scheduler); objection != "" {
		return errors.New("the scheduler " + objection)
	}
	if objection := s.TestObjection(); objection != "" {
		return errors.New("the test " + objection)
	}
	if objection := s.Objection(p.Partitioner); objection != "" {
		return errors.New("the partition " + objection)
	}
	return nil
}
