package sweep

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Condition is a formula that is true or false of one run, such as "wait_ms > 5 and servers == 2". It is written as
// a derived metric is. Only one goroutine may use it.
type Condition struct {
	text    string
	formula *expression.Formula
	// derived has the derived metrics that it needs, by name.
	derived map[string]*expression.Formula
	// columns lists the stored columns that it needs, directly or through those.
	columns []string
	types   map[string]output.Type
}

// Condition compiles a formula of the plan's parameters, metrics and derived metrics. Its errors are bad input.
func (p *Plan) Condition(text string) (*Condition, error) {
	m := p.Manifest()
	columns := append(slices.Clone(m.Params), output.Param{Column: output.Column{Name: "rep", Type: output.Int}})
	for _, metric := range m.AllMetrics() {
		columns = append(columns, output.Param{Column: metric.Column})
	}
	c := &Condition{text: text, derived: map[string]*expression.Formula{}, types: map[string]output.Type{}}
	for _, column := range columns {
		c.types[column.Name] = column.Type
	}
	var err error
	if c.formula, err = c.compile(text, columns, m.Derived); err != nil {
		return nil, usererr.Wrap(err)
	}
	if !c.formula.IsTruth {
		return nil, usererr.Wrap(errors.New("it gives a number, and must be true or false; compare it, as in X > 0"))
	}
	return c, nil
}

// compile compiles a formula, and the derived metrics that it needs.
func (c *Condition) compile(text string, columns []output.Param, all []output.Derived) (*expression.Formula, error) {
	formula, err := expression.CompileFormula(text, columns)
	if err != nil {
		return nil, err
	}
	for _, name := range formula.Uses {
		i := slices.IndexFunc(all, func(d output.Derived) bool { return d.Name == name })
		switch {
		case c.derived[name] != nil || slices.Contains(c.columns, name):
		case i < 0:
			c.columns = append(c.columns, name)
		default:
			// The derived metrics are the last columns, and each may use only the columns before it.
			earlier := columns[:slices.IndexFunc(columns, func(p output.Param) bool { return p.Name == name })]
			if c.derived[name], err = c.compile(all[i].Formula, earlier, all); err != nil {
				return nil, fmt.Errorf("the metric %s: %w", name, err)
			}
		}
	}
	return formula, nil
}

// String returns the formula as it was written.
func (c *Condition) String() string { return c.text }

// Columns names the columns of a row that the condition reads, directly or through derived metrics.
func (c *Condition) Columns() []string { return c.columns }

// Holds reports whether the condition is true of the first row of a batch, such as [Replay.Run] returns. A column that
// the batch lacks counts as null, and a condition that comes out null does not hold.
func (c *Condition) Holds(row *output.Batch) bool {
	return c.evaluate(c.formula, row, map[string]output.Cell{}) == 1
}

// Values returns a batch of one row, with the value of each name in the formula.
func (c *Condition) Values(row *output.Batch) *output.Batch {
	var columns []output.Column
	for _, name := range c.formula.Uses {
		columns = append(columns, output.Column{Name: name, Type: c.types[name]})
	}
	values := output.NewBatch(columns)
	known := map[string]output.Cell{}
	for i, name := range c.formula.Uses {
		values.Append(i, c.cell(name, row, known), 1)
	}
	return values
}

// evaluate returns a formula's value. known has the derived metrics so far, so that none is worked out twice.
func (c *Condition) evaluate(formula *expression.Formula, row *output.Batch, known map[string]output.Cell) float64 {
	inputs := make([]expression.Input, len(formula.Uses))
	for i, name := range formula.Uses {
		inputs[i].Cell = c.cell(name, row, known)
	}
	return formula.Evaluate(inputs, 1)[0]
}

func (c *Condition) cell(name string, row *output.Batch, known map[string]output.Cell) output.Cell {
	if formula := c.derived[name]; formula != nil {
		if _, isKnown := known[name]; !isKnown {
			known[name] = output.Cell{Number: c.evaluate(formula, row, known)}
		}
		return known[name]
	}
	if column := row.Index(name); column >= 0 {
		return row.Cell(0, column)
	}
	return output.Null()
}
