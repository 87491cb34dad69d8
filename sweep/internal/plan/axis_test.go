package plan

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/sweep/internal/spec"
)

func TestSobol(t *testing.T) {
	// Point 1000 of scipy.stats.qmc.Sobol(32, scramble=False), times 1024.
	for dimension, want := range map[int]int{0: 225, 1: 99, 2: 531, 5: 929, 12: 165, spec.MaxSobolParams - 1: 149} {
		if got := int(1024 * sobol(dimension, 0)(1000)); got != want {
			t.Errorf("dimension %d: %d, want %d", dimension, got, want)
		}
	}
}

func TestDecimalStepsAreCorrectlyRounded(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		from, step := big.NewRat(r.Int64N(2000)-1000, 1000), big.NewRat(1+r.Int64N(1000), 1+r.Int64N(1e9))
		if r.IntN(2) == 0 {
			from = spec.AsDecimal(r.NormFloat64())
		}
		i := r.IntN(spec.MaxPoints)
		exact := new(big.Rat).Mul(step, big.NewRat(int64(i), 1))
		if want, _ := exact.Add(exact, from).Float64(); decimalSteps(from, step, spec.MaxPoints)(i) != want {
			t.Fatalf("%v + %d × %v is not %v", from, i, step, want)
		}
	}
}
