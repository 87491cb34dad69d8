package expression

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// A Condition is a formula that is true or false of one run, as soon as that has ended. Any goroutine may use it.
type Condition struct {
	// Metrics lists the model's metrics that it needs, and Derived the derived ones, also through other formulas.
	Metrics []int
	Derived []output.Derived

	catalog *model.Catalog
	// terms has each name that is needed, after the names that its own formula needs. The condition is the last.
	terms []term
}

// A term is a parameter, a metric of the model, or a formula of earlier terms.
type term struct {
	name string
	// column counts the parameters first, and then the metrics.
	column   int
	formula  *Formula
	operands []int
}

// CompileCondition compiles a formula of a model's parameters and metrics, and of some derived metrics.
func CompileCondition(c *model.Catalog, derived []output.Derived, text string) (*Condition, error) {
	columns := c.ParamColumns()
	for _, m := range c.Measures(derived).AllMetrics() {
		columns = append(columns, output.Param{Column: m.Column})
	}
	condition := &Condition{catalog: c}
	if err := condition.addFormula("", text, columns, derived); err != nil {
		return nil, cmp.Or(refuseRatios(c.Measures(derived), text), err)
	}
	if !condition.terms[len(condition.terms)-1].formula.IsTruth {
		return nil, errors.New("it is a number, and must be true or false; compare it with something")
	}
	return condition, nil
}

// ErrRatio marks the refusal of a condition that names a ratio.
var ErrRatio = errors.New("a ratio is not allowed here, as the formula sees one run and not its baseline")

func refuseRatios(m *output.Manifest, text string) error {
	for _, name := range NamesIn(text) {
		if metric, isRatio, _ := m.FindMeasure(name); isRatio {
			return fmt.Errorf("%w; in place of %s, compare %s with a number", ErrRatio, name, metric.Name)
		}
	}
	return nil
}

// addFormula adds the term of a formula, after those of the names in it.
func (c *Condition) addFormula(name, text string, columns []output.Param, derived []output.Derived) error {
	formula, err := CompileFormula(text, columns)
	if err != nil {
		return err
	}
	own := term{name: name, formula: formula}
	for _, used := range formula.Uses {
		isUsed := func(t term) bool { return t.name == used }
		if !slices.ContainsFunc(c.terms, isUsed) {
			if err := c.addName(used, columns, derived); err != nil {
				return err
			}
		}
		own.operands = append(own.operands, slices.IndexFunc(c.terms, isUsed))
	}
	c.terms = append(c.terms, own)
	return nil
}

func (c *Condition) addName(name string, columns []output.Param, derived []output.Derived) error {
	column := slices.IndexFunc(columns, func(c output.Param) bool { return c.Name == name })
	metric := column - len(c.catalog.Params)
	if metric >= len(c.catalog.Metrics) {
		d := derived[metric-len(c.catalog.Metrics)]
		c.Derived = append(c.Derived, d)
		if err := c.addFormula(name, d.Formula, columns[:column], derived); err != nil {
			return fmt.Errorf("in the metric %s: %w", name, err)
		}
		return nil
	}
	if metric >= 0 {
		c.Metrics = append(c.Metrics, metric)
	}
	c.terms = append(c.terms, term{name: name, column: column})
	return nil
}

// Holds reports whether the condition is true of a run. A null is not true.
func (c *Condition) Holds(p *model.Point, metrics []float64) bool {
	values := make([]Input, len(c.terms))
	var inputs []Input
	for i, t := range c.terms {
		switch metric := t.column - len(p.Values); {
		case t.formula != nil:
			inputs = inputs[:0]
			for _, operand := range t.operands {
				inputs = append(inputs, values[operand])
			}
			values[i].Cell.Number = t.formula.Of(inputs)
		case metric >= 0:
			values[i].Cell.Number = c.catalog.Metrics[metric].Type.AsStored(metrics[metric])
		default:
			values[i] = inputOf(p.Values[t.column])
		}
	}
	return values[len(values)-1].Cell.Number > 0
}
