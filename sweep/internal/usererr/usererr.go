// Package badinput makes the errors that a user can mend, and says where.
package usererr

import (
	"errors"
	"fmt"
)

// Err is matched, with errors.Is, by every error of this package.
var Err = errors.New("bad input")

// An Error is bad input.
type Error struct{ error }

// Unwrap returns the cause and [Err].
func (e Error) Unwrap() []error { return []error{e.error, Err} }

// Wrap marks an error that names its own place as bad input.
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
	// At is shown with the note, but not stored: a results folder outlives the spec's lines.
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
