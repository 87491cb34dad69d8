package stats

import (
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

// An order is slices.All or slices.Backward.
type order func([][]float64) iter.Seq2[int, []float64]

// weigh takes the values and the weights of each point's runs. It adds the points in the given order.
func weigh(c *Calculator, values, weights [][]float64, inOrder order) *WeightedMean {
	points := make([]WeightedPoint, len(values))
	reps := 0
	for i := range values {
		var sums WeightedSums
		c.AddWeighted(&sums, values[i], weights[i])
		points[i] = c.WeightedPoint(&sums)
		reps = max(reps, len(values[i]))
	}
	m := NewWeightedMean(points)
	if m.NeedsRuns() {
		totals := make([]int64, reps)
		for i := range inOrder(values) {
			m.AddRuns(i, values[i], weights[i], totals)
		}
		m.AddReps(totals)
	}
	return m
}

func TestWeightedMeanByHand(t *testing.T) {
	none := math.NaN()
	const t2 = 4.30265273 // Student's t for 2 degrees
	ones, threes := []float64{1, 1, 1, 1}, []float64{3, 3, 3, 3}
	for name, c := range map[string]struct {
		values, weights [][]float64
		mean, halfWidth float64
	}{
		"equal reps":     {[][]float64{{1, 1, 1}, {0, 1, 0}}, [][]float64{ones, threes}, 0.5, t2 * 0.25},
		"noise cancels":  {[][]float64{{0, 3, 6}, {2, 1, 0}}, [][]float64{ones, threes}, 1.5, 0},
		"unequal reps":   {[][]float64{{5, 5}, {0, none, 1, 2}}, [][]float64{ones, threes}, 2, t2 * 0.75 / math.Sqrt(3)},
		"an empty point": {[][]float64{{none}, {1, 2, 3}}, [][]float64{threes, ones}, 2, t2 / math.Sqrt(3)},
		"a single value": {[][]float64{{4}, {1, 2, 3}}, [][]float64{ones, threes}, 2.5, none},
		"no weight":      {[][]float64{{1, 2}}, [][]float64{{0, 0}}, none, none},
		// The residuals w (y - 0.5) are 0.5, 0.5 and -1, and the mean weight is 4/3.
		"weights of runs": {[][]float64{{1, 1, 0}}, [][]float64{{1, 1, 2}}, 0.5, t2 * 0.5 * 0.75},
	} {
		var calculator Calculator
		m := weigh(&calculator, c.values, c.weights, slices.All)
		isNear := func(a, b float64) bool { return math.Abs(a-b) < 1e-7 || math.IsNaN(a) && math.IsNaN(b) }
		if halfWidth := m.HalfWidth(&calculator); !isNear(m.Mean, c.mean) || !isNear(halfWidth, c.halfWidth) {
			t.Errorf("%s: got %v ± %v, want %v ± %v", name, m.Mean, halfWidth, c.mean, c.halfWidth)
		}
	}
}

func TestAShareOnWhichAllRepsAgreeIsNotCertain(t *testing.T) {
	var c Calculator
	ones := slices.Repeat([]float64{1}, 20)
	m := weigh(&c, [][]float64{ones, ones}, [][]float64{ones, ones}, slices.All)
	wantLow, _ := Wilson(1, 20)
	if low, high := m.ShareInterval(m.HalfWidth(&c)); math.Abs(low-wantLow) > 1e-12 || high != 1 {
		t.Errorf("the interval is from %v to %v, want from %v to 1", low, high, wantLow)
	}
}

// A coverageCase has eight points, with the loads 1/8 to 1 as their weights. All points of a rep get the same two
// uniform numbers u and v, and the same normal number z, so they are as strongly correlated as can be.
type coverageCase struct {
	name    string
	isShare bool
	reps    func(point int) int
	draw    func(load, u, v, z float64) (value, weight float64)
	// expected returns the true means of weight × value and of the weight.
	expected func(load float64) (product, weight float64)
}

func coverageCases() []coverageCase {
	equal := func(reps int) func(int) int { return func(int) int { return reps } }
	unequal := func(point int) int { return []int{30, 60, 120, 240}[point%4] }
	share := func(name string, reps func(int) int, failing float64) coverageCase {
		return coverageCase{name, true, reps,
			func(load, u, _, _ float64) (float64, float64) { return math.Floor(u + 1 - failing*load), load },
			func(load float64) (float64, float64) { return load * (1 - failing*load), load }}
	}
	number := func(name string, reps func(int) int, mean float64, draw func(u, v, z float64) float64) coverageCase {
		return coverageCase{name, false, reps,
			func(load, u, v, z float64) (float64, float64) { return load * draw(u, v, z), load },
			func(load float64) (float64, float64) { return load * load * mean, load }}
	}
	normal := func(_, _, z float64) float64 { return 1 + z }
	exponential := func(u, _, _ float64) float64 { return -rng.Log(1 - u) }
	return []coverageCase{
		share("share, 20 reps", equal(20), 0.9),
		share("share, 100 reps", equal(100), 0.9),
		share("share near 1, 100 reps", equal(100), 0.03),
		share("share, 30 to 240 reps", unequal, 0.9),
		{"share with weights of runs, 100 reps", true, equal(100),
			func(load, u, _, _ float64) (float64, float64) { return math.Floor(u + 1 - load), load * u },
			func(load float64) (float64, float64) { return load * (1 - load*load) / 2, load / 2 }},
		number("normal, 10 reps", equal(10), 1, normal),
		number("normal, 30 to 240 reps", unequal, 1, normal),
		number("exponential, 100 reps", equal(100), 1, exponential),
		number("exponential, 30 to 240 reps", unequal, 1, exponential),
		number("lognormal, 200 reps", equal(200), math.Sqrt(math.E), func(_, _, z float64) float64 { return rng.Exp(z) }),
		{"normal with up to half null, 60 reps", false, equal(60),
			func(load, _, v, z float64) (float64, float64) {
				if v < load/2 {
					return math.NaN(), load
				}
				return load + z, load
			},
			func(load float64) (float64, float64) { return load * load, load }},
	}
}

func (c *coverageCase) sample(stream *rng.Stream, values, weights [][]float64) {
	for point := range values {
		values[point], weights[point] = values[point][:0], weights[point][:0]
	}
	for rep := range c.reps(len(values) - 1) {
		u, v, z := stream.Float64(), stream.Float64(), stream.Normal()
		for point := range values {
			if rep < c.reps(point) {
				value, weight := c.draw(float64(point+1)/8, u, v, z)
				values[point] = append(values[point], value)
				weights[point] = append(weights[point], weight)
			}
		}
	}
}

func TestWeightedMeanKeepsTheCoverage(t *testing.T) {
	trials := *coverageTrials / 4
	var calculator Calculator
	values, weights := make([][]float64, 8), make([][]float64, 8)
	for i, c := range coverageCases() {
		var products, totalWeight float64
		for point := range values {
			product, weight := c.expected(float64(point+1) / 8)
			products += product
			totalWeight += weight
		}
		stream := rng.New(uint64(i))
		covered := 0
		for range trials {
			c.sample(&stream, values, weights)
			m := weigh(&calculator, values, weights, slices.All)
			halfWidth := m.HalfWidth(&calculator)
			low, high := m.Mean-halfWidth, m.Mean+halfWidth
			if c.isShare {
				low, high = m.ShareInterval(halfWidth)
			}
			if truth := products / totalWeight; low <= truth && truth <= high {
				covered++
			}
		}
		coverage := float64(covered) / float64(trials)
		t.Logf("%s: %.1f%%", c.name, 100*coverage)
		if coverage < 0.92 || coverage > 0.98 {
			t.Errorf("%s: the interval covers the true mean %.1f%% of the time", c.name, 100*coverage)
		}
		forward := weigh(&calculator, values, weights, slices.All).HalfWidth(&calculator)
		if backward := weigh(&calculator, values, weights, slices.Backward).HalfWidth(&calculator); forward != backward {
			t.Errorf("%s: the half-width is %v in one order, and %v in another", c.name, forward, backward)
		}
	}
}
