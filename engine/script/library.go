package script

import (
	"errors"
	"iter"
	"maps"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
)

// library returns the global names that a script gets beyond Starlark's own, but for state and params.
func (in *instance) library() starlark.StringDict {
	return starlark.StringDict{
		"TOLERANCE":          starlark.Float(engine.Tolerance),
		"math":               mathModule,
		"pow":                powFunction,
		"round":              roundFunction,
		"sum":                newFunction("sum", []string{"items", "start?"}, in.sum),
		"passes":             newFunction("passes", testArgs, in.passes),
		"response_bounds_ms": newFunction("response_bounds_ms", testArgs, in.responseBoundsMs),
		"delays_ms":          newFunction("delays_ms", testArgs, in.delaysMs),
		"param": starlark.NewBuiltin("param", func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple,
			kwargs []starlark.Tuple) (starlark.Value, error) {
			if in.current != topLevel {
				return nil, errors.New("param is for PARAMS; a hook reads a value as params.name")
			}
			return declareKnob(args, kwargs)
		}),
	}
}

func givenNames() []string {
	return append(slices.Collect(maps.Keys(new(instance).library())), stateName, paramsName)
}

// items goes through an argument that is a list or the like, and charges for that first.
func (in *instance) items(a arguments, i int) iter.Seq[starlark.Value] {
	items, isSequence := a.values[i].(starlark.Sequence)
	if !isSequence {
		a.refuse(i, "a list")
	}
	in.charge(2 * min(max(items.Len(), 0), sandbox.MaxSteps))
	return starlark.Elements(items)
}

// sum adds numbers from left to right. As in Python, True counts as 1.
func (in *instance) sum(a arguments) starlark.Value {
	var total starlark.Value = starlark.MakeInt(0)
	add := func(item starlark.Value) {
		if truth, isTruth := item.(starlark.Bool); isTruth {
			item = starlark.MakeInt(map[starlark.Bool]int{true: 1}[truth])
		}
		if _, isNumber := starlark.AsFloat(item); !isNumber {
			refusef("sum adds only numbers, and was given %s", describe(item))
		}
		var err error
		if total, err = starlark.Binary(syntax.PLUS, total, item); err != nil {
			panic(refusal{err})
		}
	}
	if a.values[1] != nil {
		add(a.values[1])
	}
	for item := range in.items(a, 0) {
		add(item)
	}
	return total
}
