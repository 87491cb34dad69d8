// Package syntax is the one reader of YAML and JSON. It turns text into a tree of [Node]s, each of which knows
// its line, so that an error can name the place.
//
//	text ─► json.go, yaml.go ─► Node ─┬─► Parse: the checked tree of a spec
//	                                  └─► Expander: the Members of a file of tasks, power or a chip
//
// The two users have different needs. A spec is written for this program, so [Parse] refuses the parts of YAML
// that would surprise its author. A file of data may come from another tool, so it is read more freely.
package syntax

import (
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A Kind is the form of a node.
type Kind int

// These are the kinds. A Null that was left blank has no Text.
const (
	Scalar Kind = iota
	Null
	List
	Mapping
	// An alias has the anchor's name as its Text. [Parse] and [Expander] replace it, so no caller meets one.
	alias
)

// A Node is a piece of a document, as it was written.
type Node struct {
	Kind Kind
	Text string
	// Children are a list's items, or a mapping's keys and values in turn.
	Children []*Node
	// Line and Column count from 1. JSON gives no Column.
	Line, Column int
	// Source names the document in messages.
	Source string

	// value is that of a scalar. JSON tells numbers and booleans from text, but in YAML all values are text.
	value any
	// yaml is the library's own node, which has the tag. It is nil in JSON.
	yaml *yaml.Node
	// target is the node that an alias stands for.
	target *Node
}

// IsQuoted reports whether a scalar was written as a text, whatever it looks like.
func (n *Node) IsQuoted() bool {
	if n.yaml == nil {
		_, isText := n.value.(string)
		return isText
	}
	return n.yaml.Style != 0 && n.yaml.ShortTag() == "!!str"
}

// Errorf returns an error that starts with a line of a document, such as "spec.yaml:12: ".
func Errorf(source string, line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", source, line, fmt.Errorf(format, args...))
}

// LineAt returns the number of the line that holds a byte of a text.
func LineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }
