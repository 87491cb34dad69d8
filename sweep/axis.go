package sweep

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
)

// defaultWord leaves a parameter as if it were not given.
const defaultWord = "default"

// An axis is the values of one parameter in a study.
type axis struct {
	param int
	at    place
	size  int
	value func(i int) *value
	// rising marks values that are in order already.
	rising bool
	// json is how a manifest writes it.
	json any
}

// remember computes the values of a short axis once.
func (a *axis) remember() *axis {
	if a.size <= 1<<16 {
		values := make([]*value, a.size)
		for i := range values {
			values[i] = a.value(i)
		}
		a.value = func(i int) *value { return values[i] }
	}
	return a
}

// axis reads a value, a list or a range.
func (r *specReader) axis(param int, n node) (*axis, error) {
	if n.isMapping() {
		return r.rangeAxis(param, n)
	}
	values, err := r.list(param, n)
	if err != nil {
		return nil, err
	}
	texts := make([]any, len(values))
	for i, v := range values {
		texts[i] = r.jsonOf(param, v)
	}
	a := &axis{param: param, at: n.at(), size: len(values), value: func(i int) *value { return values[i] }, json: texts}
	if len(values) == 1 {
		a.json = texts[0]
	}
	return a, nil
}

func (c *catalog) jsonOf(param int, v *value) any {
	if numbers, ok := v.loaded.([]float64); ok {
		return numbers
	}
	switch {
	case v.at == "":
		return defaultWord
	case v.Text != "":
		return v.Text
	}
	return c.params[param].Type.column().Value(v.Cell)
}

func (r *specReader) list(param int, n node) (values []*value, err error) {
	p, items := &r.params[param], n.items()
	if len(items) == 0 {
		return nil, n.at().errorf("%s is an empty list", p.Name)
	}
	if p.Type == FloatList && !slices.ContainsFunc(items, node.isList) {
		items = []node{n}
	}
	for _, item := range items {
		// In a file a null may be a value that was lost. A flag may repeat the null of a row.
		if item.isNull() && item.Value != "" && p.Default != "" && item.Line > 0 {
			return nil, item.at().errorf("%s is null; write a value, or %s", p.Name, defaultWord)
		}
		if item.isNull() && item.Value != "" || item.Value == defaultWord {
			values = append(values, r.defaults[param])
			continue
		}
		parts := []node{item}
		if p.Type == FloatList {
			parts = item.items()
		}
		texts := make([]string, len(parts))
		for i, part := range parts {
			if texts[i], err = part.text("a value of " + p.Name); err != nil {
				return nil, err
			}
		}
		parsed, err := r.values(param, strings.Join(texts, ","), item)
		if err != nil {
			return nil, err
		}
		values = append(values, parsed...)
	}
	return values, nil
}

// values reads one item of a list. Only a glob gives several values.
func (r *specReader) values(param int, text string, n node) ([]*value, error) {
	if p := &r.params[param]; p.Type != File || slices.Contains(p.Words, text) {
		v, err := r.parse(param, text, n.at())
		return []*value{v}, err
	}
	names, err := r.inputs.expand(text, n.dir, n.at())
	values := make([]*value, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		values[i], err = r.inputs.load(r.catalog, param, names[i], n.dir, n.at())
	}
	return values, err
}

// An interval is the ends of a range, or of a sampled parameter.
type interval struct {
	from, to float64
	log      bool
}

func (r *specReader) interval(param int, fields map[string]node, at place) (in interval, err error) {
	p := &r.params[param]
	if p.Type != Float && p.Type != Int {
		return in, at.errorf("%s is not a number, so it takes a list and no range", p.Name)
	}
	for i, end := range []*float64{&in.from, &in.to} {
		name := []string{"from", "to"}[i]
		n, ok := fields[name]
		if !ok {
			return in, at.errorf("the range of %s has no %q", p.Name, name)
		}
		text, err := n.text(name)
		if err == nil {
			*end, err = p.parseNumber(text, n.at())
		}
		if err != nil {
			return in, err
		}
	}
	if n, ok := fields["log"]; ok {
		text, err := n.choice("value of log", "true", "false", "True", "False")
		if in.log = strings.EqualFold(text, "true"); err != nil {
			return in, err
		}
	}
	switch {
	case in.from > in.to:
		err = at.errorf("the range of %s is reversed: from %s is above to %s", p.Name, formatNumber(in.from), formatNumber(in.to))
	case in.log && in.from <= 0:
		err = at.errorf("a log range of %s must start above 0", p.Name)
	}
	return in, err
}

func (in interval) json(more ...member) object {
	o := append(object{{"from", in.from}, {"to", in.to}}, more...)
	if in.log {
		o = append(o, member{"log", true})
	}
	return o
}

// along returns the number a fraction of the way through the interval.
func (in interval) along(fraction float64) float64 {
	number := in.from + float64(fraction*(in.to-in.from))
	if in.log {
		number = in.from * rng.Pow(in.to/in.from, fraction)
	}
	return min(max(number, in.from), in.to)
}

// asDecimal returns the decimal that a number was written as.
func asDecimal(number float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(number, 'g', -1, 64))
	return exact
}

// steps returns the numbers from + i × step, in decimal arithmetic.
func steps(from, step *big.Rat) func(int) float64 {
	return func(i int) float64 {
		var sum big.Rat
		number, _ := sum.Add(from, sum.Mul(step, sum.SetInt64(int64(i)))).Float64()
		return number
	}
}

func (r *specReader) rangeAxis(param int, n node) (*axis, error) {
	p, at := &r.params[param], n.at()
	fields, err := n.fields("the range of "+p.Name, "from", "to", "step", "count", "log")
	if err != nil {
		return nil, err
	}
	in, err := r.interval(param, fields, at)
	if err != nil {
		return nil, err
	}
	a := &axis{param: param, at: at, rising: true}
	var number func(int) float64
	step, byStep := fields["step"]
	switch count, byCount := fields["count"]; {
	case byStep == byCount:
		err = at.errorf("the range of %s needs either step or count", p.Name)
	case byStep:
		number, err = a.byStep(p, in, step)
	default:
		number, err = a.byCount(p, in, count)
	}
	if err != nil {
		return nil, err
	}
	a.value = func(i int) *value { return r.newValue(param, output.Cell{Number: number(i)}, at) }
	return a.remember(), nil
}

func (a *axis) byStep(p *Param, in interval, n node) (func(int) float64, error) {
	step, ok := parseDecimal(strings.TrimSpace(n.Value))
	switch {
	case in.log:
		return nil, a.at.errorf("a log range of %s takes count, not step", p.Name)
	case !ok || step <= 0:
		return nil, n.at().errorf("the step of %s is %q; it must be a number above 0", p.Name, n.Value)
	case p.Type == Int && step != math.Trunc(step):
		return nil, n.at().errorf("the step of %s is %s; it must be a whole number", p.Name, n.Value)
	}
	length := new(big.Rat).Sub(asDecimal(in.to), asDecimal(in.from))
	length.Quo(length, asDecimal(step))
	if length.Cmp(big.NewRat(maxPoints, 1)) >= 0 {
		return nil, a.at.errorf("the range of %s is past the limit of 10^7 points", p.Name)
	}
	a.size, a.json = int(new(big.Int).Quo(length.Num(), length.Denom()).Int64())+1, in.json(member{"step", step})
	return steps(asDecimal(in.from), asDecimal(step)), nil
}

// byCount spreads values evenly, or evenly in their logarithm. Whole numbers are rounded.
func (a *axis) byCount(p *Param, in interval, n node) (func(int) float64, error) {
	count, err := n.integer("the count of "+p.Name, 1, maxPoints, "10^7 points")
	if err != nil {
		return nil, err
	}
	if count == 1 && in.from != in.to {
		return nil, n.at().errorf("the count of %s is 1, but its range has two ends", p.Name)
	}
	a.size, a.json = int(count), in.json(member{"count", count})
	gaps := max(1, count-1)
	step := new(big.Rat).Sub(asDecimal(in.to), asDecimal(in.from))
	linear := steps(asDecimal(in.from), step.Quo(step, big.NewRat(gaps, 1)))
	return func(i int) (number float64) {
		if in.log && i > 0 && int64(i) < gaps {
			// To 12 digits, so that the middle of 1 and 100 is 10.
			number, _ = strconv.ParseFloat(strconv.FormatFloat(in.along(float64(i)/float64(gaps)), 'e', 11, 64), 64)
		} else {
			number = linear(i)
		}
		if p.Type == Int {
			number = math.Round(number)
		}
		return min(max(number, in.from), in.to)
	}, nil
}
