package sweep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rtsweep/rtsweep/sweep/internal/words"
)

// A node is a piece of a spec that knows where it was written.
type node struct {
	*yaml.Node
	// source is a file's path, or a flag.
	source string
	// dir is what the names of files are relative to.
	dir string
}

// decodeSpec returns UTF-8 with plain line ends, however the file was saved.
func decodeSpec(data []byte) []byte {
	fallback := transform.Transformer(transform.Nop)
	switch {
	case len(data) >= 2 && data[0] != 0 && data[1] == 0:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	case len(data) >= 2 && data[0] == 0 && data[1] != 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case !utf8.Valid(data):
		fallback = charmap.Windows1252.NewDecoder()
	}
	if decoded, _, err := transform.Bytes(unicode.BOMOverride(fallback), data); err == nil {
		data = decoded
	}
	data = bytes.TrimRight(bytes.TrimLeft(data, "\ufeff"), "\x1a")
	data = []byte(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(string(data)))
	if json.Valid(data) {
		// JSON may be indented with tabs, and YAML may not.
		data = bytes.ReplaceAll(data, []byte("\t"), []byte(" "))
	}
	return trailingBlanks.ReplaceAll(data, nil)
}

var (
	trailingBlanks = regexp.MustCompile(`(?m)[ \t]+$`)
	// countsFromZero matches the errors of yaml's parser, as against its scanner.
	countsFromZero = regexp.MustCompile(`did not find expected (',' or|key|node content|'-' indicator|<document start>)`)
	yamlLine       = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
)

// commonSlips explain a syntax error better than the parser does.
var commonSlips = []struct {
	pattern *regexp.Regexp
	cause   string
}{
	{regexp.MustCompile(`(?m)^[ \t]*(//|/\*)`), "comments start with #"},
	{regexp.MustCompile("(?m)^```"), "this line is Markdown's; delete it"},
	{regexp.MustCompile(`(?m)^ *\t`), "a tab indents this line; YAML needs spaces"},
	{regexp.MustCompile(`(?m)(: |\[|, )\*[.*/]`), "put a glob that starts with * in quotes"},
}

func parseYAML(source, dir string, data []byte) (node, error) {
	data = decodeSpec(data)
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var document, next yaml.Node
	err := decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return node{}, place(source).errorf("the spec is empty; %s prints one to start from", words.Command("init"))
	}
	if err == nil {
		if err = decoder.Decode(&next); errors.Is(err, io.EOF) || err == nil && next.Content[0].Tag == "!!null" {
			return node{source: source, dir: dir}.child(document.Content[0]), nil
		}
	}
	if err == nil {
		return node{}, node{Node: &next, source: source}.at().errorf("a spec is one document, and a second starts here")
	}
	for _, slip := range commonSlips {
		if at := slip.pattern.FindIndex(data); at != nil {
			return node{}, place(fmt.Sprintf("%s:%d", source, 1+bytes.Count(data[:at[0]], []byte("\n")))).errorf("%s", slip.cause)
		}
	}
	if match := yamlLine.FindStringSubmatch(err.Error()); match != nil {
		line, _ := strconv.Atoi(match[1]) // none is 0
		if countsFromZero.MatchString(err.Error()) {
			line++
		}
		if line > 0 || strings.Contains(err.Error(), "found character") { // on the first line it gives none
			source = fmt.Sprintf("%s:%d", source, max(1, line))
		}
	}
	return node{}, place(source).errorf("not valid YAML or JSON: %s", yamlLine.ReplaceAllString(err.Error(), ""))
}

func (n node) child(inner *yaml.Node) node {
	if n.Node = inner; inner.Kind == yaml.AliasNode {
		n.Node = inner.Alias
	}
	return n
}

func (n node) at() place {
	if n.Line == 0 {
		return place(n.source)
	}
	return place(fmt.Sprintf("%s:%d", n.source, n.Line))
}

func (n node) isNull() bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func (n node) isList() bool { return n.Kind == yaml.SequenceNode }

func (n node) isMapping() bool { return n.Kind == yaml.MappingNode }

func (n node) text(what string) (string, error) {
	if n.Kind != yaml.ScalarNode {
		return "", n.at().errorf("%s must be a plain value, not a list or a mapping", what)
	}
	if strings.TrimSpace(n.Value) == "" {
		return "", n.at().errorf("%s is empty", what)
	}
	return strings.TrimSpace(n.Value), nil
}

func (n node) integer(what string, least, most int64, limitText string) (int64, error) {
	text, err := n.text(what)
	if err != nil {
		return 0, err
	}
	number, ok := parseDecimal(text)
	switch {
	case ok && number > float64(most):
		return 0, n.at().errorf("%s is %s, past the limit of %s", what, text, limitText)
	case !ok || number < float64(least) || number != float64(int64(number)):
		return 0, n.at().errorf("%s is %s; it must be a whole number, at least %d", what, text, least)
	}
	return int64(number), nil
}

func (n node) choice(what string, valid ...string) (string, error) {
	text, err := n.text(what)
	if err == nil && !slices.Contains(valid, text) {
		err = n.at().errorf("%s", words.Unknown(what, text, valid))
	}
	return text, err
}

// items returns the elements of a list; anything else is a list of itself.
func (n node) items() []node {
	if !n.isList() {
		return []node{n}
	}
	items := make([]node, len(n.Content))
	for i, inner := range n.Content {
		items[i] = n.child(inner)
	}
	return items
}

// An entry is a key of a mapping and its value.
type entry struct {
	name  string
	at    place
	value node
}

// entries returns a mapping's entries. If valid names are given, only they may occur.
func (n node) entries(what string, valid ...string) ([]entry, error) {
	if !n.isMapping() && !n.isNull() {
		return nil, n.at().errorf("%s must be lines of the form key: value", what)
	}
	var entries []entry
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := n.child(pair[0])
		name, err := key.text("a key")
		switch line, twice := lines[name]; {
		case err != nil:
			return nil, err
		case twice:
			return nil, key.at().errorf("duplicate key %q: it is also on line %d", name, line)
		case key.Tag == "!!merge":
			return nil, key.at().errorf("merge keys (<<) are not read; put what studies share at the top of the spec")
		case len(valid) > 0 && !slices.Contains(valid, name):
			return nil, key.at().errorf("in %s, %s", what, words.Unknown("key", name, valid))
		}
		lines[name] = key.Line
		entries = append(entries, entry{name, key.at(), n.child(pair[1])})
	}
	return entries, nil
}

// fields is entries by name.
func (n node) fields(what string, valid ...string) (map[string]node, error) {
	entries, err := n.entries(what, valid...)
	fields := map[string]node{}
	for _, e := range entries {
		fields[e.name] = e.value
	}
	return fields, err
}

// An object is a JSON object that keeps the order of its members.
type object []member

type member struct {
	name  string
	value any
}

func (o object) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	text.WriteByte('{')
	for i, m := range o {
		if i > 0 {
			text.WriteByte(',')
		}
		err := encoder.Encode(m.name)
		text.WriteByte(':')
		if err := errors.Join(err, encoder.Encode(m.value)); err != nil {
			return nil, err
		}
	}
	// Encode ends each value with a line break, which YAML does not allow after a key.
	return append(bytes.ReplaceAll(text.Bytes(), []byte("\n"), nil), '}'), nil
}
