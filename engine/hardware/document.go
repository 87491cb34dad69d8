package hardware

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

// Bounds on a chip file, the second with its aliases written out.
const (
	maxFileBytes = 1 << 18
	maxValues    = 100_000
)

var (
	yamlLine  = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
	directive = regexp.MustCompile(`(?m)^%YAML.*$`)
)

// readDocument returns YAML or JSON as one tree, in which YAML's values are all text.
func readDocument(path, text string) (table.Member, error) {
	switch {
	case text == "" || len(text) > maxFileBytes:
		return table.Member{}, fmt.Errorf("%s: a chip file is YAML or JSON, of at most 256 KiB", path)
	case table.IsJSON(text):
		if root, err := table.ReadJSON(path, text); err == nil || strings.Contains(text, `"clusters"`) {
			return root, err
		}
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(directive.ReplaceAllString(text, "")))
	err := decoder.Decode(&document)
	tab := tabIndent.FindStringIndex(text)
	switch {
	case errors.Is(err, io.EOF):
		return table.Member{}, fmt.Errorf("%s is empty", path)
	case err != nil && tab != nil:
		return table.Member{}, table.Errorf(path, 1+strings.Count(text[:tab[0]], "\n"), "a tab indents this line; YAML needs spaces")
	case err != nil && strings.Contains(text, "```"):
		return table.Member{}, table.Errorf(path, 1+strings.Count(text[:strings.Index(text, "```")], "\n"), "this line is Markdown's; delete it")
	case err != nil && !strings.Contains(strings.ToLower(text), "clusters"):
		return table.Member{}, fmt.Errorf("%s is not valid YAML or JSON; %s", path, formats)
	case err != nil:
		line, _ := strconv.Atoi(append(yamlLine.FindStringSubmatch(err.Error()), "", "")[1])
		return table.Member{}, table.Errorf(path, max(1, line), "not valid YAML: %s", yamlLine.ReplaceAllString(err.Error(), ""))
	case decoder.Decode(&second) == nil && second.Content[0].Tag != "!!null":
		return table.Member{}, table.Errorf(path, second.Line, "a second document starts here; give each chip a file of its own")
	}
	valuesLeft := maxValues
	root := memberOf(document.Content[0], &valuesLeft)
	if valuesLeft < 0 {
		return root, fmt.Errorf("%s: with its aliases written out, it is past the limit of %d values", path, maxValues)
	}
	return root, nil
}

func memberOf(node *yaml.Node, valuesLeft *int) table.Member {
	m := table.Member{Line: node.Line, Nested: node.Kind == yaml.MappingNode || node.Kind == yaml.SequenceNode}
	*valuesLeft--
	switch {
	case *valuesLeft < 0:
	case node.Kind == yaml.AliasNode:
		return memberOf(node.Alias, valuesLeft)
	case node.Kind == yaml.SequenceNode:
		for _, item := range node.Content {
			m.Members = append(m.Members, memberOf(item, valuesLeft))
		}
	case node.Kind == yaml.MappingNode:
		for i := 0; i+1 < len(node.Content); i += 2 {
			value := memberOf(node.Content[i+1], valuesLeft)
			value.Key, value.Line = node.Content[i].Value, node.Content[i].Line
			m.Members = append(m.Members, value)
		}
	case node.Tag != "!!null":
		m.Value = node.Value
	}
	return m
}
