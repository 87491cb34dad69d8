package script

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A view shows a script one of the engine's values, such as a core. Its class lists its attributes. Two views of
// the same value are equal, so views can be the keys of a dict.
type view[T comparable] struct {
	in    *instance
	class *class[T]
	of    T
	index int
}

func newView[T comparable](in *instance, c *class[T], of T, index int) *view[T] {
	return &view[T]{in, c, of, index}
}

func (v *view[T]) Type() string          { return v.class.name }
func (v *view[T]) Freeze()               {}
func (v *view[T]) Truth() starlark.Bool  { return true }
func (v *view[T]) Hash() (uint32, error) { return uint32(v.index), nil }
func (v *view[T]) AttrNames() []string   { return slices.Sorted(maps.Keys(v.class.attributes)) }

func (v *view[T]) String() string {
	if v.class.label == "" {
		return v.class.name
	}
	return fmt.Sprintf("%s %d", v.class.label, v.index)
}

// CompareSameType orders numbered views by their numbers. So min([(core.utilization, core) for core in cores]) does
// not fail at the first tie.
func (v *view[T]) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	w, isAlike := other.(*view[T])
	switch {
	case op == syntax.EQL || op == syntax.NEQ:
		isEqual := isAlike && v.index == w.index && v.of == w.of
		return isEqual == (op == syntax.EQL), nil
	case !isAlike || v.class.label == "":
		return false, fmt.Errorf("a %s has no order; compare one of its attributes", v.class.name)
	}
	return starlark.Compare(op, starlark.MakeInt(v.index), starlark.MakeInt(w.index))
}

func (v *view[T]) Attr(name string) (_ starlark.Value, err error) {
	a, exists := v.class.attributes[name]
	if !exists {
		return nil, starlark.NoSuchAttrError(fmt.Sprintf("a %s has no .%s; it has %s",
			v.class.name, name, strings.Join(v.AttrNames(), ", ")))
	}
	if a.isLive && v.in.clock == nil {
		return nil, fmt.Errorf("%s.%s is known only once the run has started", v.class.name, name)
	}
	defer catchRefusal(&err)
	if v.class.check != nil {
		v.class.check(v.of)
	}
	return a.get(v.in, v.of), nil
}

// A class lists what a script can read of one kind of value.
type class[T comparable] struct {
	name string
	// label is printed before the number of a view. It is "" if the views have no numbers.
	label      string
	attributes map[string]attribute[T]
	// check, if not nil, may refuse a value.
	check func(T)
	// isLive holds for the attributes that are added next.
	isLive bool
}

type attribute[T any] struct {
	get func(*instance, T) starlark.Value
	// isLive marks what changes during a run. Before the run, the engine may still have the value of the last one.
	isLive bool
}

// attributeNames has the names of the attributes of all classes. Each says whether it is a float in all of them.
// The first class makes the map, since the classes are global too, and may be set up before it.
var attributeNames map[string]bool

func newClass[T comparable](name string) *class[T] {
	if attributeNames == nil {
		attributeNames = map[string]bool{}
	}
	return &class[T]{name: name, attributes: map[string]attribute[T]{}}
}

func (c *class[T]) add(name string, isFloat bool, get func(*instance, T) starlark.Value) *class[T] {
	wasFloat, isKnown := attributeNames[name]
	attributeNames[name] = isFloat && (wasFloat || !isKnown)
	c.attributes[name] = attribute[T]{get, c.isLive}
	return c
}

func (c *class[T]) numbered(label string) *class[T] {
	c.label = label
	return c
}

// live marks all further attributes as changing during a run.
func (c *class[T]) live() *class[T] {
	c.isLive = true
	return c
}

func (c *class[T]) value(name string, get func(*instance, T) starlark.Value) *class[T] {
	return c.add(name, false, get)
}

func (c *class[T]) float(name string, get func(T) float64) *class[T] {
	return c.add(name, true, func(_ *instance, of T) starlark.Value { return starlark.Float(get(of)) })
}

func (c *class[T]) whole(name string, get func(T) int) *class[T] {
	return c.value(name, func(_ *instance, of T) starlark.Value { return starlark.MakeInt(get(of)) })
}

func (c *class[T]) truth(name string, get func(T) bool) *class[T] {
	return c.value(name, func(_ *instance, of T) starlark.Value { return starlark.Bool(get(of)) })
}

func (c *class[T]) text(name string, get func(T) string) *class[T] {
	return c.value(name, func(_ *instance, of T) starlark.Value { return starlark.String(get(of)) })
}

// method adds a function with some named arguments. If call returns nil, the script gets None.
func (c *class[T]) method(name, argNames string, call func(*instance, T, arguments) starlark.Value) *class[T] {
	names := strings.Fields(strings.ReplaceAll(argNames, ",", ""))
	return c.value(name, func(in *instance, of T) starlark.Value {
		return newFunction(name, names, func(args arguments) starlark.Value { return call(in, of, args) })
	})
}

// arguments are the values of a function's arguments, in their order. One that was left out is nil.
type arguments struct {
	names  []string
	values [maxArguments]starlark.Value
}

const maxArguments = 8

// newFunction returns a built-in function. A name that ends in ? is that of an argument which may be left out.
func newFunction(name string, argNames []string, call func(arguments) starlark.Value) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, given starlark.Tuple,
		named []starlark.Tuple) (result starlark.Value, err error) {
		args := arguments{names: argNames}
		if len(named) == 0 && len(given) == len(argNames) {
			copy(args.values[:], given)
		} else if args.values, err = unpack(name, argNames, given, named); err != nil {
			return nil, err
		}
		defer catchRefusal(&err)
		if result = call(args); result == nil {
			result = starlark.None
		}
		return result, nil
	})
}

func unpack(function string, names []string, given starlark.Tuple,
	named []starlark.Tuple) (values [maxArguments]starlark.Value, err error) {
	var pairs []any
	for i, name := range names {
		pairs = append(pairs, name, &values[i])
	}
	err = starlark.UnpackArgs(function, given, named, pairs...)
	return values, err
}

func (a arguments) refuse(i int, wanted string) {
	refusef("the argument %s is %s, and must be %s", strings.TrimSuffix(a.names[i], "?"), describe(a.values[i]), wanted)
}

func (a arguments) number(i int) float64 {
	number, isNumber := numberOf(a.values[i])
	if !isNumber {
		a.refuse(i, "a number")
	}
	return number
}

// index returns a whole number from 0 up to, but not including, count.
func (a arguments) index(i, count int) int {
	index, err := starlark.AsInt32(a.values[i])
	if err != nil || index < 0 || index >= count {
		a.refuse(i, fmt.Sprintf("a whole number from 0 to %d", count-1))
	}
	return index
}

// viewed returns the value behind an argument that is a view of some class.
func viewed[T comparable](a arguments, i int, wanted string) T {
	v, isView := a.values[i].(*view[T])
	if !isView {
		a.refuse(i, wanted)
	}
	return v.of
}

// A refusal is the panic with which an attribute or a function says that the script has misused it.
type refusal struct{ error }

func refusef(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

// catchRefusal turns a refusal into an error, which gets the script's traceback. So it does for the panics with which
// the engine refuses a plug-in. It must be deferred.
func catchRefusal(err *error) {
	switch cause := recover().(type) {
	case nil:
	case refusal:
		*err = cause.error
	case string:
		*err = errors.New(strings.TrimPrefix(cause, "engine: "))
	case runtime.Error:
		*err = fmt.Errorf("the engine cannot answer that here (%w)", cause)
	default:
		panic(cause)
	}
}

// opaque has the methods of a value that cannot change, and cannot be a key.
type opaque struct{}

func (opaque) Freeze()               {}
func (opaque) Truth() starlark.Bool  { return true }
func (opaque) Hash() (uint32, error) { return 0, errors.New("this value cannot be a key") }
