package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// maxYAMLBytes allows some 400 bytes a row for the largest table.
const maxYAMLBytes = 4 << 20

// notContent matches a directive, which the library refuses for YAML 1.2, or a Markdown fence.
var notContent = regexp.MustCompile("(?m)^(%YAML|```).*$")

var (
	// yamlKey matches a line that starts with a key, as in "tasks:" or "- {period: 10".
	yamlKey = regexp.MustCompile(`(?m)^[ \t]*(- +)?[{\[ ]*["']?[\pL\d_][^:,;|\t\n]{0,99}:([ \t]|$)`)
	// nestedKey matches a line that only YAML has: a key in an item of a list, or a key under another.
	nestedKey = regexp.MustCompile(`(?m)^ *- +\{?[\w"' -]+:\s|:[ \t]*\n[ \t]+[\w"'-]+:\s`)
	// quotedKey matches the start of true JSON, as opposed to YAML in braces.
	quotedKey = regexp.MustCompile(`^[^{]*\{\s*"`)
	// objectLines matches the gap between two objects that are each on a line of their own.
	objectLines = regexp.MustCompile(`\}[ \t]*(\n\s*)\{`)
)

// searchBytes is how much of a text is searched for signs of YAML.
const searchBytes = 1 << 17

// MayBeDocument reports whether the text is JSON, or has a line that could be YAML. The title of a table may be
// such a line by chance.
func (s *Source) MayBeDocument() bool {
	return s.IsJSON() || yamlKey.MatchString(s.Text[:min(len(s.Text), searchBytes)])
}

// HasNestedKeys reports whether the text has a line that only YAML has.
func (s *Source) HasNestedKeys() bool {
	return nestedKey.MatchString(s.Text[:min(len(s.Text), searchBytes)])
}

// Document reads JSON or YAML. What starts as JSON and is not valid may still be one of two things: an object
// on each line, or YAML in braces. If it is neither, the error is that of JSON.
func (s *Source) Document() (root syntax.Member, err error) {
	if !s.IsJSON() {
		return readYAML(s.Path, s.Text)
	}
	root, jsonErr := s.JSON()
	switch {
	case jsonErr == nil:
	case quotedKey.MatchString(s.Text):
		root, err = syntax.ReadJSON(s.Path, "["+objectLines.ReplaceAllString(s.Text, "},$1{")+"\n]")
	default:
		root, err = readYAML(s.Path, s.Text)
	}
	if err != nil {
		return root, jsonErr
	}
	return root, nil
}

// readYAML returns a tree in which all values are text. If there are several documents, they become the items of a
// list.
func readYAML(path, text string) (root syntax.Member, err error) {
	if len(text) > maxYAMLBytes {
		return root, fmt.Errorf("%s is past the limit of 4 MiB for YAML", path)
	}
	reader := syntax.NewYAMLReader(path, notContent.ReplaceAllString(text, ""))
	expander := syntax.Expander{ValuesLeft: syntax.MaxValues, MaxDepth: 100, Merges: true}
	documents := syntax.Member{Line: 1, Nested: true}
	for {
		document, err := reader.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return root, cmp.Or(syntax.TabError(path, text), syntax.InvalidYAML(path, err))
		}
		if m := expander.Expand(document); m.Nested || m.Value != nil {
			documents.Members = append(documents.Members, m)
		}
		if expander.ValuesLeft < 0 {
			return root,
				fmt.Errorf("%s: with its aliases written out, it is too large or nests too deep", path)
		}
	}
	if len(documents.Members) == 1 {
		return documents.Members[0], nil
	}
	return documents, nil
}
