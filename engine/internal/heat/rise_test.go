package heat

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
)

func TestTwoToTheIsAccurate(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	worst := 0.0
	for i := range 300_000 {
		x := []float64{1e-9, 8, 1000}[i%3] * (2*r.Float64() - 1)
		worst = max(worst, math.Abs(twoToThe(x)/math.Exp2(x)-1))
	}
	if !(worst < 1e-15) {
		t.Errorf("the worst relative error is %.2g", worst)
	}
	for whole := -1000; whole <= 1000; whole++ {
		if got := twoToThe(float64(whole)); got != math.Ldexp(1, whole) {
			t.Errorf("2^%d is %v, and not exact", whole, got)
		}
	}
}

// Stored runs must replay, so these bits may never change.
func TestTwoToTheKeepsItsBits(t *testing.T) {
	for x, want := range map[float64]uint64{
		-423.15: 0x257cd70b35cd63ed, -2.52: 0x3fc650debc147334, -1e-3: 0x3feffa52de61c120,
		1.0 / 128: 0x3ff0163da9fb3335, 0.3: 0x3ff3b2c47bff8328, 2.52: 0x4016f17b0ee27d21,
		105.0 / 23: 0x4037ac7c00dc7746, 423.15: 0x5a61c0cbeb32bdaa,
	} {
		if got := math.Float64bits(twoToThe(x)); got != want {
			t.Errorf("2^%v has the bits %#x, want %#x", x, got, want)
		}
	}
}

func TestGainKeepsItsDigits(t *testing.T) {
	for _, timeConstantMs := range []float64{0, 1e-300, 1e-6, 20, 1e9} {
		for lengthMs := 1e-6; lengthMs <= 1e9; lengthMs *= 1.1 {
			r := rise{Cooling: hardware.Cooling{TimeConstantMs: timeConstantMs}}
			r.setStep(lengthMs)
			wantNear(t, "the gain", r.gain, -math.Expm1(-lengthMs/timeConstantMs))
		}
	}
}
