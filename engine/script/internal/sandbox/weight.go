package sandbox

import (
	"fmt"

	"go.starlark.net/starlark"
)

// These are the steps that a piece of a value counts as.
const (
	bytesInStep = 8
	itemSteps   = 2
	entrySteps  = 12
	tableSteps  = 64
)

const (
	// maxIntBits limits whole numbers, since the time to multiply them grows faster than their size.
	maxIntBits = 4096
	// maxNesting limits values that are printed, compared or hashed, which is done by recursion.
	maxNesting = 200
)

var (
	errHugeInt = fmt.Errorf("a whole number is past the limit of %d bits; use a float", maxIntBits)
	errNesting = fmt.Errorf("a value holds itself, or is nested past the limit of %d levels", maxNesting)
)

// bitsOf returns the size of a whole number, and 0 for any other value.
func bitsOf(v starlark.Value) int {
	whole, isWhole := v.(starlark.Int)
	if !isWhole {
		return 0
	}
	if _, isSmall := whole.Int64(); isSmall {
		return 64
	}
	return whole.BigInt().BitLen()
}

// lengthOf returns the number of items in a value, or 0 if it has none.
func lengthOf(v starlark.Value) int64 {
	length := int64(starlark.Len(v))
	if items, isIterable := v.(starlark.Iterable); isIterable && length < 0 {
		// Such a value goes through a text, so it is no longer than that.
		for range starlark.Elements(items) {
			length++
		}
		length++
	}
	return min(max(0, length), 2*MaxSteps*bytesInStep)
}

// flatWeight returns the steps that it takes to copy a value, but not the values inside it.
func flatWeight(v starlark.Value) int64 {
	switch v := v.(type) {
	case starlark.Float, starlark.Bool, starlark.NoneType:
		return 0
	case starlark.Int:
		return int64(bitsOf(v) / 128)
	case starlark.String, starlark.Bytes:
		return lengthOf(v) / bytesInStep
	case *starlark.Dict, *starlark.Set:
		return tableSteps + entrySteps*lengthOf(v)
	}
	return itemSteps * lengthOf(v)
}

// eachInside calls visit for the values that a value holds. With hidden, those include the values that a function
// or a method holds on to.
func eachInside(v starlark.Value, hidden bool, visit func(starlark.Value) error) (err error) {
	inner := func(v starlark.Value) bool {
		if v != nil {
			err = visit(v)
		}
		return err == nil
	}
	switch v := v.(type) {
	case *starlark.List:
		v.Elements()(inner)
	case starlark.Tuple:
		v.Elements()(inner)
	case *starlark.Set:
		v.Elements()(inner)
	case *starlark.Dict:
		v.Entries()(func(key, value starlark.Value) bool { return inner(key) && inner(value) })
	case *starlark.Function:
		for i := 0; hidden && err == nil && i < v.NumFreeVars(); i++ {
			_, value := v.FreeVar(i)
			inner(value)
		}
		for i := 0; hidden && err == nil && i < v.NumParams(); i++ {
			inner(v.ParamDefault(i))
		}
	case *starlark.Builtin:
		if hidden {
			inner(v.Receiver())
		}
	}
	return err
}

// chargeAll charges for going through a value and all that is inside it, some times over. A value that is reached by
// two paths counts twice, as it is also printed or hashed twice.
func (b *Box) chargeAll(v starlark.Value, times int64, hidden bool) error {
	switch v.(type) {
	case starlark.Float, starlark.Bool, starlark.NoneType:
		return nil
	}
	// Going through it at no charge would have no limit.
	if times == 0 {
		return nil
	}
	return b.chargeNested(v, min(times, MaxSteps), hidden, 0)
}

func (b *Box) chargeNested(v starlark.Value, times int64, hidden bool, depth int) error {
	if depth > maxNesting {
		return errNesting
	}
	if err := b.Charge(times * min(flatWeight(v), MaxSteps)); err != nil {
		return err
	}
	switch v := v.(type) {
	case starlark.Float, starlark.Int, starlark.String:
		return nil
	case starlark.Tuple: // Keys are often tuples, and this loop allocates nothing.
		for _, item := range v {
			if err := b.chargeNested(item, times, hidden, depth+1); err != nil {
				return err
			}
		}
		return nil
	case *starlark.List, *starlark.Dict, *starlark.Set:
	case *starlark.Function, *starlark.Builtin:
		if err := b.Charge(times * itemSteps); err != nil {
			return err
		}
	default:
		return nil
	}
	return eachInside(v, hidden, func(inner starlark.Value) error {
		return b.chargeNested(inner, times, hidden, depth+1)
	})
}

// sizeOf returns the memory that a value holds on to, in steps. It stops counting soon after MaxKept.
func sizeOf(root starlark.Value) (size int64) {
	seen := map[any]bool{}
	waiting := []starlark.Value{root}
	for len(waiting) > 0 && size <= MaxKept {
		v := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		var identity any
		switch v := v.(type) {
		case *starlark.List, *starlark.Dict, *starlark.Set, *starlark.Function, *starlark.Builtin:
			identity = v
		case starlark.Tuple:
			if len(v) > 0 {
				identity = [2]*starlark.Value{&v[0], &v[len(v)-1]}
			}
		case starlark.Iterable:
			continue // A range takes no memory.
		}
		if seen[identity] {
			continue
		}
		if identity != nil {
			seen[identity] = true
			size += entrySteps
		}
		size += flatWeight(v)
		_ = eachInside(v, true, func(inner starlark.Value) error { // This visit never fails.
			if _, isFloat := inner.(starlark.Float); !isFloat {
				waiting = append(waiting, inner)
			}
			return nil
		})
	}
	return size
}
