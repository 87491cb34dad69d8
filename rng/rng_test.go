package rng

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// A change to any of these changes stored results.
func TestGolden(t *testing.T) {
	s := New(1234567)
	got := fmt.Sprintf("%d %d %x %d %x %x | %d %d | %x %x %x",
		s.Uint64(), s.Uint64(), s.Float64(), s.IntN(1000), s.Exponential(), s.Normal(),
		Derive(1, 2), DeriveText(1, "cores"), Exp(0.7), Log(0.7), Pow(0.7, 1.5))
	// The first two are the published outputs of SplitMix64 for this seed.
	const want = "6457827717110365317 3203168211198807973 0x1.107d79cb47e4fp-01 249 " +
		"0x1.df7d0d51183e7p-04 -0x1.8d03f2ff48e78p+00 | " +
		"834844254806117752 4259529251993335706 | 0x1.01c2a61268987p+01 -0x1.6d3c324e13f5p-02 0x1.2bdbe460916ep-01"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSkip(t *testing.T) {
	stepped, jumped := New(9), New(9)
	for range 1000 {
		stepped.Uint64()
	}
	if jumped.Skip(1000); stepped != jumped {
		t.Error("Skip differs from drawing")
	}
}

func TestDeriveSeparatesChildren(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(300) {
		for label := range uint64(300) {
			seen[Derive(seed, label)] = true
		}
	}
	if len(seen) != 300*300 {
		t.Errorf("only %d distinct seeds", len(seen))
	}
}

func TestAccuracy(t *testing.T) {
	s := New(1)
	for range 20000 {
		x := 80*s.Float64() - 40
		y := math.Exp(x / float64(1+s.IntN(1000)))
		for name, pair := range map[string][2]float64{"Exp": {Exp(x), math.Exp(x)}, "Log": {Log(y), math.Log(y)}} {
			if math.Abs(pair[0]-pair[1]) > 1e-15*math.Abs(pair[1]) {
				t.Fatalf("%s near %v: %v, want %v", name, x, pair[0], pair[1])
			}
		}
	}
	if Exp(0) != 1 || Log(1) != 0 || Exp(-800) != 0 || !math.IsInf(Exp(800), 1) ||
		!math.IsInf(Log(0), -1) || !math.IsNaN(Log(-1)) {
		t.Error("a special value is wrong")
	}
}

func TestDistributions(t *testing.T) {
	const draws = 40000
	s := New(2)
	for name, d := range map[string]struct {
		draw func() float64
		cdf  func(float64) float64
	}{
		"Float64": {s.Float64, distuv.UnitUniform.CDF}, "Normal": {s.Normal, distuv.UnitNormal.CDF},
		"Exponential": {s.Exponential, distuv.Exponential{Rate: 1}.CDF},
	} {
		s = New(2)
		var deciles [10]float64
		for range draws {
			deciles[int(10*d.cdf(d.draw()))]++
		}
		for i, count := range deciles {
			if math.Abs(count-draws/10) > 4*60 { // four standard deviations
				t.Errorf("%s: %v draws in decile %d", name, count, i)
			}
		}
	}
}
