package expression

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// These limit the size of a formula.
const (
	maxBytes = 2000
	maxNodes = 200
)

// A Formula is the compiled expression of a derived metric. [Formula.Evaluate] reuses its buffers, so only one
// goroutine may call that.
type Formula struct {
	// Uses lists the columns that it reads.
	Uses []string
	// IsTruth reports whether the result is true or false, and not a number.
	IsTruth bool
	// IsWhole reports whether the result is a whole number for all inputs.
	IsWhole bool

	root    *node
	columns []output.Param
	nodes   int
	// isDecimal makes the operations that jump, such as ceil, take their operands as the decimals that were meant.
	isDecimal bool
}

// An Input is one column for some runs. It has either a value for each run, or one Cell that all the runs share, as
// for a parameter.
type Input struct {
	Values []float64
	Cell   output.Cell
}

type node struct {
	isTruth, isWhole bool
	operands         []*node
	// An inner node has an operation on up to three operands. A leaf picks a constant or a column from the inputs.
	operation func(a, b, c float64) float64
	leaf      func(inputs []Input) Input

	values []float64
}

// CompileFormula compiles an expression that may use the given columns.
func CompileFormula(text string, columns []output.Param) (*Formula, error) {
	return (&Formula{columns: columns}).from(text)
}

func (f *Formula) from(text string) (*Formula, error) {
	if len(text) > maxBytes {
		return nil, fmt.Errorf("it is past the limit of %d characters", maxBytes)
	}
	tree, err := parse(text)
	if err != nil {
		return nil, err
	}
	if f.root, err = f.compile(tree.Node); err != nil {
		return nil, err
	}
	f.IsTruth = f.root.isTruth
	f.IsWhole = f.root.isWhole
	return f, nil
}

// NamesIn returns the names of the columns that a formula would need. It returns none for a text that is no formula.
func NamesIn(text string) []string {
	tree, err := parse(text)
	if err != nil {
		return nil
	}
	var s shape
	ast.Walk(&tree.Node, &s)
	return s.freeNames()
}

func constant(number float64, isTruth bool) *node {
	return &node{isTruth: isTruth, leaf: func([]Input) Input { return Input{Cell: output.Cell{Number: number}} }}
}

func (f *Formula) compile(n ast.Node) (*node, error) {
	f.nodes++
	if f.nodes > maxNodes {
		return nil, fmt.Errorf("it is past the limit of %d names, numbers and operations", maxNodes)
	}
	switch n := n.(type) {
	case *ast.IntegerNode:
		whole := constant(float64(n.Value), false)
		whole.isWhole = true
		return whole, nil
	case *ast.FloatNode:
		return constant(n.Value, false), nil
	case *ast.BoolNode:
		return constant(truth(n.Value), true), nil
	case *ast.NilNode:
		return constant(math.NaN(), false), nil
	case *ast.IdentifierNode:
		return f.column(n.Value)
	case *ast.UnaryNode:
		return f.apply("unary "+n.Operator, n.Node)
	case *ast.BinaryNode:
		if text, ok := n.Right.(*ast.StringNode); ok {
			return f.compareText(n.Left, n.Operator, text.Value)
		}
		return f.apply(n.Operator, n.Left, n.Right)
	case *ast.ConditionalNode:
		return f.apply("?:", n.Cond, n.Exp1, n.Exp2)
	case *ast.BuiltinNode:
		return f.apply(n.Name, n.Arguments...)
	case *ast.CallNode:
		return f.apply(n.Callee.String(), n.Arguments...)
	}
	return nil, fmt.Errorf("%.60s is not arithmetic on columns", n)
}

// find adds a column to Uses if it is not there yet, and returns its place in Uses.
func (f *Formula) find(name string) (place int, column *output.Param, err error) {
	i := slices.IndexFunc(f.columns, func(c output.Param) bool { return c.Name == name })
	if i < 0 {
		var names []string
		for _, c := range f.columns {
			names = append(names, c.Name)
		}
		return 0, nil, fmt.Errorf("unknown column %.60q; the nearest is %q", name, usererr.Nearest(name, names))
	}
	if !slices.Contains(f.Uses, name) {
		f.Uses = append(f.Uses, name)
	}
	return slices.Index(f.Uses, name), &f.columns[i], nil
}

func (f *Formula) column(name string) (*node, error) {
	place, column, err := f.find(name)
	if err != nil {
		return nil, err
	}
	if column.Type == output.Text {
		return nil, fmt.Errorf(`%s is text; compare it, as in %[1]s == "value"`, name)
	}
	leaf := func(inputs []Input) Input { return inputs[place] }
	return &node{isTruth: column.Type == output.Bool, isWhole: column.Type == output.Int, leaf: leaf}, nil
}

// compareText compiles a comparison such as policy == "edf", which is all that a formula can do with text.
func (f *Formula) compareText(left ast.Node, operator, text string) (*node, error) {
	place, column, err := f.find(left.String())
	switch {
	case err != nil:
		return nil, err
	case column.Type != output.Text || operator != "==" && operator != "!=":
		return nil, fmt.Errorf("%.60q can only be compared with a column of text, by == or !=", text)
	case len(column.Words) > 0 && !slices.Contains(column.Words, text) && !strings.ContainsAny(text, "./"):
		return nil, errors.New(usererr.Unknown(column.Name, text, column.Words))
	}
	return &node{isTruth: true, leaf: func(inputs []Input) Input {
		return Input{Cell: output.Cell{Number: truth((inputs[place].Cell.Text == text) == (operator == "=="))}}
	}}, nil
}

// apply compiles an operator or a function with its arguments.
func (f *Formula) apply(name string, arguments ...ast.Node) (*node, error) {
	o, known := operations[cmp.Or(synonyms[name], name)]
	if !known {
		return nil, fmt.Errorf("%.60s is not known; there are: %s",
			strings.TrimPrefix(name, "unary "), strings.Join(slices.Sorted(maps.Keys(operations)), ", "))
	}
	if len(arguments) != o.operands {
		return nil, fmt.Errorf("%s takes %d values, and has %d", name, o.operands, len(arguments))
	}
	if f.isDecimal && slices.Contains(jumping, name) {
		o = onDecimals(o)
	}
	n := &node{isTruth: o.isTruth, operation: o.do}
	for _, argument := range arguments {
		operand, err := f.compile(argument)
		if err != nil {
			return nil, err
		}
		n.operands = append(n.operands, operand)
	}
	n.isWhole = givesWhole(name, n.operands)
	if o.takesNull {
		n.isTruth = n.operands[o.operands-1].isTruth && n.operands[o.operands-2].isTruth
		return n, nil
	}
	n.operation = func(a, b, c float64) float64 {
		if math.IsNaN(a) || math.IsNaN(b) {
			return math.NaN()
		}
		return o.do(a, b, c)
	}
	return n, nil
}

// Evaluate returns the formula's value for each of some runs. It takes one input for each name in Uses. The result
// is valid until the next call.
func (f *Formula) Evaluate(inputs []Input, runs int) []float64 { return f.root.evaluate(inputs, runs) }

func (n *node) evaluate(inputs []Input, runs int) []float64 {
	n.values = slices.Grow(n.values[:0], runs)[:runs]
	if n.leaf != nil {
		input := n.leaf(inputs)
		if input.Values != nil {
			return input.Values
		}
		for i := range n.values {
			n.values[i] = input.Cell.Number
		}
		return n.values
	}
	a := n.operands[0].evaluate(inputs, runs)
	b, c := a, a
	if len(n.operands) > 1 {
		b = n.operands[1].evaluate(inputs, runs)
	}
	if len(n.operands) > 2 {
		c = n.operands[2].evaluate(inputs, runs)
	}
	for i := range n.values {
		n.values[i] = Finite(n.operation(a[i], b[i], c[i]))
	}
	return n.values
}

// Of returns the formula's value for one run, whose inputs have only a Cell. Any goroutine may call it.
func (f *Formula) Of(inputs []Input) float64 { return f.root.of(inputs) }

func (n *node) of(inputs []Input) float64 {
	if n.leaf != nil {
		return n.leaf(inputs).Cell.Number
	}
	var operands [3]float64
	for i, operand := range n.operands {
		operands[i] = operand.of(inputs)
	}
	return Finite(n.operation(operands[0], operands[1], operands[2]))
}

// Finite turns an infinite number into null.
func Finite(number float64) float64 {
	if math.IsInf(number, 0) {
		return math.NaN()
	}
	return number
}
