package sandbox

import (
	"cmp"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// checkStatements refuses the statements that parse, but could only fail or mislead.
func (p *Program) checkStatements() (err error) {
	Walk(p.Source, func(n syntax.Node) { err = cmp.Or(err, p.checkNode(n)) })
	return err
}

func (p *Program) checkNode(n syntax.Node) error {
	switch n := n.(type) {
	case *syntax.LoadStmt:
		return p.refuse(n.Load, "a script is one file, and loads no other")
	case *syntax.AssignStmt:
		if field, isField := withoutParens(n.LHS).(*syntax.DotExpr); isField {
			return p.refuse(n.OpPos, "a script cannot set ."+field.Name.Name+
				"; keep what you need in the dict state, where a task, a core or a job can be a key")
		}
	case *syntax.ExprStmt:
		if method, isField := n.X.(*syntax.DotExpr); isField {
			return p.refuse(method.Name.NamePos, "this does nothing; to call it, write "+method.Name.Name+"()")
		}
	case *syntax.Ident:
		if bound, isBound := n.Binding.(*resolve.Binding); isBound && bound.First == n && isKeyword(n.Name) {
			return p.refuse(n.NamePos, n.Name+" cannot be given another value")
		}
	case *syntax.DefStmt:
		return p.checkBlock(n.Body)
	case *syntax.ForStmt:
		return p.checkBlock(n.Body)
	case *syntax.WhileStmt:
		return p.checkBlock(n.Body)
	case *syntax.IfStmt:
		return cmp.Or(p.checkBlock(n.True), p.checkAligned(n.If, n.ElsePos), p.checkBlock(n.False))
	}
	return nil
}

// refuse returns an error that ends with the text of its line.
func (p *Program) refuse(at syntax.Position, why string) error {
	return p.Errorf(at.Line, "%s\n  %.200s", why, p.line(at.Line))
}

func (p *Program) checkBlock(block []syntax.Stmt) (err error) {
	for _, statement := range block {
		err = cmp.Or(err, p.checkAligned(syntax.Start(block[0]), syntax.Start(statement)))
	}
	return err
}

// checkAligned refuses two lines of one block that are aligned only if a tab is eight spaces wide. In the author's
// editor, the second may seem to be in another block.
func (p *Program) checkAligned(first, second syntax.Position) error {
	if second.IsValid() && p.indentOf(first.Line) != p.indentOf(second.Line) && p.startsLine(first) &&
		p.startsLine(second) {
		return p.refuse(second, "this block is indented with both tabs and spaces; use only one of them")
	}
	return nil
}

func (p *Program) indentOf(number int32) string {
	line := p.lines[number-1]
	return strings.TrimSuffix(line, strings.TrimLeft(line, " \t"))
}

func (p *Program) startsLine(at syntax.Position) bool {
	return len(p.indentOf(at.Line)) == int(at.Col)-1
}

// Walk calls visit for each node of a tree.
func Walk(root syntax.Node, visit func(syntax.Node)) {
	syntax.Walk(root, func(n syntax.Node) bool {
		if n != nil {
			visit(n)
		}
		return true
	})
}
