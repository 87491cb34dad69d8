// Package syntax reads the text of a spec, YAML or JSON, into a tree of nodes that
// know where they were written. It knows no key of a spec.
package syntax

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/badinput"
	"github.com/rtsweep/rtsweep/sweep/internal/words"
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

	source string
}

// At returns the node's place.
func (n *Node) At() badinput.Place { return placeOf(n.source, n.Line) }

func placeOf(source string, line int) badinput.Place {
	return badinput.Place(fmt.Sprintf("%s:%d", source, line))
}

// IsList reports whether the node is a list.
func (n *Node) IsList() bool { return n.Kind == List }

// Plain returns the text of a node that is neither a list, a mapping nor blank.
func (n *Node) Plain(what string) (string, error) {
	if n.Kind == List || n.Kind == Mapping {
		return "", n.At().Errorf("%s must be a plain value, not a list or a mapping", what)
	}
	text := strings.TrimSpace(n.Text)
	if text == "" {
		return "", n.At().Errorf("%s is empty", what)
	}
	return text, nil
}

// Items returns the elements of a list; anything else is a list of itself.
func (n *Node) Items() []*Node {
	if n.IsList() {
		return n.Children
	}
	return []*Node{n}
}

// An Entry is a key of a mapping and its value.
type Entry struct {
	Name  string
	At    badinput.Place
	Value *Node
}

// Entries returns a mapping's entries. If valid names are given, only they may occur.
func (n *Node) Entries(what string, valid ...string) ([]Entry, error) {
	if n.Kind != Mapping && n.Kind != Null {
		return nil, n.At().Errorf("%s must be lines of the form key: value", what)
	}
	var entries []Entry
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Children, 2) {
		key := pair[0]
		name, err := key.Plain("a key")
		if err != nil {
			return nil, err
		}
		if line, twice := lines[name]; twice {
			return nil, key.At().Errorf("duplicate key %q: it is also on line %d", name, line)
		}
		if len(valid) > 0 && !slices.Contains(valid, name) {
			return nil, key.At().Errorf("in %s, %s", what, words.Unknown("key", name, valid))
		}
		lines[name] = key.Line
		entries = append(entries, Entry{name, key.At(), pair[1]})
	}
	return entries, nil
}

// Fields is [Node.Entries] by name.
func (n *Node) Fields(what string, valid ...string) (map[string]*Node, error) {
	entries, err := n.Entries(what, valid...)
	fields := map[string]*Node{}
	for _, e := range entries {
		fields[e.Name] = e.Value
	}
	return fields, err
}
