package expression

import (
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A StoredColumn is a column of a results folder that a [RowFilter] may name. The Words of a text column must
// include every value that it holds.
type StoredColumn struct {
	output.Param
	// OfRun is true if the runs of one point can differ in it, as in a metric.
	OfRun bool
}

// A RowFilter chooses among stored points and runs. It has the language and the checks of a [Filter], but needs no
// model, and allows for nulls (filter_null.go). Its answer is 1 for true, 0 for false and NaN for null.
//
// In cores == 4 and wakeups > 10, the first term can be judged from the table of points. [RowFilter.AtPoint] does
// that, so that the runs of other points need not be read. [RowFilter.OfRuns] then judges the whole expression.
//
// It reuses its buffers, so only one goroutine may use it.
type RowFilter struct {
	// Uses lists the columns that it names.
	Uses []StoredColumn

	checks *Filter
	// pointTerms has the terms that name no column of a run. whole has the expression, and so has quick, in a form
	// that takes many runs at once (filter_quick.go).
	pointTerms, whole *rowProgram
	quick             columnwise
}

// CompileRowFilter compiles the expression of a --where.
func CompileRowFilter(text string, columns []StoredColumn, at usererr.Place) (*RowFilter, error) {
	checks := &Filter{At: at, Text: text, key: "--where", catalog: catalogOf(columns)}
	f := &RowFilter{checks: checks}
	tree, err := parse(text)
	if err != nil {
		return nil, checks.adviseQuotes(checks.failure(err))
	}
	ast.Walk(&tree.Node, &checks.shape)
	for _, name := range checks.shape.freeNames() {
		column := slices.Index(checks.catalog.Names, name)
		if column < 0 {
			return nil, checks.adviseQuotes(checks.errorf("%s", usererr.Unknown("column", name, checks.catalog.Names)))
		}
		f.Uses = append(f.Uses, columns[column])
	}
	ast.Walk(&tree.Node, visitor(checks.checkComparison))
	if checks.Doubt != nil {
		return nil, checks.Doubt
	}
	if f.whole, err = f.compileProgram(tree.Node); err != nil {
		return nil, err
	}
	if f.pointTerms, err = f.compileProgram(f.withoutRunTerms(tree.Node)); err != nil {
		return nil, err
	}
	f.quick, err = f.compileQuick(tree.Node)
	return f, err
}

// catalogOf describes stored columns as the parameters of a model, which is what the checks of a filter take.
func catalogOf(columns []StoredColumn) *model.Catalog {
	types := map[output.Type]model.Type{
		output.Float: model.Float, output.Int: model.Int, output.Bool: model.Bool, output.Text: model.Text,
	}
	c := new(model.Catalog)
	for _, column := range columns {
		p := model.Param{Param: column.Param, Type: types[column.Type]}
		if p.Type != model.Text {
			p.Words = nil // a keyword such as auto is stored as the number that it stood for
		}
		// A folder stores a list of numbers as text, and does not record that it was a list.
		isList := func(word string) bool { return numbersIn(word) != nil }
		if slices.ContainsFunc(p.Words, isList) {
			p.Type = model.FloatList
		}
		c.Names = append(c.Names, p.Name)
		c.Params = append(c.Params, p)
	}
	return c
}

// numbersIn returns the numbers of a text such as "1,2.5", and nil for any other text.
func numbersIn(text string) (numbers []float64) {
	for field := range strings.SplitSeq(text, ",") {
		number, isNumber := model.ParseDecimal(field)
		if !isNumber {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// withoutRunTerms takes a chain of ands, and puts true in place of each term that names a column of a run.
func (f *RowFilter) withoutRunTerms(n ast.Node) ast.Node {
	if !f.namesRunColumn(n) {
		return n
	}
	if both, ok := n.(*ast.BinaryNode); ok && (both.Operator == "and" || both.Operator == "&&") {
		return operatorNode(f.withoutRunTerms(both.Left), "and", f.withoutRunTerms(both.Right))
	}
	return &ast.BoolNode{Value: true}
}

// placesIn returns the places in Uses of the columns that a node names.
func (f *RowFilter) placesIn(n ast.Node) (places []int) {
	var s shape
	ast.Walk(&n, &s)
	for place, column := range f.Uses {
		if slices.Contains(s.used, column.Name) {
			places = append(places, place)
		}
	}
	return places
}

func (f *RowFilter) namesRunColumn(n ast.Node) bool {
	return slices.ContainsFunc(f.placesIn(n), func(place int) bool { return f.Uses[place].OfRun })
}

// Errorf returns an error of bad input that starts with the expression.
func (f *RowFilter) Errorf(format string, args ...any) error { return f.checks.errorf(format, args...) }

// AtPoint judges a point, given one input for each of Uses. It reads only those of the point's own columns. If the
// filter also names columns of a run, 1 means that a run of the point may pass.
func (f *RowFilter) AtPoint(inputs []Input) (float64, error) {
	answers, err := f.pointTerms.evaluate(inputs, 1)
	if err != nil {
		return math.NaN(), err
	}
	return answers[0], nil
}

// OfRuns judges some runs of one point. The answers are valid until the next call.
func (f *RowFilter) OfRuns(inputs []Input, runs int) ([]float64, error) {
	if answers, err := f.quick(inputs, runs); err == nil {
		return answers, nil
	}
	// The quick form evaluates both sides of an or. The side that failed may be one that no run needs.
	return f.whole.evaluate(inputs, runs)
}
