// Package usererr tells users what is wrong with their input, where it is, and what to type next.
//
// A [Place] makes an error or a [Note] that starts with a line of a spec, a flag or a folder. Such an error matches
// [Err], so the command exits with 2 and not with 1. [Unknown] suggests the name that a user may have meant, and
// [Command] writes a command line that can be pasted into a shell:
//
//	Place("s.yaml:3").Errorf("%s", Unknown("parameter", "sise", []string{"size"}))
//	s.yaml:3: unknown parameter "sise"; the nearest is "size"
package usererr

import (
	"errors"
	"fmt"
)

// Err is matched, with errors.Is, by every error of this package.
var Err = errors.New("bad input")

// An Error is one that the user can mend, by changing a spec, a file or a flag.
type Error struct{ error }

// Unwrap returns the cause and [Err].
func (e Error) Unwrap() []error { return []error{e.error, Err} }

// Wrap marks an error as bad input. It is for errors whose text already says where the fault is.
func Wrap(err error) error { return Error{err} }

// A Place is where the user wrote something: "spec.yaml:12", a flag or a folder.
type Place string

// Errorf returns an error that starts with the place.
func (p Place) Errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if p != "" {
		err = fmt.Errorf("%s: %w", p, err)
	}
	return Error{err}
}

// A Note is something that the user should know, though it is no error.
type Note struct {
	// At is shown with the note. It is not stored with the results, because the spec's lines may change.
	At   Place
	Text string
}

// Notef returns a note about the place.
func (p Place) Notef(format string, args ...any) Note { return Note{p, fmt.Sprintf(format, args...)} }

func (n Note) String() string {
	if n.At == "" {
		return n.Text
	}
	return string(n.At) + ": " + n.Text
}
