// Package chipfile reads the keys and the numbers of a chip file. It is stricter than the readers of tables: each
// key is spelled one way and has its unit in its name, and any other key is an error. Package hardware says which
// keys there are, and what they mean.
package chipfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// Formats says what a chip file is, for the errors about files that are none.
const Formats = `a chip file is YAML or JSON with a list "clusters", and "sweep init chip" prints one; ` +
	"a table of operating points is a power_model"

// These bound a chip file. Its values are counted with its aliases written out.
const (
	maxFileBytes = 1 << 18
	maxValues    = 100_000
)

var directive = regexp.MustCompile(`(?m)^%YAML.*$`)

// ReadDocument returns the tree of a text in YAML or JSON. In YAML, all values are text.
func ReadDocument(path, text string) (root syntax.Member, err error) {
	switch {
	case text == "" || len(text) > maxFileBytes:
		return root, fmt.Errorf("%s: a chip file is YAML or JSON, of at most 256 KiB", path)
	case syntax.IsJSON(text):
		// YAML in braces starts as JSON does, so an error counts only if the key is in JSON's quotes.
		if root, err := syntax.ReadJSON(path, text); err == nil || strings.Contains(text, `"clusters"`) {
			return root, err
		}
	}
	reader := syntax.NewYAMLReader(path, directive.ReplaceAllString(text, ""))
	document, err := reader.Next()
	if err != nil {
		return root, explainYAML(path, text, err)
	}
	// What follows the first document is refused only if it is a valid second one.
	if line, _ := reader.NextLine(); line > 0 {
		return root,
			syntax.Errorf(path, line, "a second document starts here; give each chip a file of its own")
	}
	expander := syntax.Expander{ValuesLeft: maxValues, MaxDepth: maxValues}
	root = expander.Expand(document)
	if expander.ValuesLeft < 0 {
		return root, fmt.Errorf("%s: with its aliases written out, it is past the limit of %d values", path, maxValues)
	}
	return root, nil
}

// explainYAML replaces an error of the YAML library with its likeliest cause.
func explainYAML(path, text string, err error) error {
	switch tabErr, fence := syntax.TabError(path, text), strings.Index(text, "```"); {
	case errors.Is(err, io.EOF):
		return fmt.Errorf("%s is empty", path)
	case tabErr != nil:
		return tabErr
	case fence >= 0:
		return syntax.Errorf(path, syntax.LineAt(text, fence), "this line is Markdown's; delete it")
	case !strings.Contains(strings.ToLower(text), "clusters"):
		return fmt.Errorf("%s is not valid YAML or JSON; %s", path, Formats)
	}
	return syntax.InvalidYAML(path, err)
}
