package expression

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Filter is a compiled where clause.
type Filter struct {
	At   usererr.Place
	Text string
	// Doubt is not nil if the declared words or types give some comparison the same answer at every point. The
	// caller decides whether that is an error.
	Doubt error
	// Files lists the names that a File parameter is compared with, so that the caller can check that they exist.
	Files []string

	// key is what messages call the expression: where in a spec, and --where on the command line.
	key     string
	catalog *model.Catalog
	program *vm.Program
	params  []int
	shape   shape
}

// CompileFilter compiles a where clause over the parameters of a model.
func CompileFilter(c *model.Catalog, text string, at usererr.Place) (*Filter, error) {
	f := &Filter{At: at, Text: text, key: "where", catalog: c}
	tree, err := parse(text)
	if err != nil {
		return nil, f.adviseQuotes(f.failure(err))
	}
	ast.Walk(&tree.Node, &f.shape)
	// With now(), the same spec could give other points tomorrow.
	options := []expr.Option{expr.DisableBuiltin("now")}
	for _, name := range f.shape.freeNames() {
		param, err := c.Find(name, at+": in where")
		if err != nil {
			return nil, f.adviseQuotes(err)
		}
		f.params = append(f.params, param)
		options = append(options, expr.DisableBuiltin(name))
	}
	ast.Walk(&tree.Node, visitor(f.checkComparison))
	options = append(options, expr.Patch(visitor(f.useListsAsText)))
	if !f.shape.isPlain() {
		options = append(options, expr.Patch(visitor(addMeter)))
	}
	if f.program, err = expr.Compile(text, options...); err != nil {
		return nil, f.failure(err)
	}
	return f, nil
}

// A visitor sees the nodes of an expression, children first.
type visitor func(*ast.Node)

func (v visitor) Visit(n *ast.Node) { v(n) }

func (f *Filter) failure(err error) error {
	cause, _, _ := strings.Cut(err.Error(), "\n")
	return f.errorf("%s", cause)
}

func (f *Filter) errorf(format string, args ...any) error {
	return f.At.Errorf("%s %.200q: "+format, append([]any{f.key, f.Text}, args...)...)
}

// An evaluator offers each FloatList twice: as a list under its own name, and under that name with textSuffix as
// the text of its column, such as "1,2,5".
const textSuffix = " as text"

var textFunctions = []string{"split", "string", "hasPrefix", "hasSuffix", "indexOf", "replace"}

// useListsAsText renames a FloatList that is compared with text or passed to a text function, so that it is text
// there.
func (f *Filter) useListsAsText(n *ast.Node) {
	var operand ast.Node
	switch n := (*n).(type) {
	case *ast.BinaryNode:
		if len(textsOf(n.Right)) > 0 {
			operand = n.Left
		} else if len(textsOf(n.Left)) > 0 {
			operand = n.Right
		}
	case *ast.BuiltinNode:
		if slices.Contains(textFunctions, n.Name) && len(n.Arguments) > 0 {
			operand = n.Arguments[0]
		}
	}
	if p := f.paramOf(operand); p != nil && p.Type == model.FloatList {
		operand.(*ast.IdentifierNode).Value += textSuffix
	}
}

// An Evaluator applies a filter to the points of one study, on one goroutine.
type Evaluator struct {
	filter *Filter
	vm     vm.VM
	env    map[string]any
	meter  meter
	// cells has the values that are in env, in the order of the filter's params. If hasAnswer is set, answer is what
	// they gave. Neighbouring points often differ in nothing that the filter names.
	cells             []output.Cell
	answer, hasAnswer bool
}

// NewEvaluator returns an evaluator for a spec with the given number of points. They share the limit on steps
// equally.
func (f *Filter) NewEvaluator(points int) *Evaluator {
	e := &Evaluator{filter: f, meter: meter{allowed: min(maxStepsEach, maxMeteredSteps/points)}}
	e.env = map[string]any{meterName: e.meter.charge}
	return e
}

// addedDefault returns the default of a parameter that a script has added. That depends on which script a point
// uses, so only the resolved point has it. It is null at a point that uses no such script.
func addedDefault(p *model.Point, param int) *model.Value {
	resolved := &model.Point{Catalog: p.Catalog, Values: slices.Clone(p.Values), At: p.At}
	_, _ = resolved.Resolve() // The filter may be there to drop just such a point. If not, it is refused later.
	return resolved.Values[param]
}

// Keeps reports whether a point passes the filter. It takes the point as the spec has it, before it is resolved.
func (e *Evaluator) Keeps(p *model.Point) (bool, error) {
	f := e.filter
	for i, param := range f.params {
		declared := &f.catalog.Params[param]
		v := p.Values[param]
		if v.IsNull() && param >= len(p.Values)-f.catalog.AddedParams {
			v = addedDefault(p, param)
		}
		if i == len(e.cells) {
			e.cells = append(e.cells, v.Cell)
		} else if model.SameCell(e.cells[i], v.Cell) {
			continue
		}
		e.cells[i] = v.Cell
		e.hasAnswer = false
		e.env[declared.Name] = valueOf(declared, v)
		if declared.Type == model.FloatList {
			e.env[declared.Name+textSuffix] = declared.Type.Column().Value(v.Cell)
		}
	}
	if e.hasAnswer {
		return e.answer, nil
	}
	e.meter.used = 0
	result, err := e.vm.Run(f.program, e.env)
	if e.meter.spent() || err != nil && strings.Contains(err.Error(), "memory budget") {
		err = errTooCostly
	}
	if err != nil {
		return false, f.failure(err)
	}
	keep, ok := result.(bool)
	if !ok {
		return false, f.At.Errorf("where %.200q gives %.200s, not true or false", f.Text, fmt.Sprint(result))
	}
	e.answer = keep
	e.hasAnswer = true
	return keep, nil
}

var errTooCostly = errors.New("it takes too many steps for a filter of these points; " +
	"list the values under params instead")

// valueOf returns a value as the virtual machine takes it.
func valueOf(p *model.Param, v *model.Value) any {
	switch {
	case v.Numbers != nil:
		list := make([]any, len(v.Numbers))
		for i, number := range v.Numbers {
			list[i] = number
		}
		return list
	case v.Text != "":
		return v.Text
	case p.Type == model.Int && !v.IsNull():
		return int(v.Number)
	}
	return p.Type.Column().Value(v.Cell)
}
