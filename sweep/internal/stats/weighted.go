package stats

import "math"

// WeightedSums holds the exact sums of one point's runs. Only a run that has a value counts.
type WeightedSums struct{ products, weights Moments }

// AddWeighted adds runs to the sums. The weights must be finite, and not negative.
func (c *Calculator) AddWeighted(s *WeightedSums, values, weights []float64) {
	c.products, c.weights = c.products[:0], c.weights[:0]
	for i, value := range values {
		if !math.IsNaN(value) {
			c.products = append(c.products, weights[i]*value)
			c.weights = append(c.weights, weights[i])
		}
	}
	c.Add(&s.products, c.products)
	c.Add(&s.weights, c.weights)
}

// A WeightedPoint is what a [WeightedMean] needs to know of one point.
type WeightedPoint struct {
	// Values counts the runs that have a value.
	Values int64
	// These are the means of weight × value and of the weight, and their standard errors.
	product, weight           float64
	productError, weightError float64
}

// WeightedPoint rounds the sums of all of a point's runs.
func (c *Calculator) WeightedPoint(s *WeightedSums) WeightedPoint {
	p := WeightedPoint{Values: s.weights.n}
	p.product, p.productError = c.meanAndError(&s.products)
	p.weight, p.weightError = c.meanAndError(&s.weights)
	if s.products.n < s.weights.n {
		p.product = math.NaN() // a product was too large for a float
	}
	return p
}

// counts reports whether the point has any part in a mean.
func (p *WeightedPoint) counts() bool { return p.Values > 0 && p.weight > 0 }

// A WeightedMean is the mean of several points, with an interval that allows for their shared random numbers.
//
// With the same reps at each point, the interval is Student's for the weighted mean of each rep:
//
//	           weight   rep 0   rep 1   rep 2
//	point A    1        1       1       1
//	point B    3        0       1       0
//	mean                0.25    1       0.25     which gives 0.5 ± 1.08
//
// In general the mean is Σ mean(w y) / Σ mean(w), summed over the points, so that a point does not gain weight by
// having more runs. Each run then has a share in the error of that mean: how far it lies from its point's mean, times
// its weight, divided by √(n (n-1)) for a point with n values. The shares of one rep are added up, since they move
// together. The variance is the sum of the squares of those totals, since reps are independent. (This is a
// cluster-robust variance, with the reps as clusters.)
//
// So the runs are read twice. The first pass gives the points. The second calls [WeightedMean.AddRuns] for all runs,
// and [WeightedMean.AddReps] for the totals.
type WeightedMean struct {
	// Mean is NaN if no point has both a value and a weight.
	Mean float64
	// FewestValues is the least number of values at a point that counts. Under 2, there is no interval.
	FewestValues int64

	points      []WeightedPoint
	totalWeight float64
	// No rep's total can exceed bound. Totals are counted in whole units of bound / totalUnits, so that adding them
	// is exact, and the order of the runs changes no bit.
	bound   float64
	degrees int64
	squares float64
}

const totalUnits = 1 << 61

// NewWeightedMean starts the mean of some points.
func NewWeightedMean(points []WeightedPoint) *WeightedMean {
	m := &WeightedMean{points: points}
	totalProduct := 0.0
	for i := range points {
		if p := &points[i]; p.counts() {
			totalProduct += p.product
			m.totalWeight += p.weight
			if m.FewestValues == 0 || p.Values < m.FewestValues {
				m.FewestValues = p.Values
			}
		}
	}
	m.Mean = totalProduct / m.totalWeight
	// Points with few values make the variance uncertain, the more so the noisier they are. So the degrees of freedom
	// are the harmonic mean of the points' own, weighted by their errors.
	errorsPerDegree := 0.0
	for i := range points {
		if p := &points[i]; p.counts() {
			own := p.productError + float64(math.Abs(m.Mean)*p.weightError)
			m.bound += own
			errorsPerDegree += own / float64(p.Values-1)
		}
	}
	if m.NeedsRuns() {
		m.degrees = int64(math.Round(m.bound / errorsPerDegree))
	}
	return m
}

// NeedsRuns reports whether the second pass is needed. It is not if nothing varies, or if there is no interval.
func (m *WeightedMean) NeedsRuns() bool {
	return m.FewestValues >= 2 && m.bound > 0 && !math.IsInf(m.bound, 0)
}

// AddRuns adds the shares of consecutive runs of a point to the totals of their reps.
func (m *WeightedMean) AddRuns(point int, values, weights []float64, totals []int64) {
	p := &m.points[point]
	if !p.counts() {
		return
	}
	divisor := m.bound * math.Sqrt(float64(p.Values)*float64(p.Values-1))
	for i, value := range values {
		if !math.IsNaN(value) {
			// The second term is 0 unless the weight differs between runs, and so makes the denominator noisy too.
			gap := float64(weights[i]*value) - p.product - float64(m.Mean*(weights[i]-p.weight))
			totals[i] += int64(gap / divisor * totalUnits)
		}
	}
}

// AddReps takes the totals of some reps, once all their runs are added. The reps must come in rising order.
func (m *WeightedMean) AddReps(totals []int64) {
	for _, total := range totals {
		share := float64(total) / totalUnits
		m.squares += float64(share * share)
	}
}

// HalfWidth returns the half-width of the 95% interval, or NaN if there is none.
func (m *WeightedMean) HalfWidth(c *Calculator) float64 {
	switch {
	case m.NeedsRuns():
		return c.quantile(m.degrees) * math.Sqrt(m.squares) * m.bound / m.totalWeight
	case m.FewestValues >= 2 && m.bound == 0:
		return 0
	}
	return math.NaN()
}

// roundingWidth is the half-width under which the interval of a share is only rounding.
const roundingWidth = 1e-12

// ShowsNoSpread reports whether the half-width of a share's interval says that all reps agree.
func ShowsNoSpread(halfWidth float64) bool { return halfWidth < roundingWidth }

// ShareInterval returns the 95% interval of a mean of values that are 0 or 1. It is Wilson's, for as many independent
// runs as would give the same half-width. So it stays between 0 and 1, and leans away from the nearer of them.
//
// If all reps agree, there is no such number. Wilson's interval then says how often a rep might still differ, and the
// ends are those that such reps would give if they were all 0, or all 1.
func (m *WeightedMean) ShareInterval(halfWidth float64) (low, high float64) {
	if math.IsNaN(halfWidth) {
		return halfWidth, halfWidth
	}
	if ShowsNoSpread(halfWidth) {
		_, unseen := Wilson(0, m.FewestValues)
		return m.Mean * (1 - unseen), m.Mean + float64((1-m.Mean)*unseen)
	}
	runs := m.Mean * (1 - m.Mean) * (normal975 / halfWidth) * (normal975 / halfWidth)
	return Wilson(m.Mean, int64(min(max(1, math.Round(runs)), 1<<53)))
}
