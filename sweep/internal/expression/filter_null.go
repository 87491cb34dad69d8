package expression

import (
	"slices"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

// Stored values may be null, and the virtual machine fails on nil < 1. So a [RowFilter] rewrites its expression to
// treat null as SQL does, as a value that is not known. For example, gain < 1 is compiled as
//
//	let v = gain; v == nil ? nil : v < 1
//
// Whatever is computed from a null is null, with these exceptions:
//
//	x == nil, x != nil, x in [1, nil]    ask for null, and are true or false
//	x ?? y                               is y
//	null and false                       is false, as it would be for any value
//	null or true                         is true

// A nullGuard makes that rewrite. It counts its variables, so that each has a name of its own.
type nullGuard struct{ variables int }

// These functions take a test as their last argument.
var testingFunctions = []string{
	"all", "any", "none", "one", "count", "filter", "find", "findIndex", "findLast", "findLastIndex",
}

func (g *nullGuard) Visit(n *ast.Node) {
	switch node := (*n).(type) {
	case *ast.UnaryNode:
		*n = g.guarded(node, &node.Node)
	case *ast.BinaryNode:
		*n = g.guardedBinary(node)
	case *ast.ConditionalNode:
		*n = g.guarded(node, &node.Cond)
	case *ast.MemberNode:
		*n = g.guarded(node, &node.Node, &node.Property)
	case *ast.SliceNode:
		*n = g.guarded(node, &node.Node)
	case *ast.BuiltinNode:
		var arguments []*ast.Node
		for i, argument := range node.Arguments {
			arguments = append(arguments, &node.Arguments[i])
			if test, ok := argument.(*ast.PredicateNode); ok && slices.Contains(testingFunctions, node.Name) {
				test.Node = operatorNode(test.Node, "??", &ast.BoolNode{Value: false})
			}
		}
		*n = g.guarded(node, arguments...)
	}
}

func (g *nullGuard) guardedBinary(node *ast.BinaryNode) ast.Node {
	switch node.Operator {
	case "??":
		return node
	case "and", "&&":
		return g.guardedLogic(node, false)
	case "or", "||":
		return g.guardedLogic(node, true)
	case "==", "!=", "in":
		if isNil(node.Left) || slices.ContainsFunc(itemsOf(node.Right), isNil) {
			return node
		}
	case "/", "^", "**":
		return g.guarded(g.nullUnlessFinite(node), &node.Left, &node.Right)
	}
	return g.guarded(node, &node.Left, &node.Right)
}

// guarded returns a node that is null if any of some operands is, and is otherwise the result. The operands are
// parts of the result.
func (g *nullGuard) guarded(result ast.Node, operands ...*ast.Node) ast.Node {
	for _, operand := range slices.Backward(operands) {
		if isNeverNull(*operand) {
			continue
		}
		name := g.newName()
		value := *operand
		*operand = nameNode(name)
		result = letNode(name, value, ifEqualNode(name, &ast.NilNode{}, &ast.NilNode{}, result))
	}
	return result
}

// guardedLogic rewrites and or or. One operand with the deciding value settles the result, even if the other is null.
func (g *nullGuard) guardedLogic(node *ast.BinaryNode, deciding bool) ast.Node {
	left, right := g.newName(), g.newName()
	unlessDecidedBy := func(name string, value, otherwise ast.Node) ast.Node {
		return letNode(name, value,
			ifEqualNode(name, &ast.BoolNode{Value: deciding}, &ast.BoolNode{Value: deciding}, otherwise))
	}
	both := operatorNode(nameNode(left), node.Operator, nameNode(right))
	undecided := g.guarded(both, &both.Left, &both.Right)
	return unlessDecidedBy(left, node.Left, unlessDecidedBy(right, node.Right, undecided))
}

// nullUnlessFinite makes a division by zero null, as it is in a formula. Only for a finite x is x - x zero.
func (g *nullGuard) nullUnlessFinite(number ast.Node) ast.Node {
	name := g.newName()
	isFinite := operatorNode(operatorNode(nameNode(name), "-", nameNode(name)), "==", &ast.FloatNode{Value: 0})
	return letNode(name, number, &ast.ConditionalNode{Cond: isFinite, Exp1: nameNode(name), Exp2: &ast.NilNode{}})
}

// newName returns a name with a space in it, which no user can write.
func (g *nullGuard) newName() string {
	g.variables++
	return "value " + strconv.Itoa(g.variables)
}

// isNeverNull judges a node that has been rewritten. An operator that may give null has become a let by then.
func isNeverNull(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.StringNode, *ast.ArrayNode, *ast.MapNode,
		*ast.PredicateNode, *ast.UnaryNode:
		return true
	case *ast.BinaryNode:
		return n.Operator != "??"
	}
	return false
}

func isNil(n ast.Node) bool {
	_, ok := n.(*ast.NilNode)
	return ok
}

func nameNode(name string) ast.Node { return &ast.IdentifierNode{Value: name} }

func operatorNode(left ast.Node, operator string, right ast.Node) *ast.BinaryNode {
	return &ast.BinaryNode{Left: left, Operator: operator, Right: right}
}

func letNode(name string, value, body ast.Node) ast.Node {
	return &ast.VariableDeclaratorNode{Name: name, Value: value, Expr: body}
}

func ifEqualNode(name string, value, then, otherwise ast.Node) ast.Node {
	return &ast.ConditionalNode{Cond: operatorNode(nameNode(name), "==", value), Exp1: then, Exp2: otherwise}
}
