package sandbox

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"go.starlark.net/starlark"
)

// A call is a call of a built-in function or method. The receiver of a function is nil.
type call struct {
	receiver starlark.Value
	args     starlark.Tuple
	kwargs   []starlark.Tuple
}

// A cost charges for a call before it is made.
type cost func(b *Box, c *call) error

// builtinCosts has each built-in function whose work grows with its arguments.
var builtinCosts = map[string]cost{
	"any": copies, "all": copies, "list": copies, "tuple": copies, "reversed": copies, "bytes": copies,
	"enumerate": pairsUp, "zip": pairsUp,
	"str": prints, "repr": prints, "print": prints, "fail": prints, "hash": reads, "float": reads, "int": parses,
	"dict": fills, "set": hashes,
	"min": compares, "max": compares, "sorted": sorts,
	"getattr": reads,
}

// methodCosts has the methods that do not go through their receiver once, as all others are taken to.
var methodCosts = map[string]cost{
	"append": nil, "get": looksUp, "setdefault": looksUp, "add": adds, "discard": looksUp, "popitem": reads,
	"pop": shifts, "insert": shifts, "extend": copies, "update": fills, "index": searches, "remove": searches,
	"startswith": reads, "endswith": reads,
	"items": splits, "split": splits, "rsplit": splits, "splitlines": splits,
	"join": joins, "replace": replaces, "format": formats, "strip": strips, "lstrip": strips, "rstrip": strips,
}

// IsMethod reports whether a list, a dict, a set or a text has a method with a name.
func IsMethod(name string) bool { return slices.Contains(methodNames, name) }

var methodNames = slices.Concat(new(starlark.List).AttrNames(), new(starlark.Dict).AttrNames(),
	new(starlark.Set).AttrNames(), starlark.String("").AttrNames(), starlark.Bytes("").AttrNames())

// charging returns a built-in method that charges for its calls. It leaves any other value as it is.
func (b *Box) charging(v starlark.Value) starlark.Value {
	method, isBuiltin := v.(*starlark.Builtin)
	if !isBuiltin || method.Receiver() == nil {
		return v
	}
	charge, isListed := methodCosts[method.Name()]
	switch {
	case !isListed:
		charge = scans
	case charge == nil:
		return v
	}
	return b.wrap(method, charge).BindReceiver(method.Receiver())
}

func (b *Box) wrap(builtin *starlark.Builtin, charge cost) *starlark.Builtin {
	return starlark.NewBuiltin(builtin.Name(), func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple,
		kwargs []starlark.Tuple) (starlark.Value, error) {
		c := call{builtin.Receiver(), args, kwargs}
		if err := charge(b, &c); err != nil {
			return nil, err
		}
		result, err := builtin.CallInternal(thread, c.args, c.kwargs)
		if builtin.Name() == "getattr" && err == nil {
			result = b.charging(result)
		}
		return result, err
	})
}

// chargeArgs charges for going through all arguments some times over.
func (b *Box) chargeArgs(c *call, times int64) (err error) {
	for i := 0; i < len(c.args) && err == nil; i++ {
		err = b.chargeAll(c.args[i], times, false)
	}
	for i := 0; i < len(c.kwargs) && err == nil; i++ {
		err = b.chargeAll(c.kwargs[i][1], times, false)
	}
	return err
}

// chargeItems charges some steps for each item of each argument.
func (b *Box) chargeItems(c *call, steps int64) (err error) {
	for i := 0; i < len(c.args) && err == nil; i++ {
		err = b.Charge(steps * lengthOf(c.args[i]))
	}
	return err
}

func reads(b *Box, c *call) error   { return b.chargeArgs(c, 1) }
func copies(b *Box, c *call) error  { return b.chargeItems(c, itemSteps) }
func pairsUp(b *Box, c *call) error { return b.chargeItems(c, entrySteps) }

// prints allows for a value's text being longer than the value, and for a separator that is written once for each
// argument.
func prints(b *Box, c *call) error {
	const growth = 4
	if len(c.kwargs) == 0 {
		return b.chargeArgs(c, growth)
	}
	return b.chargeArgs(c, int64(growth+len(c.args)))
}

func hashes(b *Box, c *call) error {
	return cmp.Or(b.Charge(tableSteps), b.chargeItems(c, entrySteps), reads(b, c))
}

// fills charges for putting entries into a dict. Their keys are hashed, and their values are not looked into.
func fills(b *Box, c *call) error {
	if _, isSet := c.receiver.(*starlark.Set); isSet {
		return hashes(b, c)
	}
	if err := cmp.Or(b.Charge(tableSteps), b.chargeItems(c, entrySteps)); err != nil || len(c.args) == 0 {
		return err
	}
	entries, isIterable := c.args[0].(starlark.Iterable)
	if !isIterable {
		return nil
	}
	_, hasKeys := entries.(starlark.Mapping)
	for key := range starlark.Elements(entries) {
		if pair, isPair := key.(starlark.Indexable); !hasKeys && isPair && pair.Len() == 2 {
			key = pair.Index(0)
		}
		if err := b.chargeAll(key, 1, false); err != nil {
			return err
		}
	}
	return nil
}

// looksUp charges for hashing the first argument.
func looksUp(b *Box, c *call) error {
	if len(c.args) == 0 {
		return nil
	}
	return b.chargeAll(c.args[0], 1, false)
}

func adds(b *Box, c *call) error { return cmp.Or(b.Charge(entrySteps), looksUp(b, c)) }

func parses(_ *Box, c *call) error {
	for _, arg := range slices.Concat(c.args, slices.Concat(c.kwargs...)) {
		if digits, _ := starlark.AsString(arg); len(digits) > maxIntBits/6 {
			return errHugeInt
		}
	}
	return nil
}

func compares(b *Box, c *call) error { return b.chargeOrdering(c, 1) }

func sorts(b *Box, c *call) error {
	length := int64(0)
	for _, arg := range slices.Concat(c.args, slices.Concat(c.kwargs...)) {
		length = max(length, lengthOf(arg))
	}
	rounds := int64(1 + bits.Len64(uint64(length)))
	// The key may also be the second argument.
	if len(c.args) == 2 {
		c.args = starlark.Tuple{c.args[0], b.chargingKey(c.args[1], rounds)}
	}
	return cmp.Or(b.Charge(itemSteps*rounds*length), b.chargeOrdering(c, rounds))
}

// chargeOrdering charges for comparing each item some times. If there is a key, its results are compared instead,
// so they are charged for as they come.
func (b *Box) chargeOrdering(c *call, times int64) error {
	place := slices.IndexFunc(c.kwargs, func(pair starlark.Tuple) bool { return pair[0] == starlark.String("key") })
	if place < 0 {
		return b.chargeArgs(c, times)
	}
	c.kwargs = slices.Clone(c.kwargs)
	c.kwargs[place] = starlark.Tuple{starlark.String("key"), b.chargingKey(c.kwargs[place][1], times)}
	return copies(b, c)
}

// chargingKey returns a key function that charges for comparing each of its results some times.
func (b *Box) chargingKey(key starlark.Value, times int64) starlark.Value {
	if _, isFunction := key.(starlark.Callable); !isFunction {
		return key // The built-in refuses it.
	}
	return starlark.NewBuiltin("key", func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple,
		_ []starlark.Tuple) (starlark.Value, error) {
		result, err := starlark.Call(thread, key, args, nil)
		if err != nil {
			return nil, err
		}
		return result, b.chargeAll(result, times, false)
	})
}

func scans(b *Box, c *call) error {
	if _, isSet := c.receiver.(*starlark.Set); isSet {
		return cmp.Or(b.chargeAll(c.receiver, 1, false), hashes(b, c))
	}
	return cmp.Or(b.Charge(flatWeight(c.receiver)), reads(b, c))
}

// shifts allows for the items that move along in a list.
func shifts(b *Box, c *call) error {
	if list, isList := c.receiver.(*starlark.List); isList && len(c.args) > 0 {
		return b.Charge(int64(list.Len()) / bytesInStep)
	}
	return looksUp(b, c)
}

func searches(b *Box, c *call) error {
	if len(c.args) == 0 {
		return nil
	}
	return b.chargeIn(c.args[0], c.receiver)
}

func splits(b *Box, c *call) error { return b.Charge(entrySteps * lengthOf(c.receiver)) }

func strips(b *Box, c *call) error { return b.chargeItems(c, 1+lengthOf(c.receiver)/bytesInStep) }

func joins(b *Box, c *call) error {
	return cmp.Or(b.chargeItems(c, 1+flatWeight(c.receiver)), reads(b, c))
}

func replaces(b *Box, c *call) error {
	text, _ := starlark.AsString(c.receiver)
	if len(c.args) < 2 {
		return nil
	}
	old, _ := starlark.AsString(c.args[0])
	return b.Charge(int64(len(text)) + int64(strings.Count(text, old))*(1+flatWeight(c.args[1])))
}

func formats(b *Box, c *call) error {
	text, _ := starlark.AsString(c.receiver)
	return cmp.Or(b.Charge(int64(len(text))), b.chargeArgs(c, int64(strings.Count(text, "{"))))
}
