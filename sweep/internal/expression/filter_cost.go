package expression

import (
	"reflect"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// The cost of a filter is counted in steps and not timed, so that every machine accepts the same specs.
//
// A plain expression, such as x < 3, takes as many steps as it has nodes, so its cost is known in advance. One with
// loops, ranges or functions is metered instead. For that, len(1..n) is compiled as
//
//	charge(len(charge(charge(1)..charge(n))))
//
// where charge counts the size of each value, and stops the evaluation when the limit is passed.
const (
	// maxPlainSteps limits the steps of an expression times the number of points.
	maxPlainSteps = 1_000_000_000
	// Metering is slower, so it has a lower limit for all points together, and another for each point.
	maxMeteredSteps = 300_000_000
	maxStepsEach    = 20_000
	// textBytesEach is how many bytes of text count as one step.
	textBytesEach = 8
)

// A shape sums up an expression: the names that it uses, the names that it binds with let, and its size in steps.
type shape struct {
	used, bound []string
	steps       int
	// grows is true if the expression may take more steps than it has nodes.
	grows bool
}

func (s *shape) Visit(n *ast.Node) {
	s.steps++
	switch n := (*n).(type) {
	case *ast.IdentifierNode:
		s.used = append(s.used, n.Value)
	case *ast.StringNode:
		s.steps += len(n.Value) / textBytesEach
	case *ast.VariableDeclaratorNode:
		s.bound = append(s.bound, n.Name)
		s.grows = true
	case *ast.BinaryNode:
		s.grows = s.grows || n.Operator == ".."
	case *ast.BuiltinNode, *ast.CallNode:
		s.grows = true
	}
}

func (s *shape) isPlain() bool { return !s.grows }

// freeNames returns the names that the expression uses and does not bind itself.
func (s *shape) freeNames() (names []string) {
	for _, name := range s.used {
		if !slices.Contains(s.bound, name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// CheckCost refuses an expression that is too long to evaluate at the given number of points.
func (f *Filter) CheckCost(points int) error {
	if f.shape.steps*points > maxPlainSteps {
		return f.failure(errTooCostly)
	}
	return nil
}

// meterName has a space in it, so that no user can call or shadow it.
const meterName = "charge for"

// addMeter makes every value of an expression pass through [meter.charge].
func addMeter(n *ast.Node) {
	switch node := (*n).(type) {
	case *ast.PredicateNode, *ast.PairNode, *ast.MemberNode, *ast.ChainNode:
		return // these are not values, or the compiler does not accept them wrapped
	case *ast.BinaryNode:
		// The compiler turns "in a..b" into two comparisons, and compiles a pattern only once. It can do that only
		// if the right side is not wrapped.
		if node.Operator == "in" || node.Operator == "matches" {
			node.Right = withoutMeter(node.Right, node.Operator)
		}
	}
	*n = &ast.CallNode{Callee: &ast.IdentifierNode{Value: meterName}, Arguments: []ast.Node{*n}}
}

// withoutMeter unwraps a short range of two whole numbers, or a pattern. It returns any other node as it is.
func withoutMeter(n ast.Node, operator string) ast.Node {
	switch inner := metered(n).(type) {
	case *ast.StringNode:
		if operator == "matches" {
			return inner
		}
	case *ast.BinaryNode:
		from, hasFrom := metered(inner.Left).(*ast.IntegerNode)
		to, hasTo := metered(inner.Right).(*ast.IntegerNode)
		if inner.Operator == ".." && hasFrom && hasTo && to.Value-from.Value < maxStepsEach {
			return &ast.BinaryNode{Operator: "..", Left: from, Right: to}
		}
	}
	return n
}

// metered returns the node that a call of the meter wraps, or nil.
func metered(n ast.Node) ast.Node {
	if call, ok := n.(*ast.CallNode); ok && len(call.Arguments) == 1 {
		return call.Arguments[0]
	}
	return nil
}

// A meter counts the steps of one evaluation.
type meter struct{ used, allowed int }

func (m *meter) spent() bool { return m.used > m.allowed }

// charge adds the size of a value to the steps used, and stops the evaluation if they pass the limit.
func (m *meter) charge(value any) any {
	m.count(reflect.ValueOf(value))
	if m.spent() {
		panic(errTooCostly) // the machine returns it as an error
	}
	return value
}

func (m *meter) count(v reflect.Value) {
	m.used++
	switch v.Kind() {
	case reflect.Interface:
		m.used--
		m.count(v.Elem())
	case reflect.String:
		m.used += v.Len() / textBytesEach
	case reflect.Slice, reflect.Array:
		for i := 0; i < v.Len() && !m.spent(); i++ {
			m.count(v.Index(i))
		}
	case reflect.Map:
		for entries := v.MapRange(); entries.Next() && !m.spent(); {
			m.count(entries.Value())
		}
	}
}
