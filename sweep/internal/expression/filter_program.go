package expression

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/vm"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A rowProgram is a part of a [RowFilter] that is true, false or null. It runs on the virtual machine.
type rowProgram struct {
	checks  *Filter
	program *vm.Program
	// ofPoint and ofRun are the columns that it names.
	ofPoint, ofRun []programInput

	vm      vm.VM
	env     map[string]any
	meter   meter
	answers []float64
}

// A programInput is a column, with its place in [RowFilter.Uses].
type programInput struct {
	*model.Param
	place int
}

func (f *RowFilter) compileProgram(n ast.Node) (*rowProgram, error) {
	catalog := f.checks.catalog
	p := &rowProgram{checks: f.checks, meter: meter{allowed: maxStepsEach}}
	p.env = map[string]any{meterName: p.meter.charge}
	// The library compiles only text. So it is given a text of one node, which the first patch replaces.
	options := []expr.Option{
		expr.Patch(visitor(func(root *ast.Node) { *root = cloneNode(n) })),
		expr.Patch(visitor(f.checks.useListsAsText)),
		expr.Patch(new(nullGuard)),
	}
	if mayGrow(n) {
		options = append(options, expr.Patch(visitor(addMeter)))
	}
	for _, place := range f.placesIn(n) {
		column := f.Uses[place]
		input := programInput{&catalog.Params[slices.Index(catalog.Names, column.Name)], place}
		if column.OfRun {
			p.ofRun = append(p.ofRun, input)
		} else {
			p.ofPoint = append(p.ofPoint, input)
		}
		options = append(options, expr.DisableBuiltin(column.Name))
	}
	var err error
	if p.program, err = expr.Compile("nil", options...); err != nil {
		return nil, p.failure(err)
	}
	return p, nil
}

// These functions take one step, and give one number.
var cheapFunctions = []string{"abs", "min", "max", "floor", "ceil", "round", "int", "float", "log2", "len"}

// mayGrow reports whether an expression needs the meter, which makes it many times slower.
func mayGrow(n ast.Node) bool {
	var s shape
	ast.Walk(&n, visitor(func(n *ast.Node) {
		if call, ok := (*n).(*ast.BuiltinNode); !ok || !slices.Contains(cheapFunctions, call.Name) {
			s.Visit(n)
		}
	}))
	return !s.isPlain()
}

// cloneNode returns a deep copy, which patches may change. The parser itself shares nodes, such as the x of 0 < x < 1.
func cloneNode(n ast.Node) ast.Node {
	clone := reflect.New(reflect.TypeOf(n).Elem())
	clone.Elem().Set(reflect.ValueOf(n).Elem())
	for _, field := range clone.Elem().Fields() {
		if !field.CanSet() {
			continue
		}
		switch child := field.Interface().(type) {
		case ast.Node:
			field.Set(reflect.ValueOf(cloneNode(child)))
		case []ast.Node:
			children := make([]ast.Node, len(child))
			for i := range child {
				children[i] = cloneNode(child[i])
			}
			field.Set(reflect.ValueOf(children))
		}
	}
	return clone.Interface().(ast.Node)
}

// evaluate returns an answer for each run. If the program names no column of a run, it runs only once.
func (p *rowProgram) evaluate(inputs []Input, runs int) (answers []float64, err error) {
	for _, input := range p.ofPoint {
		p.set(input.Param, inputs[input.place].Cell)
	}
	p.answers = slices.Grow(p.answers[:0], runs)[:runs]
	for run := range runs {
		if run > 0 && p.ofRun == nil {
			p.answers[run] = p.answers[0]
			continue
		}
		for _, input := range p.ofRun {
			p.set(input.Param, output.Cell{Number: inputs[input.place].Values[run]})
		}
		if p.answers[run], err = p.run(); err != nil {
			return nil, err
		}
	}
	return p.answers, nil
}

func (p *rowProgram) set(column *model.Param, cell output.Cell) {
	value := model.Value{Cell: cell}
	if column.Type == model.FloatList {
		value.Numbers = numbersIn(cell.Text)
		p.env[column.Name+textSuffix] = output.Text.Value(cell)
	}
	p.env[column.Name] = valueOf(column, &value)
}

func (p *rowProgram) run() (float64, error) {
	p.meter.used = 0
	result, err := p.vm.Run(p.program, p.env)
	if p.meter.spent() || err != nil && strings.Contains(err.Error(), "memory budget") {
		return 0, p.checks.errorf("it takes too many steps")
	}
	if err != nil {
		return 0, p.failure(err)
	}
	switch result := result.(type) {
	case nil:
		return math.NaN(), nil
	case bool:
		return truth(result), nil
	}
	return 0, p.checks.errorf("it gives %.200s, not true or false", fmt.Sprint(result))
}

// failure leaves out the position that the library adds to an error, since that is not one in the user's text.
func (p *rowProgram) failure(err error) error {
	if located, ok := errors.AsType[*file.Error](err); ok {
		return p.checks.errorf("%s", located.Message)
	}
	return p.checks.failure(err)
}
