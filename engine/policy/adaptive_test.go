package policy

import (
	"fmt"
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/power"
)

func wantRounded(t *testing.T, what string, got []float64, want string) {
	t.Helper()
	if text := fmt.Sprintf("%.3f", got); text != want {
		t.Errorf("%s: got %s, want %s", what, text, want)
	}
}

func TestSpeedsAndRatesUnderAStall(t *testing.T) {
	m := stall(0.5)
	wantRounded(t, "rates", []float64{m.rateAt(0.2), m.rateAt(0.25), m.rateAt(0.5), m.rateAt(1)},
		"[0.333 0.400 0.667 1.000]")
	speeds := []float64{m.speedFor(0.4), m.hedgedSpeedFor(0.4, 0.5), m.hedgedSpeedFor(0.4, 0.1)}
	wantRounded(t, "speeds", append(speeds, m.hedgedSpeedFor(math.Inf(1), 0.5)), "[0.250 0.333 0.400 +Inf]")
}

// With free sleep, the floor is the least of P(s) × ((1 − m) / s + m). These are found on a fine grid of voltages.
func TestStallsAndHighPowerLowerTheFloor(t *testing.T) {
	cluster := &hardware.Cluster{Power: power.Default(), CoreSleep: []hardware.SleepState{{}}}
	for m, want := range map[stall]float64{0: 0.263, 0.4: 0.206, 0.8: 0.128} {
		if got := (mix{m, 1}).floorOn(cluster, 0, 10); math.Abs(got-want) > 1.0/floorSteps {
			t.Errorf("at a stall of %v the floor is %v, want %v", m, got, want)
		}
	}
	atHalf, atTwice := mix{0, 0.5}.floorOn(cluster, 0, 10), mix{0, 2}.floorOn(cluster, 0, 10)
	if atHalf < 0.3 || atTwice > 0.23 {
		t.Errorf("the floor is %v at half the dynamic power, and %v at twice", atHalf, atTwice)
	}
}

func TestLeakageAndTemperatureSettle(t *testing.T) {
	heat := &hardware.Heat{AmbientC: 45, ReferenceC: 45, LeakageDoublingK: 23}
	leakagesW := func(d draw) (all []float64) {
		for range 4 {
			all = append(all, d.leakage*d.staticW)
			d.warm(heat, hardware.Cooling{ResistanceKPerW: 23, TimeConstantMs: 20}, heat.AmbientC)
		}
		return all
	}
	wantRounded(t, "one core", leakagesW(draw{busyShare: 1, leakage: 1, dynamicW: 0.5, staticW: 0.25}),
		"[0.250 0.420 0.473 0.491]")
	wantRounded(t, "each of two", leakagesW(draw{busyShare: 1, leakage: 1, dynamicW: 0.25, staticW: 0.125}),
		"[0.125 0.162 0.166 0.167]")
}

func TestLongBurstsWarmACoreMore(t *testing.T) {
	var shares []float64
	for _, sleepMs := range []float64{10, 100, 1000} {
		d := draw{busyShare: 0.2, sleepMs: sleepMs, dynamicW: 1}
		shares = append(shares, d.warmingW(20))
	}
	wantRounded(t, "shares", shares, "[0.204 0.434 0.920]")
}
