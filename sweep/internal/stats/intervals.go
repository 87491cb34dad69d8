package stats

import (
	"math"

	"github.com/rtsweep/rtsweep/rng"
)

// normal975 is the 0.975 quantile of the normal distribution.
const normal975 = 1.959963984540054

// halfWidthOf returns the half-width of the 95% Student-t interval for the mean of n values with a sample variance.
func halfWidthOf(variance float64, n int64) float64 {
	return studentT975(n-1) * math.Sqrt(variance/float64(n))
}

// studentT975 returns the 0.975 quantile of Student's t distribution. Gonum has this too, but computes it with
// functions whose last bits depend on the CPU.
func studentT975(degrees int64) float64 {
	v := float64(degrees)
	if degrees > 1000 {
		// This is the expansion 26.7.5 of Abramowitz and Stegun.
		const (
			z, zz = normal975, normal975 * normal975
			g1    = z * (zz + 1) / 4
			g2    = z * ((5*zz+16)*zz + 3) / 96
			g3    = z * (((3*zz+19)*zz+17)*zz - 15) / 384
			g4    = z * ((((79*zz+776)*zz+1482)*zz-1920)*zz - 945) / 92160
		)
		return z + (g1+(g2+(g3+g4/v)/v)/v)/v
	}
	ratio := gammaRatio(degrees)
	// The distribution function is concave here, so Newton's method approaches the root from below.
	t := normal975
	for range 30 {
		square := float64(t * t)
		density := ratio / math.Sqrt(v) * rng.Pow(1+square/v, -(v+1)/2)
		// F(t) - 1/2 is t × density × 2F1((v+1)/2, 1; 3/2; t²/(v+t²)).
		series := 0.0
		for term, k := 1.0, 0.0; series+term != series; k += 2 {
			series += term
			term = term * (v + 1 + k) / (3 + k) * square / (v + square)
		}
		step := 0.475/density - float64(t*series)
		if t += step; step < 1e-9 {
			break
		}
	}
	return t
}

// gammaRatio returns Γ((v+1)/2) / (√π Γ(v/2)) for v degrees, by its recurrence from 1 or 2 degrees.
func gammaRatio(degrees int64) float64 {
	ratio, k := 1/math.Pi, 1.0
	if degrees%2 == 0 {
		ratio, k = 0.5, 2
	}
	for ; k < float64(degrees); k += 2 {
		ratio = ratio * (k + 1) / k
	}
	return ratio
}

// studentTAbove returns the value that Student's t exceeds with a chance of at most 0.025. It sums the tail itself,
// as one minus the distribution function would lose the digits of a small chance.
func studentTAbove(chance float64, degrees int64) float64 {
	v := float64(degrees)
	peak := gammaRatio(degrees) / math.Sqrt(v)
	// The tail is convex here, so Newton's method approaches the root from below.
	t := normal975
	for range 100 {
		square := float64(t * t)
		density := peak * rng.Pow(1+square/v, -(v+1)/2)
		// 1 - F(t) is t/v × density × 2F1((v+1)/2, 1; v/2 + 1; v/(v+t²)).
		series := 0.0
		for term, k := 1.0, 0.0; series+term != series; k += 2 {
			series += term
			term = term * (v + 1 + k) / (v + 2 + k) * v / (v + square)
		}
		step := t*series/v - chance/density
		if t += step; step < 1e-9*t {
			break
		}
	}
	return t
}

// Wilson returns the 95% score interval for a share that was seen in n runs. Unlike Student's interval, it stays
// between 0 and 1, and has a width even if all runs are alike.
func Wilson(share float64, n int64) (low, high float64) {
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	const z = normal975
	prior := z * z / float64(n)
	centre := (share + float64(prior/2)) / (1 + prior)
	reach := math.Sqrt(float64(prior*share*(1-share))+float64(prior*prior/4)) / (1 + prior)
	// At a share of 0 or 1, rounding must not leave the share outside its interval.
	return max(0, min(share, centre-reach)), min(1, max(share, centre+reach))
}
