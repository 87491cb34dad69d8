package script

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
)

// A hook is a function of a script that the engine calls.
type hook int

const (
	startHook hook = iota
	releasedHook
	idleHook
	paceHook
	prepareHook
	sleepStateHook
	jobReleasedHook
	jobStartedHook
	jobEndedHook
	timerExpiredHook
	rankHook
	expiryHook
	assignHook
	planHook
	mayIdleHook
	orderHook
	testHook
	placeHook
	objectionHook
	traitsHook
	hookCount
	// topLevel stands for the script's top level, where no hook is under way.
	topLevel = hookCount
)

type hookInfo struct {
	// kind is "" for a hook that every kind of script may have.
	kind Kind
	name string
	// method is the name of the Go method, if the engine must know whether the script has it. The hooks of an
	// [engine.Follower] share one name.
	method string
	// args lists the arguments. A last one in brackets may be left out.
	args, returns string
}

var hooks = [hookCount]hookInfo{
	startHook: {Policy, "start", "", "chip",
		`None, or a dict with any of "speed_floor", "sleeps" and "paces_idle_cores"`},
	releasedHook: {Policy, "released", "Released", "chip, task", "None; to move the task, call chip.move"},
	idleHook:     {Policy, "idle", "Idle", "core", "True or False, or such a value and a time in ms"},
	paceHook:     {Policy, "pace", "Pace", "core", "a speed, or a speed and a time in ms"},
	prepareHook:  {Policy, "prepare", "Prepare", "core", "a speed, or a speed and a time in ms"},
	sleepStateHook: {Policy, "sleep_state", "SleepState", "core, gap_ms",
		"an index into core.cluster.core_sleep, or -1"},
	jobReleasedHook: {Policy, "job_released", "JobEnded", "task, core", "None"},
	jobStartedHook:  {Policy, "job_started", "JobEnded", "task, core", "None"},
	jobEndedHook: {Policy, "job_ended", "JobEnded", "task, deadline_ms, work_ms",
		"None, or a time in ms from the start of the run"},
	timerExpiredHook: {Policy, "timer_expired", "JobEnded", "task", "None"},
	rankHook:         {Scheduler, "rank", "", "job", "a number, or a pair of numbers"},
	expiryHook:       {Scheduler, "expiry_ms", "ExpiryNs", "job", "a time in ms from the start of the run, or math.inf"},
	assignHook: {Scheduler, "assign", "Assign", "group, ready",
		"a list of ready jobs with none twice, or such a list and a time in ms"},
	planHook:      {Scheduler, "plan", "", "chip", "None; keep what it finds in state"},
	mayIdleHook:   {Scheduler, "may_idle", "MayIdle", "group", "True or False"},
	orderHook:     {Scheduler, "order", "Order", "", `"edf", "rm", "dm" or "fp"`},
	testHook:      {Test, "test", "", "tasks, cores, [system]", "True or False"},
	placeHook:     {Partition, "place", "", "task, cores", "one of the cores, or None"},
	objectionHook: {"", "objection", "Objection", "scheduling", "a text that says why not, or None"},
	traitsHook:    {"", "traits", "", "", "a dict"},
}

// neededHooks has the hooks of which a script must have at least one.
var neededHooks = map[Kind][]hook{
	Policy:    {startHook, releasedHook, idleHook, paceHook, sleepStateHook},
	Scheduler: {rankHook}, Test: {testHook}, Partition: {placeHook},
}

func (s *Script) takes(h hook) bool { return hooks[h].kind == "" || hooks[h].kind == s.kind }

// findHooks checks the script's hooks, and looks for a function that was meant to be one.
func (s *Script) findHooks() error {
	s.has = map[string]bool{}
	var valid []string
	for h := range hookCount {
		if !s.takes(h) {
			continue
		}
		valid = append(valid, hooks[h].name)
		if s.asked.hooks[h] != nil {
			s.has[hooks[h].name] = true
			if err := s.checkArgs(h); err != nil {
				return err
			}
		}
	}
	if err := s.checkUnused(valid); err != nil {
		return err
	}
	var needed []string
	for _, h := range neededHooks[s.kind] {
		needed = append(needed, fmt.Sprintf("%s(%s)", hooks[h].name, strings.TrimSuffix(hooks[h].args, ", [system]")))
	}
	switch {
	case !slices.ContainsFunc(neededHooks[s.kind], func(h hook) bool { return s.has[hooks[h].name] }):
		return fmt.Errorf("%s: a %s needs a function %s%s",
			s.program.Path, s.kind, strings.Join(needed, " or "), s.otherKind())
	case s.has[hooks[prepareHook].name] && !s.has[hooks[paceHook].name]:
		return s.program.Errorf(s.asked.lineOf(prepareHook), "prepare is only for a policy that has pace too")
	case s.has[hooks[timerExpiredHook].name] && !s.has[hooks[jobEndedHook].name]:
		return s.program.Errorf(s.asked.lineOf(timerExpiredHook),
			"timer_expired is only for a policy that has job_ended too, which sets the timer")
	}
	return nil
}

// otherKind says what else a script that lacks its hook seems to be.
func (s *Script) otherKind() string {
	for h := range hookCount {
		if kind := hooks[h].kind; s.asked.hooks[h] != nil && slices.Contains(neededHooks[kind], h) && kind != s.kind {
			return fmt.Sprintf("; this script has %s, so give it as a value of %s", hooks[h].name, kind)
		}
	}
	return ""
}

// argsOf returns how many arguments a hook's function needs, and how many it can take.
func argsOf(function *starlark.Function) (least, most int) {
	most = function.NumParams() - function.NumKwonlyParams()
	for _, hasRest := range []bool{function.HasVarargs(), function.HasKwargs()} {
		if hasRest {
			most--
		}
	}
	for least < most && function.ParamDefault(least) == nil {
		least++
	}
	if function.HasVarargs() {
		most = math.MaxInt
	}
	return least, most
}

func (s *Script) checkArgs(h hook) error {
	function, isOwn := s.asked.hooks[h].(*starlark.Function)
	if !isOwn {
		return nil
	}
	offered := len(strings.Fields(hooks[h].args))
	needed := offered - strings.Count(hooks[h].args, "[")
	if least, most := argsOf(function); least > offered || most < needed {
		return s.program.Errorf(function.Position().Line, "%s is a hook of a %s, and must be written %[1]s(%[3]s)",
			hooks[h].name, s.kind, hooks[h].args)
	}
	return nil
}

// checkUnused looks at the global names that nothing refers to. If one is near to the name of a hook or to PARAMS,
// the script would silently do less than its author thinks.
func (s *Script) checkUnused(valid []string) error {
	uses := map[*syntax.Ident]int{}
	sandbox.Walk(s.program.Source, func(n syntax.Node) {
		if name, isName := n.(*syntax.Ident); isName && name.Binding != nil {
			uses[name.Binding.(*resolve.Binding).First]++
		}
	})
	for _, global := range s.program.Source.Module.(*resolve.Module).Globals {
		name, line := global.First.Name, global.First.NamePos.Line
		_, isFunction := s.asked.box.Globals[name].(starlark.Callable)
		isHook := slices.ContainsFunc(hooks[:], func(h hookInfo) bool { return h.name == name })
		switch {
		case name == stateName:
			return s.program.Errorf(line, "state is there already, and is empty at the start of each run; "+
				"delete this line, and fill it in a hook")
		case name == paramsName:
			return s.program.Errorf(line, "params holds the values of a run; declare them in PARAMS")
		case uses[global.First] > 1 || isHook && isFunction || name == knobsName || name[0] == '_':
		case !isFunction && nearest(name, []string{knobsName}) != "":
			return s.program.Errorf(line, "nothing uses %s; to declare parameters, write %s", name, knobsName)
		case isFunction && nearest(name, valid) != "":
			return s.program.Errorf(line, "%s is no hook, and nothing calls it; write %s, "+
				"or start its name with _ if it is not meant to be one", name, nearest(name, valid))
		case isFunction:
			s.Notes = append(s.Notes, fmt.Sprintf("%d: nothing calls %s; the hooks of a %s are %s",
				line, name, s.kind, strings.Join(valid, ", ")))
		case nearest(name, valid) != "":
			return s.program.Errorf(line, "nothing uses %s; the hook is a function, as in def %s(...)",
				name, nearest(name, valid))
		}
	}
	return nil
}
