package heat

import (
	"math"
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// newMeter has two cores of 10 K/W, in a package that stays at the ambient.
func newMeter(ambientC, stepMs, horizonMs float64) *Meter {
	model := hardware.DefaultHeat()
	model.Cores[0].ResistanceKPerW = 10
	model.AmbientC, model.StepMs = ambientC, stepMs
	m := new(Meter)
	m.Reset(&model, []state.Island{{Cores: 2}}, taskset.FromMs(horizonMs))
	return m
}

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-11*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestExampleOfThePackage(t *testing.T) {
	m := newMeter(45, 1, 1)
	m.cores[0].kelvin, m.cores[0].leakageFactor = 23, m.FactorAt(68)
	m.SetPower(0, Power{FixedW: 1.5, StaticW: 0.5})
	m.AdvanceTo(0, 0.4)
	m.SetPower(0, Power{IdleW: 0.5})
	totals := m.Finish()
	hotC := 45 + 16 + (23-16)*math.Exp(-1.0/20)
	wantNear(t, "the static energy", totals.StaticMJ, 0.4)
	wantNear(t, "the idle energy", totals.IdleMJ, 0.6)
	wantNear(t, "the peak", totals.PeakC, hotC)
	wantNear(t, "the mean", totals.MeanC, (hotC+45)/2)
}

// A power that does not grow with heat gives the exact solution, whatever the step is.
func TestTinyAndHugeSteps(t *testing.T) {
	for _, c := range []struct{ stepMs, horizonMs float64 }{
		{1e-6, 0.01}, {0.0019, 19}, {0.0021, 21}, {1, 30}, {7, 30}, {1e9, 30}, {1e9, 1e9},
	} {
		m := newMeter(0, c.stepMs, c.horizonMs)
		m.SetPower(1, Power{FixedW: 2})
		wantNear(t, "the peak", m.Finish().PeakC, -20*math.Expm1(-c.horizonMs/20))
		wantNear(t, "the number of steps", float64(m.steps), math.Ceil(c.horizonMs/c.stepMs-1e-9))
	}
}

func TestEnergyAtAnInstantBelongsToTheStepThatStartsThere(t *testing.T) {
	for aheadMs, wantsSecondStep := range map[float64]bool{0.999999: false, 1 - 1e-13: true, 1: true} {
		m := newMeter(0, 1, 2)
		m.AdvanceTo(0, aheadMs)
		m.Spend(0, 3)
		m.Finish()
		wantC := -30 * math.Expm1(-1.0/20)
		if !wantsSecondStep {
			wantC *= math.Exp(-1.0 / 20)
		}
		wantNear(t, "the last temperature", m.TemperatureC(0), wantC)
	}
}

func TestLeakageStopsGrowingWhenOverheated(t *testing.T) {
	m := newMeter(45, 1, 1)
	for _, temperatureC := range []float64{150, 151, 1e300} {
		wantNear(t, "the factor", m.FactorAt(temperatureC), math.Exp2(105.0/23))
	}
}

func TestALongSleepCoolsToTheAmbientExactly(t *testing.T) {
	m := newMeter(0, 1, 5000)
	m.Spend(0, 1)
	if m.Finish(); m.TemperatureC(0) != 0 {
		t.Errorf("the core is still at %v °C", m.TemperatureC(0))
	}
}
