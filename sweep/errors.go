package sweep

import (
	"errors"
	"fmt"
)

// ErrBadInput is matched, with errors.Is, by every error that the user can mend
// by changing a spec, an input file or the choice of folder.
var ErrBadInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrBadInput} }

// A place is where the user wrote something: "spec.yaml:12", or a flag.
type place string

func (p place) errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if p != "" {
		err = fmt.Errorf("%s: %w", p, err)
	}
	return inputError{err}
}

// Limits of a sweep.
const (
	maxPoints     = 10_000_000
	maxRuns       = 1_000_000_000_000
	maxSeed       = 1<<53 - 1 // pandas rounds larger integers beside floats
	maxSpecBytes  = 1 << 20
	maxInputBytes = 16 << 20
)
