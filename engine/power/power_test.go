package power

import (
	"math"
	"testing"
)

func near(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func TestPublishedValues(t *testing.T) {
	m := Default()
	for _, want := range []Level{
		{Speed: m.MinSpeed(), DynamicW: 0.0423229367957, StaticW: 0.144367040652}, {
			Speed: 0.4, DynamicW: 0.255575822223, StaticW: 0.284344563045,
		},
		{Speed: 0.7, DynamicW: 0.684317076267, StaticW: 0.474278255480}, {
			Speed: 1, DynamicW: 1.32711780784, StaticW: 0.715536776704,
		},
	} {
		if got := m.At(want.Speed); !near(got.DynamicW, want.DynamicW, 1e-9) || !near(got.StaticW, want.StaticW, 1e-9) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if !near(m.MinSpeed(), 0.127563465867, 1e-11) || !near(m.EfficientSpeed(0), 0.263, 2e-3) ||
		!near(m.EfficientSpeed(0.1), 0.382, 2e-3) {
		t.Errorf("speeds %v, %v, %v", m.MinSpeed(), m.EfficientSpeed(0), m.EfficientSpeed(0.1))
	}
}

func TestPiecesFollowTheEquations(t *testing.T) {
	steep := CMOS70nm()
	steep.VddMinV, steep.Exponent = 0.36, 2
	for _, constants := range []CMOS{CMOS70nm(), steep} {
		m, err := FromCMOS(constants)
		if err != nil {
			t.Fatal(err)
		}
		for speed := m.MinSpeed(); speed <= 1; speed *= 1.0007 {
			dynamicW, staticW := constants.watts(speed)
			if got := m.At(speed); !near(got.DynamicW, dynamicW, 2e-9) || !near(got.StaticW, staticW, 2e-9) {
				t.Fatalf("at %v: %+v, want %v and %v", speed, got, dynamicW, staticW)
			}
		}
	}
}

func TestTable(t *testing.T) {
	// The point at 600 lies above the chord of its neighbours.
	m, err := FromTable([]OperatingPoint{{1000, 2, 0.4, true}, {200, 0.3, 0.1, true}, {400, 0.5, 0.2, true},
		{600, 1.5, 0.3, true}})
	if err != nil {
		t.Fatal(err)
	}
	for speed, want := range map[float64]float64{0.2: 0.2, 0.21: 0.4, 0.3 + 0.1: 0.4, 0.4 + 1e-8: 0.6, 0.99: 1} {
		if got := m.At(speed).Speed; !near(got, want, 1e-9) {
			t.Errorf("speed %v runs at %v, want %v", speed, got, want)
		}
	}
	if got := m.At(0.4); got != (Level{0.4, 0.3, 0.2, 0.2}) || m.EfficientSpeed(0) != 0.4 || m.EfficientSpeed(1) != 1 {
		t.Errorf("%+v, efficient at %v and %v", got, m.EfficientSpeed(0), m.EfficientSpeed(1))
	}
	for speed, want := range map[float64]float64{0.2: 0.25, 0.4: 0.5, 0.6: 1, 1: 2} {
		if got := m.EnvelopeW(speed, 0); !near(got, want, 1e-12) {
			t.Errorf("envelope at %v = %v, want %v", speed, got, want)
		}
	}
}

func TestJejurikar70nm(t *testing.T) {
	m := Jejurikar70nm()
	if critical, idleW := m.EfficientSpeed(0), m.LeastIdleW(); math.Abs(critical-0.410) > 5e-4 ||
		math.Abs(idleW-0.244) > 5e-4 || len(m.levels) != 11 {
		t.Errorf("the critical speed is %v, and an idle core draws %v W", critical, idleW)
	}
}
