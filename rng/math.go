package rng

import "math"

// ln 2 is split into two parts. The high part has so few bits that its product
// with any exponent of a float64 is exact. The low part carries the remaining
// precision.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// Exp returns e^x, with a relative error of at most 1e-15.
//
// It writes x as twos × ln 2 + rest, where twos is whole and rest is small.
// Then e^x = 2^twos × e^rest, and a short Taylor series gives e^rest. For
// example, e^3 = 2^4 × e^0.227.
func Exp(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	}
	twos := math.Floor(float64(x*math.Log2E) + 0.5)
	rest := x - float64(twos*ln2High) - float64(twos*ln2Low)
	series := 1.0
	for n := 14.0; n >= 1; n-- {
		series = 1 + float64(series*(rest/n))
	}
	return math.Ldexp(series, int(twos))
}

// Log returns the natural logarithm of x, with a relative error of at most
// 1e-15.
//
// It writes x as fraction × 2^exponent, with a fraction near 1. Then log x =
// exponent × ln 2 + log fraction, and a short series gives the last term. For
// example, log 20 = 4 ln 2 + log 1.25.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	case math.IsNaN(x) || math.IsInf(x, 1):
		return x
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = float64(2*fraction), exponent-1
	}
	// log fraction = 2 atanh z = 2z + 2z^3/3 + ..., with |z| < 0.172.
	z := (fraction - 1) / (fraction + 1)
	square := float64(z * z)
	series := 0.0
	for _, term := range &atanhTerms {
		series = float64((series + term) * square)
	}
	twos := float64(exponent)
	return float64(twos*ln2High) + (float64(2*z) + (float64(z*series) + float64(twos*ln2Low)))
}

// atanhTerms holds the coefficients of the series in Log, from the highest
// power of z down to z^3.
var atanhTerms = [...]float64{2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3}

// Pow returns x^y for positive x. Its relative error grows with |y log x|.
func Pow(x, y float64) float64 { return Exp(float64(y * Log(x))) }
