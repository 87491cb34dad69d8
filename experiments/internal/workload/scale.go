package workload

// This file is wcet_scale. It multiplies the work of a finished set, so periods, deadlines and the random numbers of
// the jobs are the same at every scale.

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

// maxKeptWork bounds how many numbers of scaled lists a scaler keeps.
const maxKeptWork = 1 << 18

// A scaler makes scaled copies of tasks. The zero value is ready to use.
type scaler struct {
	tasks []taskset.Task
	// The engine knows a list of jobs by its address, so a list is never overwritten. Each scale gets a list of its
	// own, which is kept for later runs. keptWork counts the numbers in all of them.
	lists    map[scaledList]*taskset.Jobs
	keptWork int
}

type scaledList struct {
	jobs   *taskset.Jobs
	factor float64
}

// scale returns the tasks with all their work multiplied. The result holds until the next call.
func (s *scaler) scale(tasks []taskset.Task, factor float64) []taskset.Task {
	if factor == 1 {
		return tasks
	}
	if s.keptWork > maxKeptWork {
		s.lists, s.keptWork = nil, 0
	}
	s.tasks = append(slices.Grow(s.tasks[:0], cap(tasks)), tasks...)
	for i := range s.tasks {
		t := &s.tasks[i]
		t.WCETMs = scaleWork(t.WCETMs, factor)
		t.BCETMs = scaleWork(t.BCETMs, factor)
		t.ACETMs = scaleWork(t.ACETMs, factor)
		if t.Jobs != nil && len(t.Jobs.WorkMs) > 0 {
			t.Jobs = s.scaleList(t.Jobs, factor)
		}
	}
	return s.tasks
}

func (s *scaler) scaleList(jobs *taskset.Jobs, factor float64) *taskset.Jobs {
	key := scaledList{jobs, factor}
	if kept := s.lists[key]; kept != nil {
		return kept
	}
	scaled := &taskset.Jobs{Listed: jobs.Listed, Arrivals: jobs.Arrivals, WorkMs: make([]float64, len(jobs.WorkMs))}
	for i, workMs := range jobs.WorkMs {
		scaled.WorkMs[i] = scaleWork(workMs, factor)
	}
	if s.lists == nil {
		s.lists = map[scaledList]*taskset.Jobs{}
	}
	s.lists[key] = scaled
	s.keptWork += len(scaled.WorkMs)
	return scaled
}

// scaleWork leaves 0 as it is, since that means unset. Other work stays above 0, however small the factor.
func scaleWork(workMs, factor float64) float64 {
	if workMs == 0 {
		return 0
	}
	return max(workMs*factor, math.SmallestNonzeroFloat64)
}

// checkScaledLoad refuses a scale that takes the tasks past the load that the engine can add up.
func checkScaledLoad(p *param.Point) error {
	scale := p.Float(param.WCETScale)
	if scale <= 1 {
		return nil
	}
	// The engine's own sum may round upward, so a hair is left free.
	mostScale := taskset.MaxDensity / leastLoad(p) * (1 - 1e-9)
	if scale <= mostScale {
		return nil
	}
	return p.Errorf([]int{param.WCETScale},
		"with a wcet_scale of %g, the tasks would fill %.4g cores, and the limit is %d; keep the scale below %.4g",
		scale, scale*leastLoad(p), taskset.MaxDensity, mostScale)
}

// leastLoad returns how many of the slowest cores the unscaled tasks fill. Drawn deadlines can only add to that.
func leastLoad(p *param.Point) float64 {
	slowest := 1.0
	if chip := param.ChipOf(p.Point); chip != nil {
		slowest, _ = chip.TopSpeeds()
	}
	if p.File != nil {
		return p.File.Density / slowest
	}
	capacity, _ := param.CapacityOf(p.Point)
	return p.Float(param.Utilization) * capacity / slowest
}
