package stats

import "math"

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
