package query

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A standing says whether a point meets the condition.
type standing uint8

const (
	qualifies standing = iota
	fails
	// undecided means that the condition is null, as it is for a point with no runs.
	undecided
)

// A condition is the formula of --subject-to. It is about a point's row of the summary, except that a measure's own
// name stands for its mean.
type condition struct {
	// formula is nil if there is no condition, so that every point qualifies.
	formula *expression.Formula
	// columns has the summary's column for each name that the formula uses, and measures lists what those need.
	columns, measures []string
}

// A term is a name that a condition may use.
type term struct {
	output.Param
	// column is in the summary of the measure or percentile, which is empty for a column that every summary has.
	column, measure string
	isShare         bool
}

func numberTerm(name, column, measure string) term {
	t := term{column: column, measure: measure}
	t.Column = output.Column{Name: name, Type: output.Float}
	return t
}

const subjectTo = usererr.Place("--subject-to")

func compileCondition(m *output.Manifest, text string) (*condition, error) {
	if text == "" {
		return &condition{}, nil
	}
	percentiles, text := percentilesIn(m, text)
	terms := append(termsOf(m), percentiles...)
	columns := make([]output.Param, len(terms))
	for i := range terms {
		columns[i] = terms[i].Param
	}
	formula, err := expression.CompileFormula(text, columns)
	if err != nil {
		return nil, subjectTo.Errorf("%w", err)
	}
	c := &condition{formula: formula}
	asTruths := namesTakenAsTruths(text)
	hasBaseline := slices.ContainsFunc(m.Studies, func(s output.Study) bool { return len(s.Baseline) > 0 })
	for _, name := range formula.Uses {
		t := terms[slices.IndexFunc(terms, func(t term) bool { return t.Name == name })]
		if t.isShare && slices.Contains(asTruths, name) {
			return nil, subjectTo.Errorf("%s is the share of a point's runs in which it is true; "+
				"compare it, as in %[1]s == 1 or %[1]s >= 0.95", name)
		}
		measure, _ := m.CutStatistic(t.measure)
		if _, isRatio, _ := m.FindMeasure(measure); isRatio && !hasBaseline {
			return nil, subjectTo.Errorf("%s is a ratio, and the spec has no baseline", measure)
		}
		c.columns = append(c.columns, t.column)
		if t.measure != "" {
			c.measures = append(c.measures, t.measure)
		}
	}
	if !formula.IsTruth {
		return nil, subjectTo.Errorf("%.60s is a number, and must be true or false; compare it with something", text)
	}
	return c, nil
}

// termsOf lists the names that a condition may use. If two are the same, the first counts, so a model's own names
// come before those that have a suffix.
func termsOf(m *output.Manifest) []term {
	var own, suffixed []term
	for _, p := range m.Params {
		own = append(own, term{Param: p, column: p.Name})
	}
	for _, metric := range m.AllMetrics() {
		name, ratio := metric.Name, metric.Name+output.RatioSuffix
		mean := numberTerm(name, name+output.MeanSuffix, name)
		mean.isShare = metric.Type == output.Bool
		own = append(own, mean)
		mean.Name = mean.column
		suffixed = append(suffixed, mean, numberTerm(ratio, ratio, ratio))
		for _, suffix := range []string{output.MaxSuffix, output.CI95Suffix, output.CountSuffix} {
			suffixed = append(suffixed, numberTerm(name+suffix, name+suffix, name))
			suffixed = append(suffixed, numberTerm(ratio+suffix, ratio+suffix, ratio))
		}
		for _, suffix := range []string{output.WilsonLowSuffix, output.WilsonHighSuffix} {
			if mean.isShare {
				suffixed = append(suffixed, numberTerm(name+suffix, name+suffix, name))
			}
		}
	}
	for _, count := range []string{output.RunCountColumn, m.FailedCountColumn()} {
		own = append(own, numberTerm(count, count, ""))
	}
	return append(own, suffixed...)
}

// This matches a name, with the decimals that a percentile may have. It matches quoted texts too, to pass over them.
var nameOrText = regexp.MustCompile(`"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|[\pL_][\pL\d_]*(\.\d+)?`)

// percentilesIn returns a term for each percentile in a condition, as there are too many to list in advance. A name in
// a formula cannot have a point, so it also returns the condition with wait_p99_9 in place of wait_p99.9.
func percentilesIn(m *output.Manifest, text string) (terms []term, rewritten string) {
	rewritten = nameOrText.ReplaceAllStringFunc(text, func(name string) string {
		measure, _, isPercentile := m.CutPercentile(name)
		if _, _, isKnown := m.FindMeasure(measure); !isPercentile || !isKnown {
			return name
		}
		column := m.StatisticColumn(name)
		name = strings.ReplaceAll(name, ".", "_")
		terms = append(terms, numberTerm(name, column, column))
		return name
	})
	return terms, rewritten
}

// namesTakenAsTruths returns the names that stand where a formula expects true or false. Any number but 0 is true
// there, so "feasible and cores < 8" would let a point pass of whose runs only one is feasible.
func namesTakenAsTruths(text string) []string {
	tree, err := parser.Parse(text)
	if err != nil {
		return nil
	}
	var finder truthFinder
	finder.add(tree.Node)
	ast.Walk(&tree.Node, &finder)
	return finder.names
}

type truthFinder struct{ names []string }

func (f *truthFinder) add(node ast.Node) {
	if name, isName := node.(*ast.IdentifierNode); isName {
		f.names = append(f.names, name.Value)
	}
}

// Visit is called by ast.Walk for each node.
func (f *truthFinder) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.UnaryNode:
		if n.Operator == "not" || n.Operator == "!" {
			f.add(n.Node)
		}
	case *ast.BinaryNode:
		if slices.Contains([]string{"and", "&&", "or", "||"}, n.Operator) {
			f.add(n.Left)
			f.add(n.Right)
		}
	case *ast.ConditionalNode:
		f.add(n.Cond)
	}
}

// judge returns the standing of each row of a summary.
func (c *condition) judge(summary *output.Batch) []standing {
	standings := make([]standing, summary.Rows())
	if c.formula == nil {
		return standings
	}
	places := make([]int, len(c.columns))
	for i, name := range c.columns {
		places[i] = summary.Index(name)
	}
	inputs := make([]expression.Input, len(places))
	for row := range standings {
		for i, place := range places {
			inputs[i].Cell = summary.Cell(row, place)
		}
		switch answer := c.formula.Evaluate(inputs, 1)[0]; {
		case math.IsNaN(answer):
			standings[row] = undecided
		case answer == 0:
			standings[row] = fails
		}
	}
	return standings
}
