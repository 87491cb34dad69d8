package stats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func quantile(degrees int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(degrees)}.Quantile(0.975)
}

func TestStudentT(t *testing.T) {
	for _, degrees := range []int{1, 2, 3, 4, 9, 30, 99, 500, 999, 1000, 1001, 5000} {
		if got, want := studentT975(int64(degrees)), quantile(degrees); math.Abs(got-want) > 1e-11*want {
			t.Errorf("%d degrees: %v, want %v", degrees, got, want)
		}
	}
}

func TestExactInAnyOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var c Calculator
	for trial := range 200 {
		values, sum := make([]float64, 2+r.IntN(3000)), new(big.Rat)
		for i := range values {
			values[i] = []float64{r.NormFloat64() * math.Pow(10, float64(r.IntN(20)-10)), 1e6 + r.Float64(),
				float64(r.IntN(50) / 49), math.MaxFloat64 / 1e160}[trial%4]
			sum.Add(sum, new(big.Rat).SetFloat64(values[i]))
		}
		wantMean, _ := sum.Quo(sum, big.NewRat(int64(len(values)), 1)).Float64()
		wantWidth := quantile(len(values)-1) * stat.StdDev(values, nil) / math.Sqrt(float64(len(values)))
		var whole, pieces Moments
		c.Add(&whole, values)
		mean, width := c.Interval(&whole)
		if mean != wantMean || math.Abs(width-wantWidth) > 1e-9*wantWidth+1e-14*math.Abs(mean) {
			t.Fatalf("trial %d: %v ± %v, want %v ± %v", trial, mean, width, wantMean, wantWidth)
		}
		r.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
		for rest := append(values, math.NaN(), math.Inf(1)); len(rest) > 0; {
			size := 1 + r.IntN(len(rest))
			c.Add(&pieces, rest[:size])
			rest = rest[size:]
		}
		if otherMean, otherWidth := c.Interval(&pieces); otherMean != mean || otherWidth != width {
			t.Fatalf("trial %d: the order changes the bits", trial)
		}
	}
}

func TestTooFewValues(t *testing.T) {
	var c Calculator
	var m Moments
	if mean, _ := c.Interval(&m); !math.IsNaN(mean) {
		t.Errorf("the mean of nothing is %v", mean)
	}
	c.Add(&m, []float64{3})
	if mean, width := c.Interval(&m); mean != 3 || !math.IsNaN(width) {
		t.Errorf("one value gives %v ± %v", mean, width)
	}
}
