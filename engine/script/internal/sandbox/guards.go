package sandbox

import (
	"strings"

	"go.starlark.net/starlark"
)

// A guard is a value that a rewritten script indexes, as in $flat[a + b]. It charges for its index, and gives that
// back. Indexing takes far less time than a call, and no script can write such a name.
type guard func(starlark.Value) (starlark.Value, error)

func (guard) String() string        { return "guard" }
func (guard) Type() string          { return "guard" }
func (guard) Freeze()               {}
func (guard) Truth() starlark.Bool  { return true }
func (guard) Hash() (uint32, error) { return 0, nil }

func (g guard) Get(v starlark.Value) (starlark.Value, bool, error) {
	result, err := g(v)
	return result, true, err
}

// The names of the guards.
const (
	// flatGuard charges for a value that has just been made, and deepGuard for one that is to be compared or hashed.
	flatGuard = "$flat"
	deepGuard = "$deep"
	// An entry of a dict takes far more memory than steps. tableGuard charges for one if its value is a dict, and
	// entryGuard always does.
	tableGuard = "$table"
	entryGuard = "$entry"
	// methodGuard makes a built-in method charge for its calls.
	methodGuard = "$method"
	// These two remember a left operand. The first gives it back, and the second gives True.
	leftGuard   = "$left"
	targetGuard = "$target"
	// These take the right operand, and charge for the operation before it is done.
	timesGuard   = "$times"
	formatGuard  = "$format"
	shiftGuard   = "$shift"
	inGuard      = "$in"
	combineGuard = "$combine"
	updateGuard  = "$update"
)

// isAdded reports whether a name is that of a guard, or of a variable that the rewriter has added.
func isAdded(name string) bool { return strings.HasPrefix(name, "$") }

func isOwnName(name string) bool { return isAdded(name) || builtinCosts[name] != nil }

// ownNames returns the guards, and the built-in functions that charge for their work.
func (b *Box) ownNames() starlark.StringDict {
	names := starlark.StringDict{
		flatGuard: guard(func(v starlark.Value) (starlark.Value, error) {
			if bitsOf(v) > maxIntBits {
				return nil, errHugeInt
			}
			return v, b.Charge(flatWeight(v))
		}),
		deepGuard:   guard(func(v starlark.Value) (starlark.Value, error) { return v, b.chargeAll(v, 1, false) }),
		methodGuard: guard(func(v starlark.Value) (starlark.Value, error) { return b.charging(v), nil }),
		entryGuard:  guard(func(v starlark.Value) (starlark.Value, error) { return v, b.Charge(entrySteps) }),
		tableGuard: guard(func(v starlark.Value) (starlark.Value, error) {
			if _, isDict := v.(*starlark.Dict); isDict {
				return v, b.Charge(entrySteps)
			}
			return v, nil
		}),
		leftGuard: guard(func(v starlark.Value) (starlark.Value, error) {
			b.operands = append(b.operands, v)
			return v, nil
		}),
		targetGuard: guard(func(v starlark.Value) (starlark.Value, error) {
			b.operands = append(b.operands, v)
			return starlark.True, nil
		}),
		timesGuard:   b.pairGuard(b.chargeTimes),
		formatGuard:  b.pairGuard(b.chargeFormat),
		shiftGuard:   b.pairGuard(chargeShift),
		inGuard:      b.pairGuard(b.chargeIn),
		combineGuard: b.pairGuard(b.chargeCombining),
		updateGuard:  b.pairGuard(b.chargeUpdate),
	}
	for name, cost := range builtinCosts {
		names[name] = b.wrap(starlark.Universe[name].(*starlark.Builtin), cost)
	}
	return names
}

func (b *Box) pairGuard(charge func(left, right starlark.Value) error) guard {
	return func(right starlark.Value) (starlark.Value, error) {
		left := b.operands[len(b.operands)-1]
		b.operands = b.operands[:len(b.operands)-1]
		return right, charge(left, right)
	}
}

// chargeTimes charges for a product, which may repeat a list or a text.
func (b *Box) chargeTimes(left, right starlark.Value) error {
	if bitsOf(left)+bitsOf(right) > maxIntBits {
		return errHugeInt
	}
	if _, isCount := left.(starlark.Int); isCount {
		left, right = right, left
	}
	count, isCount := right.(starlark.Int)
	length := lengthOf(left)
	if !isCount || length == 0 || count.Sign() <= 0 {
		return nil
	}
	steps := float64(float64(count.Float())*float64(length)) * itemSteps
	if _, isText := left.(starlark.String); isText {
		steps /= itemSteps * bytesInStep
	}
	return b.Charge(int64(min(steps, 2*MaxSteps)))
}

// chargeFormat charges for a %, which may put its right operand into a text many times.
func (b *Box) chargeFormat(left, right starlark.Value) error {
	text, isText := left.(starlark.String)
	if !isText {
		return nil
	}
	if err := b.Charge(int64(len(text))); err != nil {
		return err
	}
	return b.chargeAll(right, int64(1+strings.Count(string(text), "%")), false)
}

// chargeShift refuses to shift a number that is large already. Starlark limits the shift itself.
func chargeShift(left, _ starlark.Value) error {
	if bitsOf(left) > maxIntBits {
		return errHugeInt
	}
	return nil
}

// chargeIn charges for a search, which compares the item with each one of a list.
func (b *Box) chargeIn(item, container starlark.Value) error {
	switch container.(type) {
	case *starlark.List, starlark.Tuple:
		if err := b.Charge(lengthOf(container)); err != nil {
			return err
		}
		return b.chargeAll(item, lengthOf(container), false)
	case starlark.String, starlark.Bytes:
		return b.Charge(flatWeight(container))
	}
	return b.chargeAll(item, 1, false)
}

// chargeCombining charges for - and the like, which go through both operands.
func (b *Box) chargeCombining(left, right starlark.Value) error {
	if max(bitsOf(left), bitsOf(right)) > maxIntBits {
		return errHugeInt
	}
	return b.Charge(flatWeight(left) + flatWeight(right))
}

// chargeUpdate charges for += and the like. A list or a dict grows in place, and anything else is made anew.
func (b *Box) chargeUpdate(left, right starlark.Value) error {
	switch left.(type) {
	case *starlark.List, *starlark.Dict:
		return b.Charge(flatWeight(right))
	}
	return b.chargeCombining(left, right)
}
