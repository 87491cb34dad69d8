package spec

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An Interval holds the two ends of a range or of a sampled parameter.
type Interval struct {
	From, To float64
	Log      bool
}

// A Range is Count numbers from an interval. They are Step apart, or spread evenly over the interval if Step is 0.
type Range struct {
	Interval
	Step  float64
	Count int
}

// AsDecimal returns the exact decimal that a number was written as, such as 1/10 for 0.1. Steps that are added up
// in this form gather no rounding error.
func AsDecimal(number float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(number, 'g', -1, 64))
	return exact
}

// rangeFields holds the keys of a range. Those that were not given are nil.
type rangeFields struct{ from, to, step, count, log *scalar }

func rangeFieldsOf(fields map[string]*node) rangeFields {
	get := func(key string) *scalar { return scalarOf(fields[key]) }
	return rangeFields{get("from"), get("to"), get("step"), get("count"), get("log")}
}

func (w rangeFields) interval(p *model.Param, at usererr.Place) (in Interval, err error) {
	if !p.Type.IsNumber() {
		return in, at.Errorf("%s is not a number, so it takes a list and no range", p.Name)
	}
	if in.From, err = readEnd(p, "from", w.from, at); err != nil {
		return in, err
	}
	if in.To, err = readEnd(p, "to", w.to, at); err != nil {
		return in, err
	}
	if w.log != nil {
		if in.Log, err = w.log.truth("value of log"); err != nil {
			return in, err
		}
	}
	switch {
	case in.From > in.To:
		return in, at.Errorf("the range of %s is reversed: from %s is above to %s",
			p.Name, model.FormatNumber(in.From), model.FormatNumber(in.To))
	case in.Log && in.From <= 0:
		return in, at.Errorf("a log range of %s must start above 0", p.Name)
	case math.IsInf(in.To-in.From, 0) || in.Log && math.IsInf(in.To/in.From, 0):
		return in, at.Errorf("the range of %s is too wide for a float", p.Name)
	}
	return in, nil
}

func readEnd(p *model.Param, name string, w *scalar, at usererr.Place) (float64, error) {
	if w == nil {
		return 0, at.Errorf("the range of %s has no %q", p.Name, name)
	}
	text, err := w.plain(name)
	if err != nil {
		return 0, err
	}
	return p.ParseNumber(text, w.at)
}

func (r *reader) rangeAxis(param int, at usererr.Place, w rangeFields) (*Axis, error) {
	p := &r.Catalog.Params[param]
	in, err := w.interval(p, at)
	if err != nil {
		return nil, err
	}
	values := &Range{Interval: in}
	switch {
	case (w.step == nil) == (w.count == nil):
		err = at.Errorf("the range of %s needs either step or count", p.Name)
	case w.step != nil:
		err = values.setStep(p, w.step, at)
	default:
		err = values.setCount(p, w.count)
	}
	if err == nil && values.Count == 1 && in.From < in.To {
		r.Notes = append(r.Notes, at.Notef("the step of %s is longer than its range, so its one value is %s; "+
			"for a number of values, use count", p.Name, model.FormatNumber(in.From)))
	}
	return &Axis{Param: param, At: at, Range: values}, err
}

func (r *Range) setStep(p *model.Param, w *scalar, at usererr.Place) error {
	step, ok := model.ParseDecimal(strings.TrimSpace(w.text))
	switch {
	case r.Log:
		return at.Errorf("a log range of %s takes count, not step", p.Name)
	case !ok || step <= 0:
		return w.at.Errorf("the step of %s is %q; it must be a number above 0", p.Name, w.text)
	case p.Type == model.Int && step != math.Trunc(step):
		return w.at.Errorf("the step of %s is %s; it must be a whole number", p.Name, w.text)
	}
	steps := new(big.Rat).Sub(AsDecimal(r.To), AsDecimal(r.From))
	steps.Quo(steps, AsDecimal(step))
	if steps.Cmp(big.NewRat(MaxPoints, 1)) >= 0 {
		return at.Errorf("the range of %s is past the limit of 10^7 points", p.Name)
	}
	r.Step = step
	r.Count = int(new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()) + 1
	return nil
}

func (r *Range) setCount(p *model.Param, w *scalar) (err error) {
	if r.Count, err = w.pointCount("the count of " + p.Name); err != nil {
		return err
	}
	if r.Count == 1 && r.From != r.To {
		return w.at.Errorf("the count of %s is 1, but its range has two ends", p.Name)
	}
	return nil
}
