package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// isLeftOut reports whether nothing at all is written for a value, not even null.
func (n *node) isLeftOut() bool { return n.Kind == syntax.Null && n.Text == "" }

// blankHint returns advice for a text such as y:wakeups, which YAML reads as one word. For another text it returns "".
func blankHint(text string) string {
	key, value, hasColon := strings.Cut(text, ":")
	if !hasColon || value == "" || value[0] == ' ' {
		return ""
	}
	return fmt.Sprintf("; YAML needs a blank after the colon, as in %.70s: %.70s", key, value)
}

// splitHint returns advice for a key of a mapping that YAML has probably made of something else, or "". Such a key has
// no value: {y_label: Misses, per job} has the key "per job", and {a=1, b=2: G} has the key "a=1".
func (n *node) splitHint(name string) string {
	items := n.children()
	for i := 0; i < len(items); i += 2 {
		key := items[i]
		if key.Text != name || !items[i+1].isLeftOut() {
			continue
		}
		const cause = "; between { and }, YAML splits a text at each comma, so put it in quotes, as in "
		switch {
		case blankHint(name) != "":
			return blankHint(name)
		case strings.Contains(name, "=") && i+2 < len(items) && items[i+2].Line == key.Line:
			for ; i+2 < len(items) && items[i+1].isLeftOut(); i += 2 {
				name += ", " + items[i+2].Text
			}
			return fmt.Sprintf(cause+"%.200q: %.70s", name, items[i+1].Text)
		case i > 0 && items[i-1].Kind == syntax.Scalar && items[i-1].Line == key.Line:
			return fmt.Sprintf(cause+"%.70s: %.200q", items[i-2].Text, items[i-1].Text+", "+name)
		}
	}
	return ""
}

// matplotlibKeys has advice for the names that matplotlib has for the keys of a figure.
var matplotlibKeys = map[string]string{
	"xlim": "here it is x_range", "ylim": "here it is y_range", "figsize": "the key width sets the size",
	"loc":   "the key legend places the legend",
	"title": "a figure has no title, which is left to its caption in the paper; labels name its panels",
}

// checkFigureKeys refuses a key that no figure has, and lists those that there are.
func checkFigureKeys(figure *node, called string) error {
	entries, err := figure.Entries(called)
	for _, e := range entries {
		if slices.Contains(figureKeys, e.Name) {
			continue
		}
		if hint := figure.splitHint(e.Name); hint != "" {
			return e.At.Errorf("in %s, unknown key %.70q%s", called, e.Name, hint)
		}
		advice, isKnown := matplotlibKeys[e.Name]
		if !isKnown {
			advice = fmt.Sprintf("the nearest is %q", usererr.Nearest(e.Name, figureKeys))
		}
		valid := strings.Join(slices.Sorted(slices.Values(figureKeys)), ", ")
		return e.At.Errorf("in %s, unknown key %.70q; %s (valid: %s)", called, e.Name, advice, valid)
	}
	return err
}
