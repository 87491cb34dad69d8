package expression

import (
	"reflect"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// A filter's cost is counted in steps, not timed, so that a spec is accepted or
// refused on every machine alike.
const (
	// maxPlainSteps bounds the size of a plain expression times its points.
	maxPlainSteps = 1_000_000_000
	// An expression with loops, ranges or functions is metered as it runs, which is slower.
	maxMeteredSteps = 300_000_000
	maxStepsEach    = 20_000
	// textBytesEach bytes of text count as a step.
	textBytesEach = 8
)

// A shape is what a walk through an expression has found.
type shape struct {
	used, bound []string
	steps       int
	// grows marks an expression that may do more than it has nodes.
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

// CheckCost refuses an expression that is too long for so many points.
func (f *Filter) CheckCost(points int) error {
	if f.shape.steps*points > maxPlainSteps {
		return f.failure(errTooCostly)
	}
	return nil
}

// meterName is no name that a user can write.
const meterName = "charge for"

// addMeter makes every value of an expression pass through [meter.charge].
func addMeter(n *ast.Node) {
	switch node := (*n).(type) {
	case *ast.PredicateNode, *ast.PairNode, *ast.MemberNode, *ast.ChainNode:
		return // these are no values, or the compiler needs them bare
	case *ast.BinaryNode:
		// The compiler makes comparisons of "in a..b", and compiles a pattern once.
		if node.Operator == "in" || node.Operator == "matches" {
			node.Right = withoutMeter(node.Right, node.Operator)
		}
	}
	*n = &ast.CallNode{Callee: &ast.IdentifierNode{Value: meterName}, Arguments: []ast.Node{*n}}
}

// withoutMeter returns a range of two whole numbers, or a pattern, as it was written.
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

func metered(n ast.Node) ast.Node {
	if call, ok := n.(*ast.CallNode); ok && len(call.Arguments) == 1 {
		return call.Arguments[0]
	}
	return nil
}

// A meter counts the steps of one evaluation.
type meter struct{ used, allowed int }

func (m *meter) spent() bool { return m.used > m.allowed }

// charge counts a value by its size, and stops the evaluation if that is too much.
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
