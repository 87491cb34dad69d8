package syntax

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// ErrEmpty is the error of [Parse] for a text that holds no document.
var ErrEmpty = errors.New("there is no document")

// version12 matches a directive that the library refuses, though it can read such documents.
var version12 = regexp.MustCompile(`(?m)^(%YAML[ \t]+1\.)2\b`)

// Parse reads a spec however it was saved: as JSON if it is that, and otherwise as YAML.
// The source names it in messages.
func Parse(source string, data []byte) (*Node, error) {
	data = Decode(data)
	if json.Valid(data) {
		return ParseJSON(source, data)
	}
	text := version12.ReplaceAllString(string(data), "${1}1")
	reader := NewYAMLReader(source, text)
	root, err := reader.Next()
	if errors.Is(err, io.EOF) {
		return nil, ErrEmpty
	}
	secondLine := 0
	if err == nil {
		secondLine, err = reader.NextLine()
	}
	switch {
	case err != nil:
		return nil, explain(source, text, err)
	case secondLine > 0:
		return nil, Errorf(source, secondLine, "a spec is one document, and a second starts here")
	}
	c := specChecker{bangs: findBangs(text), anchoredBytes: map[*Node]int{}}
	return c.check(root)
}

// commonSlips are mistakes that people often make. If a spec is not valid YAML and has one, we name that mistake,
// because the library's own error would not help.
var commonSlips = []struct {
	pattern *regexp.Regexp
	cause   string
}{
	{regexp.MustCompile(`(?m)^[ \t]*(//|/\*)`), "comments start with #"},
	{regexp.MustCompile("(?m)^```"), "this line is Markdown's; delete it"},
	{regexp.MustCompile(`(?m)^ *\t`), tabCause},
	{regexp.MustCompile(`(?m)(: |\[|, )\*[.*/]`), "put a glob that starts with * in quotes"},
	{
		regexp.MustCompile(`(?m)\bwhere: +(!|\[|"[^"\n]*" *[^\s#,}])`),
		"put the whole of where in single quotes, as in where: '!(cores == 2)'",
	},
}

// countsFromZero matches the errors of the library's parser, which numbers lines from 0. Its scanner starts at 1.
var countsFromZero = regexp.MustCompile(
	`did not find expected (',' or|key|node content|'-' indicator|<document start>)`)

// explain gives an error of the YAML library its place and its likely cause.
func explain(source, text string, err error) error {
	for _, slip := range commonSlips {
		if at := slip.pattern.FindStringIndex(text); at != nil {
			return Errorf(source, LineAt(text, at[0]), "%s", slip.cause)
		}
	}
	line, cause := SplitYAMLError(err)
	if countsFromZero.MatchString(cause) {
		line++
	}
	// The library names no line for a stray character on the first.
	if line > 0 || strings.Contains(cause, "found character") {
		return Errorf(source, max(1, line), "not valid YAML or JSON: %s", cause)
	}
	if source != "" {
		source += ": "
	}
	return fmt.Errorf("%snot valid YAML or JSON: %s", source, cause)
}

// maxExpandedBytes bounds a spec with its aliases written out. A node counts as two bytes and its text.
const maxExpandedBytes = 4 << 20

// A specChecker goes through a spec in YAML, and refuses what a spec may not use.
type specChecker struct {
	bangs map[position]bool
	// anchoredBytes has the written-out size of each node with an anchor, once all of it has been checked.
	anchoredBytes map[*Node]int
	expandedBytes int
}

// check returns a node in which each alias has been replaced by the node that it stands for.
func (c *specChecker) check(n *Node) (_ *Node, err error) {
	switch {
	case n.Kind == alias:
		size, isChecked := c.anchoredBytes[n.target]
		if !isChecked {
			return nil, Errorf(n.Source, n.Line, "the alias *%s is inside its own anchor", n.Text)
		}
		c.expandedBytes += size
		if c.expandedBytes > maxExpandedBytes {
			return nil, Errorf(n.Source, n.Line, "with its aliases written out, the spec is past the limit of 4 MiB")
		}
		return n.target, nil
	case n.yaml.Tag == mergeTag:
		return nil,
			Errorf(n.Source, n.Line, "merge keys (<<) are not read; put what studies share at the top of the spec")
	case c.hasOwnTag(n.yaml):
		return nil, Errorf(n.Source, n.Line, "YAML takes a ! at the start of a value for a tag, and drops it; "+
			"put the value in quotes, as in where: '!(cores == 2)', or write not")
	}
	before := c.expandedBytes
	c.expandedBytes += 2 + len(n.Text)
	for i, child := range n.Children {
		if n.Children[i], err = c.check(child); err != nil {
			return nil, err
		}
	}
	if n.yaml.Anchor != "" {
		c.anchoredBytes[n] = c.expandedBytes - before
	}
	return n, nil
}

// standardTag matches YAML's own types, and those that Python's library writes for plain values.
var standardTag = regexp.MustCompile(`^!!(str|int|float|bool|null|seq|map|python/(tuple|str|unicode))$`)

// hasOwnTag reports whether a node starts with a ! that is not one of YAML's types. In "where: ! cores == 2", YAML
// drops the ! and so turns the condition around. The library keeps no trace of such a bare !, so we look it up in
// the text.
func (c *specChecker) hasOwnTag(n *yaml.Node) bool {
	if n.Style&yaml.TaggedStyle != 0 {
		return !standardTag.MatchString(n.Tag)
	}
	return n.Kind == yaml.ScalarNode && c.bangs[position{n.Line, n.Column}]
}

type position struct{ line, column int }

// findBangs returns the position of each !. A node with an anchor starts at that anchor, so in "&a ! x" it also
// returns the position of the &.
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
