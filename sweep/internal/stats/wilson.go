package stats

import "math"

// Wilson returns the 95% score interval of a share of n runs. Unlike Student's it stays
// within 0 and 1, and has a width even if all runs are alike.
func Wilson(share float64, n int64) (low, high float64) {
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	const z = normal975
	prior := z * z / float64(n)
	centre := (share + float64(prior/2)) / (1 + prior)
	reach := math.Sqrt(float64(prior*share*(1-share))+float64(prior*prior/4)) / (1 + prior)
	// At the ends, rounding must not leave the share outside.
	return max(0, min(share, centre-reach)), min(1, max(share, centre+reach))
}

// HalfWidth returns that of the 95% Student-t interval of a mean.
func HalfWidth(variance float64, n int64) float64 {
	return studentT975(n-1) * math.Sqrt(variance/float64(n))
}

// Count returns the number of values that were added.
func (m *Moments) Count() int64 { return m.n }
