package spec

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A node is a piece of a spec's text. Its methods refuse a piece of the wrong shape as bad input.
type node syntax.Node

// parseText reads the text of a spec, which may be YAML or JSON.
func parseText(path string, text []byte) (*node, error) {
	root, err := syntax.Parse(path, text)
	if errors.Is(err, syntax.ErrEmpty) {
		return nil, usererr.Place(path).Errorf("the spec is empty; %s prints one to start from",
			usererr.Command("init"))
	}
	return asNode(root, err)
}

// asNode takes over what a parser returns, and marks its error as bad input.
func asNode(root *syntax.Node, err error) (*node, error) {
	if err != nil {
		return nil, usererr.Wrap(err)
	}
	return (*node)(root), nil
}

// At returns the node's place.
func (n *node) At() usererr.Place { return usererr.Place(fmt.Sprintf("%s:%d", n.Source, n.Line)) }

func (n *node) children() []*node {
	children := make([]*node, len(n.Children))
	for i, child := range n.Children {
		children[i] = (*node)(child)
	}
	return children
}

// IsList reports whether the node is a list.
func (n *node) IsList() bool { return n.Kind == syntax.List }

// Plain returns the text of a node that is neither a list, a mapping nor blank.
func (n *node) Plain(what string) (string, error) { return scalarOf(n).plain(what) }

// Items returns the elements of a list; anything else is a list of itself.
func (n *node) Items() []*node {
	if !n.IsList() {
		return []*node{n}
	}
	return n.children()
}

// An entry is a key of a mapping and its value.
type entry struct {
	Name  string
	At    usererr.Place
	Value *node
}

// Entries returns a mapping's entries. If valid names are given, only they may occur.
func (n *node) Entries(what string, valid ...string) ([]entry, error) {
	if n.Kind != syntax.Mapping && n.Kind != syntax.Null {
		return nil, n.At().Errorf("%s must be lines of the form key: value", what)
	}
	if err := n.checkNotSplit(); err != nil {
		return nil, err
	}
	var entries []entry
	lines := map[string]int{}
	for pair := range slices.Chunk(n.children(), 2) {
		key := pair[0]
		name, err := key.Plain("a key")
		if err != nil {
			return nil, err
		}
		if line, twice := lines[name]; twice {
			return nil, key.At().Errorf("duplicate key %q: it is also on line %d", name, line)
		}
		if len(valid) > 0 && !slices.Contains(valid, name) {
			return nil, key.At().Errorf("in %s, %s", what, usererr.Unknown("key", name, valid))
		}
		lines[name] = key.Line
		entries = append(entries, entry{name, key.At(), pair[1]})
	}
	return entries, nil
}

// Fields is [node.Entries] by name.
func (n *node) Fields(what string, valid ...string) (map[string]*node, error) {
	entries, err := n.Entries(what, valid...)
	fields := map[string]*node{}
	for _, e := range entries {
		fields[e.Name] = e.Value
	}
	return fields, err
}

// topAndStudies returns the mappings that may have the keys of a study.
func topAndStudies(root *node) []*node {
	mappings := []*node{root}
	for _, study := range membersOf(memberOf(root, "studies")) {
		mappings = append(mappings, study.Value)
	}
	return mappings
}
