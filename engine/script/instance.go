package script

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
)

// An instance is one running copy of a script. Each kind of plug-in embeds one.
type instance struct {
	script *Script
	box    sandbox.Box
	host   *Host
	// topPrints are the lines that the top level has printed, which it did before there was a host.
	topPrints []string
	// hooks is by hook, and has nil for those that the script lacks.
	hooks [hookCount]starlark.Value
	// knobs has the values of the script's parameters. It is nil while those are not known.
	knobs []float64
	state *starlark.Dict
	views
	analyzer analysis.Analyzer
	// underTest is what a test was last asked about.
	underTest testedSystem

	// current is the hook that was called last, and args are its arguments.
	current hook
	args    [3]starlark.Value
	// clock is a core whose time is that of the current hook, or nil before the run has started.
	clock *engine.Core
}

// newInstance runs the top level of the script.
func (s *Script) newInstance() *instance {
	in := &instance{script: s, host: &Host{KeepsPrints: true}, state: starlark.NewDict(0), current: topLevel}
	in.state.Freeze() // Outside a run, nothing may be kept.
	given := in.library()
	given[stateName], given[paramsName] = in.state, &paramsView{in: in}
	in.box.Print = in.print
	in.box.Stopped = func() error {
		if in.host.Context == nil {
			return nil
		}
		return in.host.Context.Err()
	}
	if err := in.box.Start(s.program, given); err != nil {
		panic(&Failure{err})
	}
	in.topPrints, in.host = in.host.TakePrints(), new(Host)
	for h := range hookCount {
		// A list or a number may well be called order or start.
		if function, isFunction := in.box.Globals[hooks[h].name].(starlark.Callable); isFunction {
			in.hooks[h] = function
		}
	}
	return in
}

// SetHost implements [Plugin].
func (in *instance) SetHost(h *Host) {
	in.host = h
	for i := 0; h.KeepsPrints && i < len(in.topPrints); i++ {
		h.print(nil, in.topPrints[i])
	}
}

// Offers implements [engine.Partial].
func (in *instance) Offers(method string) bool {
	isHook := false
	for h := range hookCount {
		if hooks[h].method != method {
			continue
		}
		if in.script.has[hooks[h].name] {
			return true
		}
		isHook = true
	}
	return !isHook
}

// beginRun is for a plug-in whose run the engine may start twice.
func (in *instance) beginRun() {
	in.host.forget(in)
	in.clearRun()
}

// clearRun empties the state, and drops the views of the last run.
func (in *instance) clearRun() {
	in.state = starlark.NewDict(0)
	in.box.Given[stateName] = in.state
	in.box.ResetKept()
	in.resetViews()
	in.clock = nil
}

// call calls a hook. The clock is a core whose time is the present, or nil before the run has started.
func (in *instance) call(h hook, clock *engine.Core, args ...starlark.Value) starlark.Value {
	in.current, in.clock = h, clock
	result, err := in.box.Call(in.hooks[h], in.args[:copy(in.args[:], args)])
	if err != nil {
		in.fail(err)
	}
	if err := in.box.CheckKept(stateName, in.state); err != nil {
		in.failAfterCall("%w", err)
	}
	return result
}

func (in *instance) fail(err error) {
	if when := in.when(); when != "" {
		err = fmt.Errorf("%s: %w", when, err)
	}
	panic(&Failure{err})
}

// failAfterCall fails the run for a hook that has returned. There is no traceback then, so the error shows the call.
func (in *instance) failAfterCall(format string, args ...any) {
	h := &hooks[in.current]
	var given []string
	for _, arg := range in.args[:len(strings.Fields(h.args))-strings.Count(h.args, "[")] {
		given = append(given, describe(arg))
	}
	in.fail(in.script.program.Errorf(in.lineOf(in.current), "%w\n  in the call %s(%s)",
		fmt.Errorf(format, args...), h.name, strings.Join(given, ", ")))
}

// when names the simulated time, or is "" outside a run.
func (in *instance) when() string {
	switch {
	case in.clock != nil:
		// Nanoseconds are as fine as the engine's times go.
		return "at " + strconv.FormatFloat(math.Round(in.clock.NowMs()*1e6)/1e6, 'f', -1, 64) + " ms"
	case in.knobs != nil:
		return "before 0 ms"
	}
	return ""
}

func (in *instance) print(line int32, text string) {
	if in.host.KeepsPrints {
		place := fmt.Sprintf("%s:%d %s", in.script.program.Path, line, in.when())
		in.host.print(in, strings.TrimSuffix(place, " ")+": "+text)
	}
}

// badAnswer fails the run for what the current hook has returned.
func (in *instance) badAnswer(answer starlark.Value) {
	h := &hooks[in.current]
	in.failAfterCall("%s returned %s, and must return %s", h.name, describe(answer), h.returns)
}

func (in *instance) lineOf(h hook) int32 {
	if function, isOwn := in.hooks[h].(*starlark.Function); isOwn {
		return function.Position().Line
	}
	return 1
}

// describe names a value for a message. It goes only one level deep, as a value may be huge.
func describe(v starlark.Value) string {
	const mostItems = 4
	tuple, isTuple := v.(starlark.Tuple)
	if !isTuple || len(tuple) > mostItems {
		return describeFlat(v)
	}
	var items []string
	for _, item := range tuple {
		items = append(items, describeFlat(item))
	}
	return "(" + strings.Join(items, ", ") + ")"
}

func describeFlat(v starlark.Value) string {
	if _, isContainer := v.(starlark.Iterable); isContainer {
		return "a " + v.Type()
	}
	return fmt.Sprintf("%.60s", v.String())
}

// numberOf returns the value of a whole number or a float that is not NaN.
func numberOf(v starlark.Value) (float64, bool) {
	number, isNumber := starlark.AsFloat(v)
	return number, isNumber && !math.IsNaN(number)
}

// pairOf returns the two items of a tuple or a list.
func pairOf(v starlark.Value) (first, second starlark.Value, isPair bool) {
	switch v := v.(type) {
	case starlark.Tuple:
		if len(v) == 2 {
			return v[0], v[1], true
		}
	case *starlark.List:
		if v.Len() == 2 {
			return v.Index(0), v.Index(1), true
		}
	}
	return nil, nil, false
}

// withTime splits an answer that is either a value, or a tuple of a value and a time in ms.
func (in *instance) withTime(answer starlark.Value, standardMs float64) (starlark.Value, float64) {
	pair, isTuple := answer.(starlark.Tuple)
	if !isTuple || len(pair) != 2 {
		return answer, standardMs
	}
	forMs, isNumber := numberOf(pair[1])
	if !isNumber {
		in.badAnswer(answer)
	}
	return pair[0], forMs
}

// truthOf returns an answer that must be True or False. A forgotten return gives None, which must not pass for False.
func (in *instance) truthOf(answer starlark.Value) bool {
	truth, isTruth := answer.(starlark.Bool)
	if !isTruth {
		in.badAnswer(answer)
	}
	return bool(truth)
}
