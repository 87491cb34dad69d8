package expression

import (
	"cmp"
	"math"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// The virtual machine is slow for millions of runs. So the usual operators on metrics are evaluated a column at a
// time, with the operations of a formula. In
//
//	policy startsWith "la" and wakeups / 2 > cores
//
// that covers the and, and all to its right. The left term goes to the virtual machine, once for all the runs of a
// point. So would a term with a rarer function of a metric, once for each run. Both ways give the same answers.

// A columnwise gives a node's value for each of some runs. The values are valid until its next call.
type columnwise func(inputs []Input, runs int) ([]float64, error)

// A signature has the kind of an operator's operands, and that of its result.
type signature struct{ takes, gives string }

var quickOperators = map[string][]signature{
	"and": {{aTruth, aTruth}}, "or": {{aTruth, aTruth}}, "unary not": {{aTruth, aTruth}},
	"==": {{aNumber, aTruth}, {aTruth, aTruth}}, "!=": {{aNumber, aTruth}, {aTruth, aTruth}},
	"<": {{aNumber, aTruth}}, "<=": {{aNumber, aTruth}}, ">": {{aNumber, aTruth}}, ">=": {{aNumber, aTruth}},
	"+": {{aNumber, aNumber}}, "-": {{aNumber, aNumber}}, "*": {{aNumber, aNumber}}, "/": {{aNumber, aNumber}},
	"%": {{aNumber, aNumber}}, "unary -": {{aNumber, aNumber}},
	"abs": {{aNumber, aNumber}}, "min": {{aNumber, aNumber}}, "max": {{aNumber, aNumber}},
	"floor": {{aNumber, aNumber}}, "ceil": {{aNumber, aNumber}}, "round": {{aNumber, aNumber}},
	"??": {{aNumber, aNumber}, {aTruth, aTruth}},
}

// compileQuick compiles a node that should be true or false.
func (f *RowFilter) compileQuick(n ast.Node) (columnwise, error) {
	if f.namesRunColumn(n) {
		if quick := f.quickOf(n, aTruth); quick != nil {
			return quick, nil
		}
	}
	program, err := f.compileProgram(n)
	if err != nil {
		return nil, err
	}
	return program.evaluate, nil
}

// quickOf returns nil unless a node is of the wanted kind, and can be evaluated a column at a time.
func (f *RowFilter) quickOf(n ast.Node, kind string) columnwise {
	switch n := n.(type) {
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.IdentifierNode:
		if f.checks.kindOf(n) == kind {
			return f.quickLeaf(n)
		}
	case *ast.UnaryNode:
		return f.quickOperator("unary "+n.Operator, kind, n.Node)
	case *ast.BuiltinNode:
		return f.quickOperator(n.Name, kind, n.Arguments...)
	case *ast.BinaryNode:
		if kind == aTruth && isNil(n.Right) && (n.Operator == "==" || n.Operator == "!=") {
			return f.quickNullTest(n.Left, n.Operator == "==")
		}
		if kind == aTruth && n.Operator == "in" {
			return f.quickMembership(n.Left, n.Right)
		}
		return f.quickOperator(n.Operator, kind, n.Left, n.Right)
	}
	return nil
}

func (f *RowFilter) quickLeaf(n ast.Node) columnwise {
	place, constant := -1, 0.0
	switch n := n.(type) {
	case *ast.IntegerNode, *ast.FloatNode:
		constant = literalsOf(n)[0]
	case *ast.BoolNode:
		constant = truth(n.Value)
	default:
		place = f.placesIn(n)[0]
	}
	var values []float64
	return func(inputs []Input, runs int) ([]float64, error) {
		number := constant
		if place >= 0 && f.Uses[place].OfRun {
			return inputs[place].Values, nil
		} else if place >= 0 {
			number = inputs[place].Cell.Number
		}
		values = slices.Grow(values[:0], runs)[:runs]
		for i := range values {
			values[i] = number
		}
		return values, nil
	}
}

func (f *RowFilter) quickNullTest(n ast.Node, wantsNull bool) columnwise {
	operand := f.quickOf(n, aNumber)
	if operand == nil {
		return nil
	}
	return combine(func(a, _ float64) float64 { return truth(math.IsNaN(a) == wantsNull) }, operand)
}

// quickMembership takes x in 0..9, and x in [1, 2.5].
func (f *RowFilter) quickMembership(n, set ast.Node) columnwise {
	operand := f.quickOf(n, aNumber)
	var has func(float64) bool
	if span, ok := set.(*ast.BinaryNode); ok && span.Operator == ".." {
		if ends := literalsOf(span.Left, span.Right); ends != nil {
			has = func(x float64) bool { return ends[0] <= x && x <= ends[1] && x == math.Trunc(x) }
		}
	} else if list, ok := set.(*ast.ArrayNode); ok {
		if items := literalsOf(list.Nodes...); items != nil {
			has = func(x float64) bool { return slices.Contains(items, x) }
		}
	}
	if operand == nil || has == nil {
		return nil
	}
	return combine(func(x, _ float64) float64 {
		if math.IsNaN(x) {
			return x
		}
		return truth(has(x))
	}, operand)
}

// literalsOf returns the numbers that some nodes spell out, or nil if one is anything else.
func literalsOf(nodes ...ast.Node) (numbers []float64) {
	for _, n := range nodes {
		switch n := n.(type) {
		case *ast.IntegerNode:
			numbers = append(numbers, float64(n.Value))
		case *ast.FloatNode:
			numbers = append(numbers, n.Value)
		default:
			return nil
		}
	}
	return numbers
}

func (f *RowFilter) quickOperator(name, kind string, arguments ...ast.Node) columnwise {
	name = cmp.Or(synonyms[name], name)
	isLogic := name == "and" || name == "or" || name == "unary not"
	for _, s := range quickOperators[name] {
		if s.gives != kind || len(arguments) != operations[name].operands {
			continue
		}
		var operands []columnwise
		for _, argument := range arguments {
			var operand columnwise
			if isLogic {
				operand, _ = f.compileQuick(argument) // if it fails, the whole operator goes to the virtual machine
			} else {
				operand = f.quickOf(argument, s.takes)
			}
			if operand != nil {
				operands = append(operands, operand)
			}
		}
		if len(operands) == len(arguments) {
			return combine(withNulls(name), operands...)
		}
	}
	return nil
}

// withNulls returns an operation that treats null as filter_null.go says.
func withNulls(name string) func(a, b float64) float64 {
	o := operations[name]
	// An operand that equals deciding settles the result. Nothing equals NaN.
	deciding, decides := map[string]float64{"and": 0, "or": 1}[name]
	if !decides {
		deciding = math.NaN()
	}
	return func(a, b float64) float64 {
		switch {
		case a == deciding || b == deciding:
			return deciding
		case !o.takesNull && (math.IsNaN(a) || math.IsNaN(b)):
			return math.NaN()
		}
		return Finite(o.do(a, b, 0))
	}
}

// combine applies an operation to one operand or to two.
func combine(do func(a, b float64) float64, operands ...columnwise) columnwise {
	var values []float64
	return func(inputs []Input, runs int) ([]float64, error) {
		a, err := operands[0](inputs, runs)
		b := a
		if err == nil && len(operands) > 1 {
			b, err = operands[1](inputs, runs)
		}
		if err != nil {
			return nil, err
		}
		values = slices.Grow(values[:0], runs)[:runs]
		for i := range values {
			values[i] = do(a[i], b[i])
		}
		return values, nil
	}
}
