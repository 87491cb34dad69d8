package sandbox

import (
	"cmp"

	"go.starlark.net/syntax"
)

// checkStatements refuses the statements that parse, but could only fail.
func (p *Program) checkStatements() (err error) {
	Walk(p.Source, func(n syntax.Node) {
		switch n := n.(type) {
		case *syntax.LoadStmt:
			err = cmp.Or(err, p.Errorf(n.Load.Line, "a script is one file, and loads no other"))
		case *syntax.AssignStmt:
			if field, isField := withoutParens(n.LHS).(*syntax.DotExpr); isField {
				err = cmp.Or(err, p.Errorf(n.OpPos.Line, "a script cannot set .%s; keep what you need in the dict state, "+
					"where a task, a core or a job can be a key", field.Name.Name))
			}
		}
	})
	return err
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
