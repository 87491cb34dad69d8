// Package stats computes means and Student-t intervals whose bits depend neither
// on the order of the values nor on the machine.
package stats

import (
	"math"
	"math/big"
	"math/bits"
)

// Moments holds the exact sum and sum of squares of some numbers.
type Moments struct {
	n int64
	// While all values are equal they are only counted: most are, and the
	// integers below cost memory.
	only  float64
	exact *exactSums
}

// exactSums are sum × 2^exponent and squares × 2^(2 exponent).
type exactSums struct {
	sum, squares big.Int
	exponent     int
}

// A Calculator holds the scratch space for work on Moments.
type Calculator struct {
	// bins has a wide integer for each binary exponent (Neal, 2015).
	bins      [2048]bin
	used      []int
	a, b      big.Int
	quantiles map[int64]float64
}

type bin struct {
	sum     int64
	squares [2]uint64
	used    bool
}

// binCapacity values of 53 bits cannot overflow a bin.
const binCapacity = 1 << 10

// Add adds the finite ones among values to m.
func (c *Calculator) Add(m *Moments, values []float64) {
	for ; m.exact == nil && len(values) > 0; values = values[1:] {
		switch value := values[0]; {
		case math.IsNaN(value) || math.IsInf(value, 0):
		case m.n == 0 || value == m.only:
			m.only = value + 0 // +0 makes -0 into 0
			m.n++
		default:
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
	scale := (c.a.BitLen() - c.b.BitLen()) / 2 // keeps the square in range
	standardError := math.Ldexp(math.Sqrt(quotient(&c.a, &c.b, -2*scale)), s.exponent+scale)

	t, ok := c.quantiles[m.n-1]
	if !ok {
		if c.quantiles == nil {
			c.quantiles = map[int64]float64{}
		}
		t = studentT975(m.n - 1)
		c.quantiles[m.n-1] = t
	}
	return mean, t * standardError
}

// quotient returns a/b × 2^exponent.
func quotient(a, b *big.Int, exponent int) float64 {
	var x, y, q big.Float
	q.SetPrec(53).Quo(x.SetInt(a), y.SetInt(b))
	value, _ := q.SetMantExp(&q, exponent).Float64()
	return value
}
