package syntax

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

const mergeTag = "!!merge"

// A YAMLReader reads the documents of a text, one after the other.
type YAMLReader struct {
	source  string
	decoder *yaml.Decoder
	// anchored has our node for each of the library's that has an anchor.
	anchored map[*yaml.Node]*Node
}

// NewYAMLReader returns a reader of a text. The source names it in messages.
func NewYAMLReader(source, text string) *YAMLReader {
	return &YAMLReader{source, yaml.NewDecoder(strings.NewReader(text)), map[*yaml.Node]*Node{}}
}

// Next returns the next document. The error is io.EOF after the last, and otherwise one for [SplitYAMLError].
func (r *YAMLReader) Next() (*Node, error) {
	var document yaml.Node
	if err := r.decoder.Decode(&document); err != nil {
		return nil, err
	}
	return r.convert(document.Content[0]), nil
}

// NextLine is for a file that should have no more documents. It returns the line on which the next one starts,
// or 0 if there is none, or only an empty one.
func (r *YAMLReader) NextLine() (int, error) {
	var document yaml.Node
	err := r.decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return 0, nil
	}
	if err != nil || document.Content[0].Tag == "!!null" {
		return 0, err
	}
	return document.Line, nil
}

func (r *YAMLReader) convert(from *yaml.Node) *Node {
	n := &Node{Text: from.Value, Line: from.Line, Column: from.Column, Source: r.source, yaml: from}
	if from.Anchor != "" {
		r.anchored[from] = n
	}
	switch {
	case from.Kind == yaml.AliasNode:
		n.Kind = alias
		n.target = r.anchored[from.Alias]
	case from.Kind == yaml.SequenceNode:
		n.Kind = List
	case from.Kind == yaml.MappingNode:
		n.Kind = Mapping
	case from.Tag == "!!null":
		n.Kind = Null
	default:
		n.value = from.Value
	}
	for _, child := range from.Content {
		n.Children = append(n.Children, r.convert(child))
	}
	return n
}

var (
	yamlErrorStart = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent      = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
)

const tabCause = "a tab indents this line; YAML needs spaces"

// SplitYAMLError returns the line that an error of the library names, or 0 if it names none, and its cause.
func SplitYAMLError(err error) (line int, cause string) {
	if start := yamlErrorStart.FindStringSubmatch(err.Error()); start != nil {
		line, _ = strconv.Atoi(start[1]) // No digits give 0.
	}
	return line, yamlErrorStart.ReplaceAllString(err.Error(), "")
}

// TabError returns an error for the first line that a tab indents, or nil if there is none.
// Where a file of data is not valid YAML, such a tab is the likeliest cause.
func TabError(source, text string) error {
	if tab := tabIndent.FindStringIndex(text); tab != nil {
		return Errorf(source, LineAt(text, tab[0]), tabCause)
	}
	return nil
}

// InvalidYAML gives an error of the library the form of ours, for a file of data.
func InvalidYAML(source string, err error) error {
	line, cause := SplitYAMLError(err)
	return Errorf(source, max(1, line), "not valid YAML: %s", cause)
}
