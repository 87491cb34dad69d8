package model

import (
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/output"
)

// A Failure is the error of a run whose cause is known, such as [output.CauseTimeout].
type Failure struct {
	Cause string
	Err   error
}

func (f Failure) Error() string { return f.Err.Error() }

// Unwrap returns Err.
func (f Failure) Unwrap() error { return f.Err }

// Failf returns a [Failure] with a formatted message.
func Failf(cause, format string, args ...any) error {
	return Failure{cause, fmt.Errorf(format, args...)}
}

// CauseOf returns the cause of a run's error. Any error that is not a [Failure] was reported by the model itself.
func CauseOf(err error) string {
	if failure, isKnown := errors.AsType[Failure](err); isKnown {
		return failure.Cause
	}
	return output.CauseError
}

// A Halt is an error that the run is not to blame for, such as a full disk. It stops even a sweep that keeps going.
type Halt struct{ Err error }

func (h Halt) Error() string { return h.Err.Error() }

// Unwrap returns Err.
func (h Halt) Unwrap() error { return h.Err }
