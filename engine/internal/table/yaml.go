package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxYAMLBytes allows some 400 bytes for each of the most rows that a table may have.
const maxYAMLBytes = 4 << 20

var (
	yamlErrorStart = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent      = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
	// notContent matches a directive, which the library refuses for YAML 1.2, or a Markdown fence.
	notContent = regexp.MustCompile("(?m)^(%YAML|```).*$")
)

// readYAML returns a tree in which all values are text. Several documents make a list.
func readYAML(path, text string) (Member, error) {
	if len(text) > maxYAMLBytes {
		return Member{}, fmt.Errorf("%s is past the limit of 4 MiB for YAML", path)
	}
	decoder := yaml.NewDecoder(strings.NewReader(notContent.ReplaceAllString(text, "")))
	tree := yamlTree{valuesLeft: maxMembers}
	documents := Member{Line: 1, Nested: true}
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Member{}, yamlError(path, text, err)
		}
		if root := tree.memberOf(document.Content[0], 0); root.Nested || root.Value != nil {
			documents.Members = append(documents.Members, root)
		}
		if tree.valuesLeft < 0 {
			return Member{}, fmt.Errorf("%s: with its aliases written out, it is too large or nests too deep", path)
		}
	}
	if len(documents.Members) == 1 {
		return documents.Members[0], nil
	}
	return documents, nil
}

func yamlError(path, text string, err error) error {
	if tab := tabIndent.FindStringIndex(text); tab != nil {
		return Errorf(path, 1+strings.Count(text[:tab[0]], "\n"), "a tab indents this line; YAML needs spaces")
	}
	line := 1
	if start := yamlErrorStart.FindStringSubmatch(err.Error()); start != nil && start[1] != "" {
		line, _ = strconv.Atoi(start[1]) // They are digits.
	}
	return Errorf(path, line, "not valid YAML: %s", yamlErrorStart.ReplaceAllString(err.Error(), ""))
}

// A yamlTree writes out aliases, of which a small file can have very many.
type yamlTree struct{ valuesLeft int }

func (t *yamlTree) memberOf(node *yaml.Node, depth int) Member {
	m := Member{Line: node.Line, Nested: node.Kind == yaml.MappingNode || node.Kind == yaml.SequenceNode}
	if t.valuesLeft--; depth > maxDepth {
		t.valuesLeft = -1
	}
	switch {
	case t.valuesLeft < 0:
	case node.Kind == yaml.AliasNode:
		return t.memberOf(node.Alias, depth+1)
	case node.Kind == yaml.SequenceNode:
		for _, item := range node.Content {
			m.Members = append(m.Members, t.memberOf(item, depth+1))
		}
	case node.Kind == yaml.MappingNode:
		m.Members = t.membersOf(node, depth)
	case node.Tag != "!!null":
		m.Value = node.Value
	}
	return m
}

// membersOf returns those of a map, with the ones that "<<: *defaults" adds to it.
func (t *yamlTree) membersOf(node *yaml.Node, depth int) (members []Member) {
	var inherited []Member
	has := map[string]bool{}
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], t.memberOf(pair[1], depth+1)
		switch {
		case key.Tag != "!!merge":
			value.Key, value.Line = key.Value, key.Line
			members, has[key.Value] = append(members, value), true
		case value.isObject():
			inherited = append(inherited, value.Members...)
		default:
			for _, object := range value.Members {
				inherited = append(inherited, object.Members...)
			}
		}
	}
	for _, m := range inherited {
		if !has[m.Key] {
			members, has[m.Key] = append(members, m), true
		}
	}
	return members
}
