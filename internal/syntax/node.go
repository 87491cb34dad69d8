// Package syntax reads the text of a spec, YAML or JSON, into a tree of nodes that
// know where they were written. It knows no key of a spec.
package syntax

import (
	"errors"
	"fmt"
)

// A Kind is the form of a node.
type Kind int

// The kinds. A Null that was left blank has no Text.
const (
	Scalar Kind = iota
	Null
	List
	Mapping
)

// A Node is a piece of a document.
type Node struct {
	Kind Kind
	Text string
	// Children are a list's items, or a mapping's keys and values in turn.
	Children []*Node
	// Line and Column count from 1; JSON gives no Column.
	Line, Column int
	// Source names the document in messages.
	Source string
}

// ErrEmpty is the error for a text that holds no document.
var ErrEmpty = errors.New("there is no document")

// A place is the name of a document, or a line of it such as "spec.yaml:12".
type place string

func placeOf(source string, line int) place { return place(fmt.Sprintf("%s:%d", source, line)) }

// Errorf returns an error that starts with the place.
func (p place) Errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if p == "" {
		return err
	}
	return fmt.Errorf("%s: %w", p, err)
}
