// Package stats computes means and 95% intervals, and decides when an interval is narrow enough.
//
// Its results have the same bits on every machine, and a mean does not depend on the order of its values. That
// matters because the order of the stored rows changes with the number of workers and shards. A [Calculator] adds
// values to [Moments] without any rounding, and rounds once at the end. A [StoppingRule] says how many reps a point
// needs for a given precision. A [PercentileSearch] finds exact percentiles in bounded memory, and a [WeightedMean]
// is a mean over several points that share their random numbers.
package stats

import (
	"math"
	"math/big"
	"math/bits"
)

// Moments holds the exact sum and sum of squares of some numbers.
type Moments struct {
	n int64
	// As long as all values are equal, they are only counted, and exact is nil. That is the usual case, and it
	// saves the memory of the big integers.
	only  float64
	exact *exactSums
}

// exactSums stand for the sum, sum × 2^exponent, and the sum of squares, squares × 2^(2 exponent).
type exactSums struct {
	sum, squares big.Int
	exponent     int
}

// A Calculator holds the scratch space for work on Moments.
//
// A float is a whole number of 53 bits times a power of two, so floats with the same exponent can be added exactly
// as integers (Neal, 2015). With short mantissas for the sake of the example:
//
//	1.5 + 1.25 + 6  =  (6 + 5) × 2^-2  +  6 × 2^0  =  (11 + 24) × 2^-2
//
// Each value goes to the bin of its exponent, which costs a few machine instructions. Only then are the few bins in
// use shifted to a common exponent and added to the big integers.
type Calculator struct {
	// bins has one bin for each binary exponent, and used lists those that are not empty.
	bins      [2048]bin
	used      []int
	a, b      big.Int
	quantiles map[int64]float64
	// products and weights are for [Calculator.AddWeighted].
	products, weights []float64
}

type bin struct {
	sum     int64
	squares [2]uint64
	used    bool
}

// binCapacity is the number of 53-bit values that a bin can take without overflow.
const binCapacity = 1 << 10

// Add adds values to m. It skips those that are null or infinite.
func (c *Calculator) Add(m *Moments, values []float64) {
	for ; m.exact == nil && len(values) > 0; values = values[1:] {
		switch value := values[0]; {
		case math.IsNaN(value) || math.IsInf(value, 0):
		case m.n == 0 || value == m.only:
			m.only = value + 0 // +0 makes -0 into 0
			m.n++
		default:
			// This is the first value that differs, so the equal ones so far move into the exact sums.
			count := m.n
			m.exact = &exactSums{exponent: math.MaxInt32}
			m.n = 0
			c.addExactly(m, []float64{m.only})
			m.exact.sum.Mul(&m.exact.sum, c.a.SetInt64(count))
			m.exact.squares.Mul(&m.exact.squares, &c.a)
			m.n = count
			c.addExactly(m, values[:1])
		}
	}
	for ; len(values) > 0; values = values[min(len(values), binCapacity):] {
		c.addExactly(m, values[:min(len(values), binCapacity)])
	}
}

// addExactly adds at most binCapacity values to the exact sums.
func (c *Calculator) addExactly(m *Moments, values []float64) {
	for _, value := range values {
		raw := math.Float64bits(value)
		exponent := int(raw >> 52 & 2047)
		mantissa := raw & (1<<52 - 1)
		switch {
		case exponent == 2047:
			continue
		case exponent > 0:
			mantissa |= 1 << 52
		case mantissa == 0:
			m.n++
			continue
		default:
			exponent = 1
		}
		b := &c.bins[exponent]
		if !b.used {
			b.used = true
			c.used = append(c.used, exponent)
		}
		sign := int64(raw) >> 63
		b.sum += int64(mantissa) ^ sign - sign
		high, low := bits.Mul64(mantissa, mantissa)
		low, carry := bits.Add64(b.squares[0], low, 0)
		b.squares = [2]uint64{low, b.squares[1] + high + carry}
		m.n++
	}
	for _, exponent := range c.used {
		c.fold(m.exact, c.bins[exponent], exponent-1075)
		c.bins[exponent] = bin{}
	}
	c.used = c.used[:0]
}

// fold adds a bin, whose unit is 2^exponent, to the sums.
func (c *Calculator) fold(s *exactSums, b bin, exponent int) {
	if exponent < s.exponent {
		s.sum.Lsh(&s.sum, uint(s.exponent-exponent))
		s.squares.Lsh(&s.squares, 2*uint(s.exponent-exponent))
		s.exponent = exponent
	}
	shift := uint(exponent - s.exponent)
	s.sum.Add(&s.sum, c.a.Lsh(c.a.SetInt64(b.sum), shift))
	c.a.Add(c.a.Lsh(c.a.SetUint64(b.squares[1]), 64), c.b.SetUint64(b.squares[0]))
	s.squares.Add(&s.squares, c.a.Lsh(&c.a, 2*shift))
}

// Interval returns the mean, correctly rounded, and the half-width of its 95%
// Student-t interval. The mean of no values is NaN, as is the width for one.
// The interval assumes independent values whose mean is about normal.
func (c *Calculator) Interval(m *Moments) (mean, halfWidth float64) {
	mean, standardError := c.meanAndError(m)
	if m.exact == nil {
		return mean, standardError // it is 0 or NaN
	}
	return mean, c.quantile(m.n-1) * standardError
}

// meanAndError returns the mean and its standard error.
func (c *Calculator) meanAndError(m *Moments) (mean, standardError float64) {
	switch {
	case m.n == 0:
		return math.NaN(), math.NaN()
	case m.n == 1:
		return m.only, math.NaN()
	case m.exact == nil:
		return m.only, 0
	}
	s := m.exact
	n := big.NewInt(m.n)
	mean = quotient(&s.sum, n, s.exponent)
	// The variance of the mean is (n Σx² - (Σx)²) / (n² (n-1)).
	c.a.Sub(c.a.Mul(n, &s.squares), c.b.Mul(&s.sum, &s.sum))
	c.b.Mul(c.b.Mul(n, n), big.NewInt(m.n-1))
	scale := (c.a.BitLen() - c.b.BitLen()) / 2 // keeps the variance within the range of a float
	return mean, math.Ldexp(math.Sqrt(quotient(&c.a, &c.b, -2*scale)), s.exponent+scale)
}

// quantile is studentT975, which is slow enough to be remembered.
func (c *Calculator) quantile(degrees int64) float64 {
	t, ok := c.quantiles[degrees]
	if !ok {
		if c.quantiles == nil {
			c.quantiles = map[int64]float64{}
		}
		t = studentT975(degrees)
		c.quantiles[degrees] = t
	}
	return t
}

// quotient returns a/b × 2^exponent.
func quotient(a, b *big.Int, exponent int) float64 {
	var x, y, q big.Float
	q.SetPrec(53).Quo(x.SetInt(a), y.SetInt(b))
	value, _ := q.SetMantExp(&q, exponent).Float64()
	return value
}

// Count returns the number of values that were added.
func (m *Moments) Count() int64 { return m.n }
