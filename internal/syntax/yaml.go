package syntax

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxExpandedBytes bounds a document with its aliases written out. A node counts as two bytes and its text.
const maxExpandedBytes = 4 << 20

// version12 is a directive that the parser refuses, though it reads such documents.
var version12 = regexp.MustCompile(`(?m)^(%YAML[ \t]+1\.)2\b`)

func parseYAML(source string, data []byte) (*Node, error) {
	data = version12.ReplaceAll(data, []byte("${1}1"))
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var document, next yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, ErrEmpty
	} else if err != nil {
		return nil, explainSyntax(source, data, err)
	}
	err := decoder.Decode(&next)
	if err == nil && next.Content[0].Tag != "!!null" {
		return nil, placeOf(source, next.Line).Errorf("a spec is one document, and a second starts here")
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, explainSyntax(source, data, err)
	}
	c := converter{source: source, bangs: findBangs(string(data)), anchored: map[*yaml.Node]anchored{}}
	return c.convert(document.Content[0])
}

// A converter turns the parser's nodes into ours.
type converter struct {
	source        string
	bangs         map[position]bool
	anchored      map[*yaml.Node]anchored
	expandedBytes int
}

type anchored struct {
	node  *Node
	bytes int
}

func (c *converter) convert(from *yaml.Node) (*Node, error) {
	at := func() place { return placeOf(c.source, from.Line) }
	if from.Kind == yaml.AliasNode {
		target, done := c.anchored[from.Alias]
		if !done {
			return nil, at().Errorf("the alias *%s is inside its own anchor", from.Value)
		}
		c.expandedBytes += target.bytes
		if c.expandedBytes > maxExpandedBytes {
			return nil, at().Errorf("with its aliases written out, the spec is past the limit of 4 MiB")
		}
		return target.node, nil
	}
	if from.Tag == "!!merge" {
		return nil, at().Errorf("merge keys (<<) are not read; put what studies share at the top of the spec")
	}
	if c.hasOwnTag(from) {
		return nil, at().Errorf(`YAML takes a ! at the start of a value for a tag, and drops it; put the value in quotes, as in where: '!(cores == 2)', or write not`)
	}
	before := c.expandedBytes
	c.expandedBytes += 2 + len(from.Value)
	n := &Node{Kind: kindOf(from), Text: from.Value, Line: from.Line, Column: from.Column, Source: c.source}
	for _, inner := range from.Content {
		child, err := c.convert(inner)
		if err != nil {
			return nil, err
		}
		n.Children = append(n.Children, child)
	}
	if from.Anchor != "" {
		c.anchored[from] = anchored{n, c.expandedBytes - before}
	}
	return n, nil
}

func kindOf(n *yaml.Node) Kind {
	switch {
	case n.Kind == yaml.SequenceNode:
		return List
	case n.Kind == yaml.MappingNode:
		return Mapping
	case n.Tag == "!!null":
		return Null
	}
	return Scalar
}

var standardTag = regexp.MustCompile(`^!!(str|int|float|bool|null|seq|map|python/(tuple|str|unicode))$`)

// hasOwnTag reports whether a node starts with a ! that is not one of YAML's types.
// The parser keeps no trace of a bare one, so that is looked up in the text.
func (c *converter) hasOwnTag(n *yaml.Node) bool {
	if n.Style&yaml.TaggedStyle != 0 {
		return !standardTag.MatchString(n.Tag)
	}
	return n.Kind == yaml.ScalarNode && c.bangs[position{n.Line, n.Column}]
}

type position struct{ line, column int }

// findBangs returns the places of each !, and of an anchor just before one.
func findBangs(text string) map[position]bool {
	bangs := map[position]bool{}
	here := position{1, 1}
	var wordStart, anchor position
	afterBlank := true
	for _, r := range text {
		isBreak := strings.ContainsRune("\n\u0085\u2028\u2029", r)
		isBlank := isBreak || r == ' ' || r == '\t'
		if afterBlank && !isBlank {
			anchor, wordStart = wordStart, position{}
			if r == '&' {
				wordStart = here
			}
		}
		if r == '!' {
			bangs[here] = true
			bangs[anchor] = bangs[anchor] || afterBlank
		}
		afterBlank = isBlank
		here.column++
		if isBreak {
			here = position{here.line + 1, 1}
		}
	}
	return bangs
}
