package sandbox

import (
	"fmt"
	"maps"
	"time"

	"go.starlark.net/starlark"
)

const (
	// MaxSteps limits one call. A step is an instruction of the interpreter, or about 8 bytes that a built-in reads
	// or writes.
	MaxSteps = 50_000_000
	// MaxKept limits what a script keeps from one call to the next, in the same unit.
	MaxKept = 20_000_000
	// maxCallTime is for work that no count sees, such as that of a dict whose keys all have one hash. It is far more
	// than MaxSteps take on a slow machine.
	maxCallTime = 2 * time.Minute
	// maxCallDepth limits a recursion, whose frames take far more memory than steps. It is checked only at each look,
	// so a call may get somewhat further.
	maxCallDepth = 10_000
	// lookSteps is the number of steps between two looks at the clock.
	lookSteps = 1 << 14
)

var errTooManySteps = fmt.Errorf("the call is past the limit of %d million steps; does a loop never end, "+
	"or is a value huge?", MaxSteps/1_000_000)

// A Box is one running copy of a program. Only one goroutine may use it at a time.
type Box struct {
	// Given holds the host's global names. The host may change them between calls.
	Given starlark.StringDict
	// Globals are the script's own names. Their values are frozen.
	Globals starlark.StringDict
	// Print, if not nil, is given what the script prints.
	Print func(line int32, text string)
	// Stopped, if not nil, is asked now and then during a long call. An error ends the call.
	Stopped func() error

	program *Program
	thread  starlark.Thread
	// began is when the current call first proved long, and is zero before that.
	began time.Time
	// stop is why look has ended the current call, or nil.
	stop error
	// operands holds the left operands of the guarded operations that are under way.
	operands []starlark.Value
	// stepsToCheck counts down to the next weighing of what the script keeps.
	stepsToCheck int64
}

// Start runs the top level of the program, with the host's global names.
func (b *Box) Start(p *Program, given starlark.StringDict) (err error) {
	b.program = p
	b.Given = b.ownNames()
	maps.Copy(b.Given, given)
	b.thread.OnMaxSteps = b.look
	b.thread.Print = func(thread *starlark.Thread, text string) {
		for depth := 0; b.Print != nil && depth < thread.CallStackDepth(); depth++ {
			if at := thread.CallFrame(depth).Pos; at.Filename() == p.Path {
				b.Print(at.Line, text)
				break
			}
		}
	}
	b.begin()
	if b.Globals, err = p.compiled.Init(&b.thread, b.Given); err != nil {
		return p.traceback(err, b.stop)
	}
	maps.DeleteFunc(b.Globals, func(name string, _ starlark.Value) bool { return isAdded(name) })
	// Freezing follows every path to a value, so those must not be too many or too long.
	for _, name := range b.Globals.Keys() {
		if err := b.chargeAll(b.Globals[name], 1, true); err != nil {
			return p.Errorf(p.LineOf(name), "in the global %s: %w", name, err)
		}
	}
	b.Globals.Freeze()
	return nil
}

func (b *Box) begin() {
	b.thread.Steps = 0
	b.thread.SetMaxExecutionSteps(lookSteps)
	b.began = time.Time{}
	b.operands = b.operands[:0]
}

// look is called every lookSteps, and ends a call that has gone too far.
func (b *Box) look(thread *starlark.Thread) {
	thread.SetMaxExecutionSteps(min(thread.Steps+lookSteps, MaxSteps))
	if b.began.IsZero() {
		b.began = time.Now()
	}
	switch {
	case thread.Steps >= MaxSteps:
		b.stop = errTooManySteps
	case thread.CallStackDepth() > maxCallDepth:
		b.stop = fmt.Errorf("calls are nested past the limit of %d levels; does a recursion never end?", maxCallDepth)
	case time.Since(b.began) > maxCallTime:
		b.stop = fmt.Errorf("the call is past the limit of %g minutes", maxCallTime.Minutes())
	case b.Stopped != nil:
		b.stop = b.Stopped()
	}
	if b.stop != nil {
		thread.Cancel(b.stop.Error())
	}
}

// Call calls a function of the script. An error has its traceback.
func (b *Box) Call(function starlark.Value, args starlark.Tuple) (starlark.Value, error) {
	b.begin()
	result, err := starlark.Call(&b.thread, function, args, nil)
	b.stepsToCheck -= int64(b.thread.Steps)
	if err != nil {
		err = b.program.traceback(err, b.stop)
		b.thread.Uncancel()
		b.stop = nil
		return nil, err
	}
	return result, nil
}

// Charge counts some work that the host does for the script. It returns an error if that is too much.
func (b *Box) Charge(steps int64) error {
	if steps > MaxSteps-int64(b.thread.Steps) {
		return errTooManySteps
	}
	b.thread.Steps += uint64(steps)
	return nil
}

// leastCheckSteps is the least work between two weighings of what a script keeps.
const leastCheckSteps = 1 << 20

// ResetKept says that the script keeps nothing now.
func (b *Box) ResetKept() { b.stepsToCheck = leastCheckSteps }

// CheckKept returns an error if a value that the script keeps has grown too large. A value grows no faster than the
// steps, so it is weighed again only after about as many steps as that takes. The error names no line.
func (b *Box) CheckKept(name string, kept starlark.Value) error {
	if b.stepsToCheck > 0 {
		return nil
	}
	size := sizeOf(kept)
	b.stepsToCheck = max(leastCheckSteps, size)
	if size > MaxKept {
		return fmt.Errorf("%s is past the limit of about %d million values, or %d MB; does it grow with every job?",
			name, MaxKept/itemSteps/1_000_000, MaxKept*bytesInStep/1_000_000)
	}
	return nil
}
