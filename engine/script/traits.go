package script

import (
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// This file has the hooks that are asked before any run: order, traits and objection. They see no parameters and no
// state, so their answers are kept.

var orderNames = []string{analysis.OtherOrder: "other", analysis.EDF: "edf", analysis.RM: "rm", analysis.DM: "dm",
	analysis.FP: "fp"}

var hazardNames = map[string]engine.Hazards{
	"slow_wake_up": engine.SlowWakeUp, "late_wake_up": engine.LateWakeUp, "slow_speed_change": engine.SlowSpeedChange,
	"jitter": engine.Jitter, "resume_costs": engine.ResumeCosts, "close_arrivals": engine.CloseArrivals,
	"dense_set": engine.DenseSet, "every_hazard": engine.EveryHazard,
}

func (s *Script) readOrder() error {
	if !s.has[hooks[orderHook].name] {
		return nil
	}
	answer := s.asked.call(orderHook, nil)
	name, _ := starlark.AsString(answer)
	if s.order = analysis.Order(slices.Index(orderNames, name)); s.order <= analysis.OtherOrder {
		s.asked.badAnswer(answer)
	}
	return nil
}

// hookNs is a rough guess at the time of one call of a short hook.
const hookNs = 300

// readTraits starts from what the script's text shows, and lets the hook traits change that.
func (s *Script) readTraits() error {
	t := &s.traits
	t.UsesQuantum = s.kind == Scheduler && s.reads["quantum_ms"]
	t.NeedsPriorities = s.kind == Scheduler && (s.reads["priority"] || s.order == analysis.FP)
	for _, h := range []hook{releasedHook, idleHook, paceHook, rankHook, expiryHook, assignHook} {
		if s.has[hooks[h].name] {
			t.Cost.PerJobNs += hookNs
		}
	}
	if !s.has[hooks[traitsHook].name] {
		return nil
	}
	answer := s.asked.call(traitsHook, nil)
	entries, isDict := answer.(*starlark.Dict)
	if !isDict {
		s.asked.badAnswer(answer)
	}
	for key, value := range entries.Entries() {
		name, _ := starlark.AsString(key)
		if why := s.setTrait(name, value); why != "" {
			return s.program.Errorf(s.asked.lineOf(traitsHook), "in traits, %s %s", describe(key), why)
		}
	}
	return nil
}

// setTrait returns what is wrong with a trait, or "".
func (s *Script) setTrait(name string, value starlark.Value) string {
	t := &s.traits
	truths := map[string]*bool{
		"safe": &t.Safe, "never_sleeps": &t.NeverSleeps, "uses_quantum": &t.UsesQuantum, "optimal": &t.Optimal,
		"rounds_to_quanta": &t.RoundsToQuanta, "needs_priorities": &t.NeedsPriorities,
	}
	var isValid bool
	switch name {
	case "why_periodic":
		if t.WhyPeriodic, isValid = starlark.AsString(value); !isValid {
			return "must be a text"
		}
	case "safe_only_under":
		if _, isValid = value.(starlark.Callable); !isValid {
			return "must be a function of the scheduling"
		}
		t.SafeOnlyUnder = func(scheduling *engine.Scheduling) bool { return s.isSafeUnder(value, scheduling) }
	case "safe_despite":
		return s.setHazards(value)
	default:
		truth, isTruth := value.(starlark.Bool)
		if truths[name] == nil {
			return "is unknown (valid: safe_only_under, safe_despite, why_periodic, " +
				strings.Join(slices.Sorted(maps.Keys(truths)), ", ") + ")"
		}
		if *truths[name] = bool(truth); !isTruth {
			return "must be True or False"
		}
	}
	return ""
}

func (s *Script) setHazards(value starlark.Value) string {
	wrong := "must be a list of these: " + strings.Join(slices.Sorted(maps.Keys(hazardNames)), ", ")
	list, isList := value.(*starlark.List)
	if !isList {
		return wrong
	}
	for item := range list.Elements() {
		name, _ := starlark.AsString(item)
		if hazardNames[name] == 0 {
			return wrong
		}
		s.traits.SafeDespite |= hazardNames[name]
	}
	return ""
}

// A question is one that a script is asked about a scheduling.
type question struct {
	hook       hook
	scheduling scheduling
}

// ask returns the answer to a question, and calls find only the first time.
func ask[T any](s *Script, q question, find func(scheduling starlark.Value) T) T {
	s.asking.Lock()
	defer s.asking.Unlock()
	if s.answers[q] == nil {
		s.answers[q] = find(newView(s.asked, schedulingClass, q.scheduling, 0))
	}
	return s.answers[q].(T)
}

func (s *Script) isSafeUnder(function starlark.Value, under *engine.Scheduling) bool {
	return ask(s, question{traitsHook, schedulingOf(under)}, func(scheduling starlark.Value) bool {
		answer, err := s.asked.box.Call(function, starlark.Tuple{scheduling})
		if err != nil {
			s.asked.fail(err)
		}
		return bool(answer.Truth())
	})
}

// Objection implements [engine.Limited].
func (in *instance) Objection(under *engine.Scheduling) string {
	s := in.script
	return ask(s, question{objectionHook, schedulingOf(under)}, func(scheduling starlark.Value) string {
		answer := s.asked.call(objectionHook, nil, scheduling)
		objection, isText := starlark.AsString(answer)
		if !isText && answer != starlark.None {
			s.asked.badAnswer(answer)
		}
		return objection
	})
}
