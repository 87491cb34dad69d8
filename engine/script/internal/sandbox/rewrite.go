package sandbox

import (
	"cmp"
	"fmt"

	"go.starlark.net/syntax"
)

// A rewriter puts guards around each operation whose work may grow with its operands:
//
//	as written                 as run
//	a + b                      $flat[a + b]
//	a * b                      $left[a] * $times[b]
//	a += b                     a += $update[$target[a] and b]
//	state[key]                 state[$deep[key]]
//	a * 0.5, task.wcet_ms + b  the same, since only numbers can take part
//
// The guards keep the order in which operands are evaluated, and the lines that errors name.
type rewriter struct {
	floats map[string]bool
	// temporaries counts the variables that were added.
	temporaries int
}

// A shape is what is sure about the value of an expression. Each needs fewer guards than the one before.
type shape int

const (
	anything shape = iota
	// small is a value with nothing inside it, whose size is bounded by the script's own text or by maxIntBits.
	small
	// number may be as large as another of the script's numbers, so x += x // 2 grows fast.
	number
	// constant is a number that the script's own text bounds, so x += 1 needs no guard.
	constant
	float
)

func (r *rewriter) block(statements []syntax.Stmt) (rewritten []syntax.Stmt) {
	for _, statement := range statements {
		switch s := statement.(type) {
		case *syntax.AssignStmt:
			rewritten = append(rewritten, r.assignment(s)...)
		case *syntax.DefStmt:
			r.defaults(s.Params)
			s.Body = r.block(s.Body)
		case *syntax.ExprStmt:
			r.visit(&s.X)
		case *syntax.ReturnStmt:
			r.visit(&s.Result)
		case *syntax.IfStmt:
			r.visit(&s.Cond)
			s.True, s.False = r.block(s.True), r.block(s.False)
		case *syntax.ForStmt:
			r.target(s.Vars)
			r.visit(&s.X)
			s.Body = r.block(s.Body)
		case *syntax.WhileStmt:
			// An error is given the line of the last step that could fail, and "while True: pass" has none of its own.
			if r.visit(&s.Cond) > anything && isAtom(s.Cond) {
				s.Cond = guarded(flatGuard, s.Cond)
			}
			s.Body = r.block(s.Body)
		}
		rewritten = append(rewritten, statement)
	}
	return rewritten
}

func isAtom(x syntax.Expr) bool {
	switch withoutParens(x).(type) {
	case *syntax.Ident, *syntax.Literal:
		return true
	}
	return false
}

// isKeyword reports whether a name always has the same value. In Starlark, that is so only after checkStatements.
func isKeyword(name string) bool { return name == "None" || name == "True" || name == "False" }

// guarded returns name[x].
func guarded(name string, x syntax.Expr) syntax.Expr {
	at, _ := x.Span()
	return &syntax.IndexExpr{X: &syntax.Ident{NamePos: at, Name: name}, Lbrack: at, Y: x, Rbrack: at}
}

func (r *rewriter) defaults(params []syntax.Expr) {
	for _, param := range params {
		if withDefault, has := param.(*syntax.BinaryExpr); has {
			r.visit(&withDefault.Y)
		}
	}
}

// key rewrites an expression whose value may be hashed.
func (r *rewriter) key(x *syntax.Expr) {
	if r.visit(x) == anything {
		*x = guarded(deepGuard, *x)
	}
}

func (r *rewriter) index(x *syntax.IndexExpr) {
	r.visit(&x.X)
	r.key(&x.Y)
}

// target rewrites what is assigned to.
func (r *rewriter) target(x syntax.Expr) {
	var parts []syntax.Expr
	switch x := x.(type) {
	case *syntax.IndexExpr:
		r.index(x)
		if _, isFixed := x.Y.(*syntax.Literal); !isFixed {
			x.X = guarded(tableGuard, x.X)
		}
	case *syntax.ParenExpr:
		r.target(x.X)
	case *syntax.TupleExpr:
		parts = x.List
	case *syntax.ListExpr:
		parts = x.List
	}
	for _, part := range parts {
		r.target(part)
	}
}

// assignment rewrites an assignment, and returns the statements that must come before it.
func (r *rewriter) assignment(s *syntax.AssignStmt) (before []syntax.Stmt) {
	r.target(s.LHS)
	right := r.visit(&s.RHS)
	name := updateGuard
	switch s.Op {
	case syntax.EQ, syntax.SLASH_EQ, syntax.SLASHSLASH_EQ, syntax.GTGT_EQ:
		return nil
	case syntax.STAR_EQ:
		name = timesGuard
	case syntax.PERCENT_EQ:
		name = formatGuard
	case syntax.LTLT_EQ:
		name = shiftGuard
	}
	if right == float && name != formatGuard || right == constant && name == updateGuard {
		return nil
	}
	// The guard reads the target a second time. So the parts of a[f(x)] go into variables, or f would be called twice.
	var again syntax.Expr
	switch target := withoutParens(s.LHS).(type) {
	case *syntax.Ident:
		again = &syntax.Ident{NamePos: target.NamePos, Name: target.Name}
	case *syntax.IndexExpr:
		copied := *target
		before = []syntax.Stmt{r.intoVariable(&target.X, &copied.X), r.intoVariable(&target.Y, &copied.Y)}
		again = &copied
	default:
		return nil // Such a target has been refused.
	}
	s.RHS = guarded(name, &syntax.BinaryExpr{X: guarded(targetGuard, again), OpPos: s.OpPos, Op: syntax.AND, Y: s.RHS})
	return before
}

func withoutParens(x syntax.Expr) syntax.Expr {
	if inner, hasParens := x.(*syntax.ParenExpr); hasParens {
		return withoutParens(inner.X)
	}
	return x
}

// intoVariable returns a statement that stores the value of x in a new variable, and makes both x and twin read that.
func (r *rewriter) intoVariable(x, twin *syntax.Expr) syntax.Stmt {
	at, _ := (*x).Span()
	r.temporaries++
	variable := func() syntax.Expr { return &syntax.Ident{NamePos: at, Name: fmt.Sprint("$", r.temporaries)} }
	store := &syntax.AssignStmt{OpPos: at, Op: syntax.EQ, LHS: variable(), RHS: *x}
	*x, *twin = variable(), variable()
	return store
}

// visit rewrites an expression, which may be nil, and returns its shape.
func (r *rewriter) visit(place *syntax.Expr) shape {
	switch x := (*place).(type) {
	case *syntax.Literal:
		return cmp.Or(map[syntax.Token]shape{syntax.INT: constant, syntax.FLOAT: float}[x.Token], small)
	case *syntax.Ident:
		if isKeyword(x.Name) {
			return small
		}
	case *syntax.ParenExpr:
		return r.visit(&x.X)
	case *syntax.UnaryExpr:
		if inner := r.visit(&x.X); x.Op != syntax.NOT {
			return max(inner, number)
		}
		return constant
	case *syntax.BinaryExpr:
		return r.binary(place, x)
	case *syntax.CondExpr:
		r.visit(&x.Cond)
		return min(r.visit(&x.True), r.visit(&x.False))
	case *syntax.DotExpr:
		r.visit(&x.X)
		if IsMethod(x.Name.Name) && x.Name.Name != "append" {
			*place = guarded(methodGuard, x)
		} else if r.floats[x.Name.Name] {
			return float
		}
	case *syntax.IndexExpr:
		r.index(x)
	case *syntax.SliceExpr:
		r.visitAll(&x.X, &x.Lo, &x.Hi, &x.Step)
		*place = guarded(flatGuard, x)
	case *syntax.CallExpr:
		r.call(x)
	case *syntax.LambdaExpr:
		r.defaults(x.Params)
		r.visit(&x.Body)
	default:
		return r.container(place)
	}
	return anything
}

func (r *rewriter) visitAll(places ...*syntax.Expr) {
	for _, place := range places {
		r.visit(place)
	}
}

func (r *rewriter) call(x *syntax.CallExpr) {
	r.visit(&x.Fn)
	for i, arg := range x.Args {
		named, isBinary := arg.(*syntax.BinaryExpr)
		spread, isUnary := arg.(*syntax.UnaryExpr)
		switch {
		case isBinary && named.Op == syntax.EQ:
			r.visit(&named.Y)
		case isUnary && (spread.Op == syntax.STAR || spread.Op == syntax.STARSTAR):
			r.visit(&spread.X)
			spread.X = guarded(flatGuard, spread.X)
		default:
			r.visit(&x.Args[i])
		}
	}
}

// container rewrites a list, a tuple, a dict or a comprehension. Only a dict takes more memory than steps.
func (r *rewriter) container(place *syntax.Expr) shape {
	var items []syntax.Expr
	switch x := (*place).(type) {
	case *syntax.ListExpr:
		items = x.List
	case *syntax.TupleExpr:
		items = x.List
	case *syntax.DictExpr:
		items = x.List
		*place = guarded(flatGuard, x)
	case *syntax.DictEntry:
		r.key(&x.Key)
		r.visit(&x.Value)
		return anything
	case *syntax.Comprehension:
		r.visit(&x.Body)
		for _, clause := range x.Clauses {
			if loop, isLoop := clause.(*syntax.ForClause); isLoop {
				r.target(loop.Vars)
				r.visit(&loop.X)
			} else {
				r.visit(&clause.(*syntax.IfClause).Cond)
			}
		}
		if entry, isEntry := x.Body.(*syntax.DictEntry); isEntry {
			entry.Key = guarded(entryGuard, entry.Key)
			*place = guarded(flatGuard, x)
		}
		return anything
	}
	if len(items) == 0 {
		return small
	}
	for i := range items {
		r.visit(&items[i])
	}
	return anything
}

func (r *rewriter) binary(place *syntax.Expr, x *syntax.BinaryExpr) shape {
	left, right := r.visit(&x.X), r.visit(&x.Y)
	either, both := max(left, right), min(left, right)
	guardPair := func(name string) { x.X, x.Y = guarded(leftGuard, x.X), guarded(name, x.Y) }
	switch x.Op {
	case syntax.AND, syntax.OR:
		return both
	case syntax.SLASH:
		return float
	case syntax.SLASHSLASH, syntax.GTGT:
		return numberFrom(left, right)
	case syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE:
		if either == anything {
			x.X = guarded(deepGuard, x.X)
		}
		return constant
	case syntax.IN, syntax.NOT_IN:
		guardPair(inGuard)
		return constant
	case syntax.LTLT:
		guardPair(shiftGuard)
		return number
	case syntax.STAR:
		if either == float {
			return float
		}
		if guardPair(timesGuard); both >= number {
			return number
		}
		return anything
	case syntax.PERCENT:
		if left >= number {
			return numberFrom(left, right)
		}
		guardPair(formatGuard)
		return anything
	case syntax.PLUS:
		if either < constant {
			*place = guarded(flatGuard, x)
		}
	default: // These work on sets and dicts too, and their result may be far smaller than their work.
		if either < constant {
			guardPair(combineGuard)
		}
	}
	if either >= number {
		return numberFrom(left, right)
	}
	return anything
}

// numberFrom returns the shape of a result that is sure to be a number, given those of its operands.
func numberFrom(left, right shape) shape {
	if max(left, right) == float {
		return float
	}
	return max(number, min(left, right))
}
