package syntax

import (
	"slices"
	"strings"
)

// A Member is a value in a file of data, with the key that it stands under. It is simpler to search than a
// [Node], as it has no aliases, and keys are not values of their own.
type Member struct {
	Key string
	// Line is that of the key in YAML, and that of the value in JSON.
	Line int
	// Value is a float64, a string, a bool or nil. It is nil if the member is Nested.
	Value any
	// Members are those of an object, repeated keys included, or the items of an array.
	Members []Member
	// Nested marks an object or an array, which may be empty.
	Nested bool
}

// IsObject reports whether the member has members with keys.
func (m Member) IsObject() bool { return len(m.Members) > 0 && m.Members[0].Key != "" }

// Get returns the last member that has a key, in upper or lower case. If there is none, the result's Line is 0.
func (m Member) Get(key string) (found Member) {
	for _, member := range m.Members {
		if strings.EqualFold(member.Key, key) {
			found = member
		}
	}
	return found
}

// An Expander turns nodes into members, and writes out their aliases. It has limits, because a few lines of
// aliases to aliases can stand for billions of values.
type Expander struct {
	// ValuesLeft counts down. It is negative once either limit is passed, and the result is then incomplete.
	ValuesLeft int
	MaxDepth   int
	// Merges makes "<<: *defaults" add the keys of another mapping. Otherwise << is a key like any other.
	Merges bool
}

// Expand returns a document as a member.
func (e *Expander) Expand(root *Node) Member { return e.memberOf(root, 0) }

func (e *Expander) memberOf(n *Node, depth int) Member {
	m := Member{Line: n.Line, Value: n.value, Nested: n.Kind == List || n.Kind == Mapping}
	e.ValuesLeft--
	if depth > e.MaxDepth {
		e.ValuesLeft = -1
	}
	switch {
	case e.ValuesLeft < 0:
	case n.Kind == alias:
		return e.memberOf(n.target, depth+1)
	case n.Kind == Mapping:
		m.Members = e.membersOf(n, depth)
	default:
		for _, item := range n.Children {
			m.Members = append(m.Members, e.memberOf(item, depth+1))
		}
	}
	return m
}

// membersOf returns a mapping's own members, and then the merged ones whose keys it lacks.
func (e *Expander) membersOf(mapping *Node, depth int) (members []Member) {
	var merged []Member
	for pair := range slices.Chunk(mapping.Children, 2) {
		key := pair[0]
		value := e.memberOf(pair[1], depth+1)
		switch {
		case !e.Merges || key.yaml.Tag != mergeTag:
			value.Key = key.Text
			if key.yaml != nil {
				value.Line = key.Line
			}
			members = append(members, value)
		case value.IsObject():
			merged = append(merged, value.Members...)
		default:
			for _, object := range value.Members {
				merged = append(merged, object.Members...)
			}
		}
	}
	if merged == nil {
		return members
	}
	has := map[string]bool{}
	for _, m := range members {
		has[m.Key] = true
	}
	for _, m := range merged {
		if !has[m.Key] {
			members = append(members, m)
			has[m.Key] = true
		}
	}
	return members
}
