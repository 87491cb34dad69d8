package experiments

import (
	"fmt"
	"math"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// traceSums works out a row from the events of a trace alone.
type traceSums struct {
	run       *trial
	horizonMs float64
	counts    map[engine.EventKind]int64
	timeMs    map[engine.EventKind]float64
	// coveredMs holds, for each core, the end of its latest interval. gaps counts intervals that did not start there.
	coveredMs []float64
	gaps      int

	energyMJ, workMs             float64
	sumResponseMs, maxResponseMs float64
	firstMissMs                  float64
	// clearlyLate counts the jobs that ended after their deadline by more than rounding explains.
	clearlyLate int64
}

func newTraceSums(run *trial) *traceSums {
	return &traceSums{
		run: run, horizonMs: run.workload.Horizon.Ms(), firstMissMs: math.Inf(1),
		counts: map[engine.EventKind]int64{}, timeMs: map[engine.EventKind]float64{},
		coveredMs: make([]float64, param.CoresOf(run.point)),
	}
}

// roundingMs is how far a time in a trace may be off. It is a float, counted from the start of the run.
func (s *traceSums) roundingMs() float64 { return 1e-7 + 1e-11*s.horizonMs }

func (s *traceSums) add(e engine.Event) {
	s.counts[e.Kind]++
	s.energyMJ += e.EnergyMJ
	switch e.Kind {
	case engine.EventRun, engine.EventIdle, engine.EventSleep, engine.EventWaking:
		s.timeMs[e.Kind] += e.EndMs - e.StartMs
		if math.Abs(e.StartMs-s.coveredMs[e.Core]) > s.roundingMs() {
			s.gaps++
		}
		s.coveredMs[e.Core] = e.EndMs
		if e.Kind == engine.EventRun {
			s.workMs += s.workIn(e)
		}
	case engine.EventFinish:
		s.sumResponseMs += e.EndMs - e.ArrivalMs
		s.maxResponseMs = max(s.maxResponseMs, e.EndMs-e.ArrivalMs)
		if e.EndMs > e.DeadlineMs+10*s.roundingMs() {
			s.clearlyLate++
		}
	case engine.EventMiss:
		s.firstMissMs = min(s.firstMissMs, e.DeadlineMs)
	default:
	}
}

// workIn returns the work done in an interval in which a core runs a job.
func (s *traceSums) workIn(e engine.Event) float64 {
	topSpeed := 1.0
	if chip := s.run.platform.Hardware; chip != nil {
		for cluster, first := 0, 0; first <= e.Core; cluster++ {
			topSpeed = chip.Clusters[cluster].TopSpeed
			first += chip.Clusters[cluster].Cores
		}
	}
	stall := s.run.workload.Tasks[e.Task].Stall
	return (e.EndMs - e.StartMs) / ((1-stall)/e.Speed + stall/topSpeed)
}

// against compares a row with the sums of its trace, and describes each column that differs.
func (s *traceSums) against(row *engine.Result) (faults []string) {
	compare := func(column string, inRow, inTrace, allowed float64) {
		if !(math.Abs(inRow-inTrace) <= allowed) {
			faults = append(faults, fmt.Sprintf("%s is %v in the row and %v in the trace", column, inRow, inTrace))
		}
	}
	for kind, count := range map[engine.EventKind]int64{
		engine.EventRelease: row.JobsReleased, engine.EventFinish: row.JobsCompleted,
		engine.EventMiss: row.DeadlineMisses, engine.EventAbort: row.JobsAborted,
		engine.EventPreempt: row.Preemptions, engine.EventMove: row.Migrations, engine.EventWake: row.Wakeups,
	} {
		compare("the count of "+string(kind), float64(count), float64(s.counts[kind]), 0)
	}
	coreMs := s.horizonMs * float64(len(s.coveredMs))
	// A job that ends within the tolerance of an instant is taken to end at it.
	allowedMs := 1e-9*coreMs + 2*engine.Tolerance*float64(row.JobsReleased)
	compare("busy_ms", row.BusyMs, s.timeMs[engine.EventRun], allowedMs)
	compare("idle_ms", row.IdleMs, s.timeMs[engine.EventIdle]+s.timeMs[engine.EventWaking], allowedMs)
	compare("sleep_ms", row.SleepMs, s.timeMs[engine.EventSleep], allowedMs)
	compare("waking_ms", row.WakingMs, s.timeMs[engine.EventWaking], allowedMs)
	compare("work_ms", row.WorkMs, s.workMs, 4*allowedMs)
	compare("energy_mj", row.EnergyMJ, s.energyMJ, 1e-7*row.EnergyMJ+allowedMs)
	if row.Timing.Measured && row.JobsCompleted > 0 {
		meanMs := s.sumResponseMs / float64(row.JobsCompleted)
		// The kernel may have timed a run of the fast path. On a full core, their speeds agree only to the tolerance.
		responseMs := s.roundingMs() + engine.Tolerance*s.horizonMs
		compare("mean_response_ms", row.Timing.MeanResponseMs, meanMs, responseMs)
		compare("max_response_ms", row.Timing.MaxResponseMs, s.maxResponseMs, responseMs)
	}
	if row.Timing.Measured && row.DeadlineMisses > 0 {
		compare("first_miss_ms", row.Timing.FirstMissMs, s.firstMissMs, 0)
	}
	for _, coveredMs := range s.coveredMs {
		compare("the time of a core", s.horizonMs, coveredMs, s.roundingMs())
	}
	if s.gaps > 0 {
		faults = append(faults, fmt.Sprintf("%d intervals do not start where the one before ended", s.gaps))
	}
	if s.clearlyLate > row.DeadlineMisses {
		faults = append(faults, fmt.Sprintf("%d jobs end late, and the row has %d misses",
			s.clearlyLate, row.DeadlineMisses))
	}
	return faults
}
