package expression

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// This file finds the mistakes in a filter that the compiler would accept, or would report obscurely.

// paramOf returns the parameter that a node names, or nil.
func (f *Filter) paramOf(n ast.Node) *model.Param {
	name, ok := n.(*ast.IdentifierNode)
	if !ok || slices.Contains(f.shape.bound, name.Value) {
		return nil
	}
	if param := slices.Index(f.catalog.Names, name.Value); param >= 0 {
		return &f.catalog.Params[param]
	}
	return nil
}

// itemsOf returns the elements of a list. Any other node counts as a list of one.
func itemsOf(n ast.Node) []ast.Node {
	if list, ok := n.(*ast.ArrayNode); ok {
		return list.Nodes
	}
	return []ast.Node{n}
}

// textsOf returns the quoted texts among a node's items.
func textsOf(n ast.Node) (texts []string) {
	for _, item := range itemsOf(n) {
		if text, ok := item.(*ast.StringNode); ok {
			texts = append(texts, text.Value)
		}
	}
	return texts
}

var textTests = map[string]func(word, operand string) bool{
	"startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix, "contains": strings.Contains,
	"matches": func(word, pattern string) bool {
		matched, err := regexp.MatchString(pattern, word)
		return matched || err != nil // the compiler will report a bad pattern
	},
}

// checkComparison sets Doubt if a node is a comparison that has the same answer at every point, such as policy ==
// "lru" when there is no such policy.
func (f *Filter) checkComparison(n *ast.Node) {
	comparison, ok := (*n).(*ast.BinaryNode)
	if !ok {
		return
	}
	left, right := comparison.Left, comparison.Right
	switch operator := comparison.Operator; {
	case operator == "==" || operator == "!=":
		f.Doubt = cmp.Or(f.Doubt, f.checkEqual(left, right), f.checkEqual(right, left))
	case operator == "in":
		f.Doubt = cmp.Or(f.Doubt, f.checkRange(left, right))
		if list, ok := right.(*ast.ArrayNode); ok {
			for _, item := range list.Nodes {
				f.Doubt = cmp.Or(f.Doubt, f.checkEqual(left, item), f.checkEqual(item, left))
			}
		}
	case textTests[operator] != nil:
		p := f.paramOf(left)
		texts := textsOf(right)
		passes := func(word string) bool { return textTests[operator](word, texts[0]) }
		hasWords := p != nil && p.Type == model.Text && len(p.Words) > 0 && !f.catalog.IsExtended
		if hasWords && len(texts) == 1 && !slices.ContainsFunc(p.Words, passes) {
			f.Doubt = cmp.Or(f.Doubt, f.errorf("no %s %s %q (valid: %s)", p.Name, operator, texts[0], p.Range()))
		}
	}
}

// checkRange returns an error if a column with fractions is looked for in a range such as 0..1, which holds only whole
// numbers.
func (f *Filter) checkRange(named, set ast.Node) error {
	p := f.paramOf(named)
	span, isOperation := set.(*ast.BinaryNode)
	if p == nil || p.Type != model.Float || !isOperation || span.Operator != ".." {
		return nil
	}
	return f.errorf("%.60s holds only whole numbers, and %s can have a fraction; for an interval, write %.60s",
		span.String(), p.Name, span.Left.String()+" <= "+p.Name+" <= "+span.Right.String())
}

// Two values can be equal only if they are of the same kind.
const (
	aNumber = "a number"
	aTruth  = "true or false"
	aText   = "text"
	aList   = "a list"
)

var kinds = [...]string{
	model.Float: aNumber, model.Int: aNumber, model.Bool: aTruth,
	model.Text: aText, model.File: aText, model.FloatList: aList,
}

// kindOf returns the kind of a literal or a parameter, and "" for any other node.
func (f *Filter) kindOf(n ast.Node) string {
	switch n.(type) {
	case *ast.IntegerNode, *ast.FloatNode:
		return aNumber
	case *ast.BoolNode:
		return aTruth
	case *ast.StringNode:
		return aText
	case *ast.ArrayNode:
		return aList
	}
	if p := f.paramOf(n); p != nil {
		return kinds[p.Type]
	}
	return ""
}

// checkEqual returns an error if the first node names a parameter that can never equal the second.
func (f *Filter) checkEqual(named, other ast.Node) error {
	p := f.paramOf(named)
	otherKind := f.kindOf(other)
	if p == nil || otherKind == "" {
		return nil
	}
	if text, ok := other.(*ast.StringNode); ok {
		switch {
		case slices.Contains(p.Words, text.Value) || p.Type == model.FloatList:
			return nil
		case p.NamesFile(text.Value):
			f.Files = append(f.Files, text.Value)
		case p.Type == model.Text && len(p.Words) > 0:
			return f.errorf("%s", usererr.Unknown(p.Name, text.Value, p.Words))
		}
	}
	if kinds[p.Type] != otherKind {
		return f.errorf("%s is %s, so it never equals %.60s, which is %s (it takes %s)",
			p.Name, kinds[p.Type], other.String(), otherKind, p.Range())
	}
	return nil
}

var (
	quoted   = regexp.MustCompile("\"[^\"]*\"|'[^']*'|`[^`]*`")
	bareWord = regexp.MustCompile(`[A-Za-z][\w./-]*\(?`)
)

// adviseQuotes returns a more helpful error than the given one if the user seems to have written a value without
// quotes, or null for nil.
func (f *Filter) adviseQuotes(err error) error {
	for _, word := range bareWord.FindAllString(quoted.ReplaceAllString(f.Text, ""), -1) {
		if word == "null" {
			return f.errorf("write nil for null")
		}
		declares := func(p model.Param) bool { return slices.Contains(p.Words, word) }
		if slices.ContainsFunc(f.catalog.Params, declares) && !slices.Contains(f.catalog.Names, word) {
			return f.errorf("put the value %s in quotes: %q", word, word)
		}
	}
	return err
}
