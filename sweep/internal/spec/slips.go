package spec

// This file explains the common slips in writing a spec, for which the plain error would point the wrong way.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
)

// checkNotSplit refuses a mapping such as {tasks: max(4, cores)}. YAML reads that as the value "max(4", followed by
// the key "cores)" with no value.
func (n *node) checkNotSplit() error {
	opened := func(text string) int { return strings.Count(text, "(") - strings.Count(text, ")") }
	items := n.children()
	for i := 1; i < len(items); i += 2 {
		whole := items[i].Text
		for key := i + 1; opened(whole) > 0 && key+1 < len(items) && items[key+1].Kind == syntax.Null; key += 2 {
			if whole += ", " + items[key].Text; opened(whole) <= 0 {
				return items[i].At().Errorf("between { and }, YAML splits a value at each comma; "+
					"put it in quotes, as in %s: '%.200s'", items[i-1].Text, strings.ReplaceAll(whole, "'", "''"))
			}
		}
	}
	return nil
}

// refuseIndentedKey returns an error if what stands in the place of a parameter is a key of the spec.
func (r *reader) refuseIndentedKey(e entry, under string) error {
	// The catalog has better advice for these two, which have flags.
	if !slices.Contains(r.topKeys(), e.Name) || e.Name == "seed" || e.Name == "reps" {
		return nil
	}
	place := "at the top of the spec"
	if slices.Contains(studyKeys, e.Name) {
		place += " or of a study"
	}
	return e.At.Errorf("%s is not a parameter, but a top-level key; it belongs %s, and not under %s", e.Name, place, under)
}

// adviseDerive adds to the error of a parameter whose value is a formula of other parameters. The error may be nil.
func (r *reader) adviseDerive(param int, n *node, err error) error {
	if err == nil || n.Kind != syntax.Scalar || !r.Catalog.Params[param].Type.IsNumber() {
		return err
	}
	isParam := func(name string) bool { return slices.Contains(r.Catalog.Names, name) }
	if !slices.ContainsFunc(expression.NamesIn(n.Text), isParam) {
		return err
	}
	return fmt.Errorf("%w. A formula belongs under the top-level key derive, as in derive: {%s: %.200q}",
		err, r.Catalog.Names[param], n.Text)
}
