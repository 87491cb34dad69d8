package expression

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Derivation gives a parameter its value from those of others, as in "tasks: 5 * cores".
type Derivation struct {
	Param int
	At    usererr.Place
	Text  string
	// Sources lists the parameters that the formula names.
	Sources []int

	formula *Formula
}

// CompileDerivation compiles the formula of one parameter.
func CompileDerivation(c *model.Catalog, param int, text string, at usererr.Place) (*Derivation, error) {
	declared := &c.Params[param]
	if declared.Type > model.Bool {
		return nil, at.Errorf("%s is not a number, so no formula gives it; to pair its values with those of "+
			"another parameter, use zip or points", declared.Name)
	}
	formula, err := (&Formula{columns: c.ParamColumns(), isDecimal: true}).from(text)
	switch {
	case err != nil:
		return nil, at.Errorf("the formula of %s: %w", declared.Name, err)
	case declared.Type == model.Bool && !formula.IsTruth:
		return nil, at.Errorf("%s is true or false, and %.200q is a number", declared.Name, text)
	case declared.Type != model.Bool && formula.IsTruth:
		return nil, at.Errorf("%s is a number, and %.200q is true or false", declared.Name, text)
	}
	d := &Derivation{Param: param, At: at, Text: text, formula: formula}
	for _, name := range formula.Uses {
		d.Sources = append(d.Sources, slices.Index(c.Names, name))
	}
	return d, nil
}

// Derivations is a list in which each comes after those whose parameters it names.
type Derivations []*Derivation

// InOrder sorts derivations so that they can be applied one after the other. It refuses a cycle.
func InOrder(c *model.Catalog, unordered Derivations) (ordered Derivations, err error) {
	// path holds the parameters that wait for the one that is being visited.
	var visit func(d *Derivation, path []int) error
	visit = func(d *Derivation, path []int) error {
		if d == nil || slices.Contains(ordered, d) {
			return nil
		}
		if start := slices.Index(path, d.Param); start >= 0 {
			cycle := c.NamesOf(append(path[start:], d.Param))
			return d.At.Errorf("derive has a cycle: %s", strings.Join(cycle, " needs "))
		}
		for _, source := range d.Sources {
			if err := visit(unordered.Of(source), append(path, d.Param)); err != nil {
				return err
			}
		}
		ordered = append(ordered, d)
		return nil
	}
	for i := 0; i < len(unordered) && err == nil; i++ {
		err = visit(unordered[i], nil)
	}
	return ordered, err
}

// Of returns the derivation of a parameter, or nil.
func (all Derivations) Of(param int) *Derivation {
	if i := slices.IndexFunc(all, func(d *Derivation) bool { return d.Param == param }); i >= 0 {
		return all[i]
	}
	return nil
}

// Roots returns the parameters that a parameter comes from in the end, which are not derived themselves.
func (all Derivations) Roots(param int) (roots []int) {
	isNeeded := map[int]bool{param: true}
	for _, d := range slices.Backward(all) {
		for _, source := range d.Sources {
			isNeeded[source] = isNeeded[source] || isNeeded[d.Param]
		}
	}
	for other, needed := range isNeeded {
		if needed && all.Of(other) == nil {
			roots = append(roots, other)
		}
	}
	slices.Sort(roots)
	return roots
}

// Apply gives a point its derived values. It leaves them unchecked, since a filter may yet drop the point.
func (all Derivations) Apply(p *model.Point) {
	for _, d := range all {
		inputs := make([]Input, len(d.Sources))
		for i, source := range d.Sources {
			inputs[i] = inputOf(p.Values[source])
		}
		p.SetComputed(d.Param, asTyped(d.formula.Of(inputs)), d.At)
	}
}

// inputOf returns a parameter's value as a formula takes it. A keyword such as auto is not the number 0.
func inputOf(v *model.Value) Input {
	if v.Text != "" {
		return Input{Cell: output.Cell{Number: math.NaN(), Text: v.Text}}
	}
	return Input{Cell: v.Cell}
}

// asTyped removes what binary arithmetic adds to a short decimal, so that 0.1 * 3 is the 0.3 that a user would have
// typed. It takes a number for a short decimal if its first 12 digits end in four zeros. So 1 / 3 stays as it is.
func asTyped(number float64) float64 {
	if number == math.Trunc(number) || math.IsNaN(number) {
		return number
	}
	rounded := strconv.FormatFloat(number, 'e', 11, 64)
	if strings.Contains(rounded, "0000e") {
		number, _ = strconv.ParseFloat(rounded, 64)
	}
	return number
}

// jumping lists the operations whose result jumps if an operand is off by a last bit. In binary, 0.1 * 3 * 10 is just
// above 3, so its ceil would be 4.
var jumping = []string{"floor", "ceil", "round", "%", "==", "!=", "<", "<=", ">", ">="}

func onDecimals(o operation) operation {
	do := o.do
	o.do = func(a, b, c float64) float64 { return do(asTyped(a), asTyped(b), c) }
	return o
}

// Resolve is [model.Point.Resolve] for a point with derived values. It refuses a value that could not have been typed.
//
// It also refuses a formula that has used a default which does not hold at the point. For example, cores is 2 by
// default, but a task file may have its own number. The model finds that out only after the formula has been applied.
func (all Derivations) Resolve(p *model.Point) (seconds float64, err error) {
	if len(all) == 0 {
		return p.Resolve()
	}
	var defaulted []int
	for _, d := range all {
		if err := d.checkValue(p); err != nil {
			return 0, err
		}
		for _, source := range d.Sources {
			if !p.Values[source].Given() {
				defaulted = append(defaulted, source)
			}
		}
	}
	if seconds, err = p.Resolve(); err != nil {
		return 0, err
	}
	for _, source := range defaulted {
		if !model.SameCell(p.Values[source].Cell, p.Catalog.Defaults[source].Cell) {
			return 0, all.wrongDefault(p, source)
		}
	}
	return seconds, nil
}

func (all Derivations) wrongDefault(p *model.Point, source int) error {
	c := p.Catalog
	d := all[slices.IndexFunc(all, func(d *Derivation) bool { return slices.Contains(d.Sources, source) })]
	advice := "give " + c.Names[source] + " a value, or write the number into the formula"
	if !p.Applies(source) {
		// A value would be refused or dropped, as one of cores is with a chip.
		advice = "it does not apply there, so write the number into the formula, or pair the values under points"
	}
	return d.At.Errorf("the formula of %s would take the default of %s, which is %s, but at the point %s it is %s; %s",
		c.Names[d.Param], c.Names[source], c.Format(source, c.Defaults[source]), p.Braced(),
		c.Format(source, p.Values[source]), advice)
}

func (d *Derivation) checkValue(p *model.Point) error {
	c := p.Catalog
	declared := &c.Params[d.Param]
	v := p.Values[d.Param]
	if !v.IsNull() && declared.CheckNumber(v.Number, "") == nil {
		return nil
	}
	origin := d.Text
	for i, source := range d.Sources {
		origin += [2]string{" with ", ", "}[min(i, 1)] + c.Names[source] + "=" + c.Format(source, p.Values[source])
	}
	if v.IsNull() {
		return d.At.Errorf("%s gets no number from %s; a keyword, a null and a division by zero give none",
			declared.Name, origin)
	}
	advice := "change the formula, or leave the point out with where"
	if declared.Type == model.Int && v.Number != math.Trunc(v.Number) {
		advice = "use round, floor or ceil"
	}
	return d.At.Errorf("%w. It comes from %s; %s", declared.CheckNumber(v.Number, ""), origin, advice)
}
