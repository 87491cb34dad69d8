package sweep

import (
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"
)

// A filter is a where clause.
type filter struct {
	at      place
	text    string
	program *vm.Program
	params  []int
}

// identifiers collects the names that an expression uses and does not bind itself.
type identifiers struct{ used, bound []string }

func (ids *identifiers) Visit(n *ast.Node) {
	switch n := (*n).(type) {
	case *ast.IdentifierNode:
		ids.used = append(ids.used, n.Value)
	case *ast.VariableDeclaratorNode:
		ids.bound = append(ids.bound, n.Name)
	}
}

func (r *specReader) filter(n node) (*filter, error) {
	if n.isNull() {
		return nil, nil
	}
	text, err := n.text("where")
	if err != nil {
		return nil, err
	}
	f := &filter{at: n.at(), text: text}
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, f.failure(err)
	}
	var ids identifiers
	ast.Walk(&tree.Node, &ids)
	// The clock would make the same spec give other points tomorrow.
	options := []expr.Option{expr.DisableBuiltin("now")}
	for _, name := range ids.used {
		if slices.Contains(ids.bound, name) {
			continue
		}
		param, err := r.find(name, f.at+": in where")
		if err != nil {
			return nil, err
		}
		f.params, options = append(f.params, param), append(options, expr.DisableBuiltin(name))
	}
	if f.program, err = expr.Compile(text, options...); err != nil {
		return nil, f.failure(err)
	}
	return f, nil
}

func (f *filter) failure(err error) error {
	cause, _, _ := strings.Cut(err.Error(), "\n")
	return f.at.errorf("where %q: %s", f.text, cause)
}

// keeps reports whether a point, not yet resolved, passes. env is scratch space.
func (f *filter) keeps(p *Point, env map[string]any) (bool, error) {
	for _, param := range f.params {
		v, name := p.values[param], p.catalog.names[param]
		if env[name] = p.catalog.params[param].Type.column().Value(v.Cell); v.Text != "" {
			env[name] = v.Text
		}
		if whole, ok := env[name].(int64); ok {
			env[name] = int(whole)
		}
	}
	result, err := expr.Run(f.program, env)
	if err != nil {
		return false, f.failure(err)
	}
	keep, ok := result.(bool)
	if !ok {
		return false, f.at.errorf("where %q gives %v, not true or false", f.text, result)
	}
	return keep, nil
}
