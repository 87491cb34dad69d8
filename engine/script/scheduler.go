package script

import (
	"math"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// A scheduler has every optional method of an [engine.Scheduler], and offers those that the script has.
type scheduler struct {
	*instance
	// isReady marks, by task, the jobs that assign may still choose.
	isReady []bool
}

func (s *scheduler) Plan(chip *engine.Chip) {
	s.clearRun()
	s.openViews(chip)
	if s.hooks[planHook] == nil {
		return
	}
	if answer := s.call(planHook, nil, s.chipView()); answer != starlark.None {
		s.badAnswer(answer)
	}
}

func (s *scheduler) Order() analysis.Order { return s.script.order }

func (s *scheduler) Rank(job *engine.Job) engine.Rank {
	answer := s.call(rankHook, job.Task().Core(), s.jobView(job))
	first, second, isPair := pairOf(answer)
	if !isPair {
		return engine.Rank{First: s.keyOf(answer, answer)}
	}
	return engine.Rank{First: s.keyOf(first, answer), Second: s.keyOf(second, answer)}
}

// keyOf turns a part of a rank into the engine's key. Whole numbers become floats, so that the two can be mixed. As
// in Python, False comes before True.
func (s *scheduler) keyOf(part, answer starlark.Value) int64 {
	number, isNumber := numberOf(part)
	if truth, isTruth := part.(starlark.Bool); isTruth && bool(truth) {
		number = 1
	} else if !isTruth && !isNumber {
		s.badAnswer(answer)
	}
	return engine.Key(number)
}

func (s *scheduler) ExpiryNs(job *engine.Job) int64 {
	answer := s.call(expiryHook, job.Task().Core(), s.jobView(job))
	ms, isNumber := numberOf(answer)
	switch {
	case answer == starlark.None || ms > 2*engine.MaxHorizon.Ms():
		return engine.NeverNs
	case !isNumber:
		s.badAnswer(answer)
	case ms == msOf(job.LatestStartNs()): // Late in a long run, a float cannot hold this time to the nanosecond.
		return job.LatestStartNs()
	}
	return nsOf(ms)
}

func (s *scheduler) Assign(group *engine.Group, ready []*engine.Job) (chosen []*engine.Job, forMs float64) {
	s.isReady = append(s.isReady[:0], make([]bool, s.chip.TaskCount())...)
	offered := make([]starlark.Value, len(ready))
	for i, job := range ready {
		offered[i] = s.jobView(job)
		s.isReady[job.Task().Index()] = true
	}
	whole := s.call(assignHook, group.Home(), s.groupView(group), starlark.NewList(offered))
	answer, forMs := s.withTime(whole, math.Inf(1))
	list, isList := answer.(*starlark.List)
	if !isList {
		s.badAnswer(whole)
	}
	chosen = ready[:0]
	for item := range list.Elements() {
		job, isJob := item.(*view[pendingJob])
		if !isJob || !job.of.isPending() || !s.isReady[job.index] {
			s.badAnswer(whole)
		}
		s.isReady[job.index] = false
		chosen = append(chosen, job.of.Job)
	}
	return chosen, forMs
}

// MayIdle is asked by a policy's Start, which comes before Plan. So the state is empty at each call.
func (s *scheduler) MayIdle(group *engine.Group) bool {
	s.clearRun()
	s.openViews(group.Chip())
	return s.truthOf(s.call(mayIdleHook, nil, s.groupView(group)))
}
