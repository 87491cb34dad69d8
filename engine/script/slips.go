package script

import (
	"cmp"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"github.com/rtsweep/rtsweep/engine/script/internal/sandbox"
)

// checkSlips refuses two things that would run, and silently give wrong results. PARAMS["margin"] is the default at
// every point of a sweep. And state = {} in a hook makes a local variable, which is lost when the hook returns.
func (s *Script) checkSlips() (err error) {
	// The top level may build PARAMS piece by piece.
	isTarget := map[syntax.Expr]bool{}
	sandbox.Walk(s.program.Source, func(n syntax.Node) {
		switch n := n.(type) {
		case *syntax.AssignStmt:
			isTarget[n.LHS] = true
			if _, isDict := n.RHS.(*syntax.DictExpr); isDict && n.Op == syntax.EQ && isNamed(n.LHS, stateName) {
				err = cmp.Or(err, s.program.Errorf(n.OpPos.Line, "this would make a local variable that hides state; "+
					`set its entries instead, as in state["count"] = 0`))
			}
		case *syntax.IndexExpr:
			if !isTarget[n] {
				err = cmp.Or(err, s.checkNotKnobs(n.X))
			}
		case *syntax.DotExpr:
			if n.Name.Name != "update" {
				err = cmp.Or(err, s.checkNotKnobs(n.X))
			}
		}
	})
	return err
}

func (s *Script) checkNotKnobs(x syntax.Expr) error {
	if !isNamed(x, knobsName) || x.(*syntax.Ident).Binding.(*resolve.Binding).Scope != resolve.Global {
		return nil
	}
	return s.program.Errorf(syntax.Start(x).Line, "PARAMS has only the defaults; "+
		"a hook reads the value of its run as params.name")
}

func isNamed(x syntax.Expr, name string) bool {
	variable, isVariable := x.(*syntax.Ident)
	return isVariable && variable.Name == name
}
