package plan

import (
	"math"
	"math/big"
	"strconv"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/rng"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An axis of up to shortAxis values computes them once and keeps them. A longer one computes each when it is
// needed.
const shortAxis = 1 << 16

// An axis is the values of one parameter in a grid.
type axis struct {
	param, size int
	at          usererr.Place
	// Value i comes from the first of these three that is not nil.
	values []*model.Value
	number func(i int) float64
	choice func(i int) *model.Value
}

func newAxis(c *model.Catalog, written *spec.Axis) *axis {
	a := &axis{param: written.Param, size: written.Size(), at: written.At, values: written.List}
	if written.Range != nil {
		a.number = numbersOf(written.Range, c.Params[a.param].Type == model.Int)
	}
	if a.size <= shortAxis {
		a.remember(c)
	}
	return a
}

// remember computes all values of the axis, and keeps them.
func (a *axis) remember(c *model.Catalog) {
	if a.values != nil {
		return
	}
	a.values = make([]*model.Value, a.size)
	for i := range a.values {
		if a.number != nil {
			a.values[i] = c.NewValue(a.param, output.Cell{Number: a.number(i)}, a.at)
		} else {
			a.values[i] = a.choice(i)
		}
	}
}

// set gives a point the value i of the axis.
func (a *axis) set(p *model.Point, i int) {
	switch {
	case a.values != nil:
		p.Values[a.param] = a.values[i]
	case a.number != nil:
		p.SetComputed(a.param, a.number(i), a.at)
	default:
		p.Values[a.param] = a.choice(i)
	}
}

// numbersOf returns a function that gives number i of a range. The numbers are evenly spaced, or evenly in their
// logarithm. If whole is true, they are rounded.
func numbersOf(r *spec.Range, whole bool) func(i int) float64 {
	from := spec.AsDecimal(r.From)
	if r.Step > 0 {
		return decimalSteps(from, spec.AsDecimal(r.Step), r.Count)
	}
	gaps := max(1, r.Count-1)
	step := new(big.Rat).Sub(spec.AsDecimal(r.To), from)
	linear := decimalSteps(from, step.Quo(step, big.NewRat(int64(gaps), 1)), r.Count)
	return func(i int) (number float64) {
		if r.Log && i > 0 && i < gaps {
			// Round to 12 digits, so that the middle of 1 and 100 is exactly 10.
			var digits [32]byte
			text := strconv.AppendFloat(digits[:0], along(r.Interval, float64(i)/float64(gaps)), 'e', 11, 64)
			number, _ = strconv.ParseFloat(string(text), 64)
		} else {
			number = linear(i)
		}
		if whole {
			number = math.Round(number)
		}
		return min(max(number, r.From), r.To)
	}
}

// decimalSteps returns a function that gives the float nearest to from + i × step, for i below count. So 0.1 + 2 ×
// 0.1 gives 0.3, where float arithmetic would give 0.30000000000000004.
func decimalSteps(from, step *big.Rat, count int) func(i int) float64 {
	// Over one denominator, that is (first + i × rise) / below.
	first := new(big.Int).Mul(from.Num(), step.Denom())
	rise := new(big.Int).Mul(step.Num(), from.Denom())
	below := new(big.Int).Mul(from.Denom(), step.Denom())
	last := new(big.Int).Mul(rise, big.NewInt(int64(count)))
	last.Add(last, first)
	if max(first.BitLen(), last.BitLen(), below.BitLen()) <= 53 {
		// A float holds the numerator and the denominator exactly, so their quotient is correctly rounded.
		return func(i int) float64 { return float64(first.Int64()+int64(i)*rise.Int64()) / float64(below.Int64()) }
	}
	denominator := new(big.Float).SetInt(below)
	return func(i int) float64 {
		above := big.NewInt(int64(i))
		above.Add(above.Mul(above, rise), first)
		var numerator, quotient big.Float
		number, _ := quotient.SetPrec(53).Quo(numerator.SetInt(above), denominator).Float64()
		return number
	}
}

// along returns the number a fraction of the way through an interval.
func along(in spec.Interval, fraction float64) float64 {
	number := in.From + float64(fraction*(in.To-in.From))
	if in.Log {
		number = in.From * rng.Pow(in.To/in.From, fraction)
	}
	return min(max(number, in.From), in.To)
}
