// Package heat follows the temperatures of a chip, from the powers that the kernel books.
//
// Time is cut into equal steps, which have nothing to do with the kernel's events. Within a step, the [Meter] only
// adds up each core's energy. Take a core at 68 °C, which is one doubling above the reference, with 10 K/W and a time
// constant of 20 ms. In a step of 1 ms it is busy for 0.4 ms, and idle for the rest:
//
//	dynamic   1.5 W × 0.4 ms       = 0.6 mJ
//	static    0.5 W × 0.4 ms × 2   = 0.4 mJ
//	idle      0.5 W × 0.6 ms × 2   = 0.6 mJ
//
// Its mean power is 1.6 W, so its rise tends to 16 K. From 23 K it goes 1 − e^(−1/20) of the way there, to 22.66 K.
// That sets the factor of the next step. The package does the same with the power of all cores and clusters.
package heat

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Meter follows one run at a time, and keeps its memory from run to run.
type Meter struct {
	// StepEnded, if not nil, is called after each step. The temperatures are then those at its end.
	StepEnded func(end taskset.Time)

	model         *hardware.Heat
	doublingsPerK float64
	step, horizon taskset.Time
	// The present step begins at start, and lasts lengthMs. The present time is nowMs into it.
	start           taskset.Time
	lengthMs, nowMs float64
	// wattsPerMJ is 1 / lengthMs.
	wattsPerMJ float64

	cores []core
	// clusters counts what all clusters spend beside their cores. It warms only the package.
	clusters account
	pack     rise

	totals Totals
	// sumC is over all cores and all steps.
	sumC  float64
	steps int64
}

// Totals are what a run has come to.
type Totals struct {
	// These are the energies of all cores, with the leakage at their temperatures.
	StaticMJ, IdleMJ float64
	// These are taken at the ends of the steps.
	PeakC, MeanC float64
}

// A Power is what a core draws, at the reference temperature. Only the static and the idle part grow with heat.
type Power struct{ FixedW, StaticW, IdleW float64 }

// An account holds the energy of the present step, up to the time untilMs into it.
type account struct {
	Power
	untilMs                   float64
	fixedMJ, staticMJ, idleMJ float64
}

type core struct {
	account
	rise
	// These two hold throughout the present step.
	temperatureC, leakageFactor float64
}

// Reset starts a run, in which no core draws any power yet. The islands of a real chip are its clusters.
func (m *Meter) Reset(model *hardware.Heat, islands []state.Island, horizon taskset.Time) {
	last := &islands[len(islands)-1]
	*m = Meter{model: model, horizon: horizon, cores: state.Resize(m.cores, last.First+last.Cores)}
	m.step = taskset.FromMs(model.StepMs)
	m.doublingsPerK = 1 / model.LeakageDoublingK
	m.totals.PeakC = model.AmbientC
	m.pack.Cooling = model.Package
	cold := core{temperatureC: model.AmbientC, leakageFactor: m.FactorAt(model.AmbientC)}
	for i, island := range islands {
		cold.Cooling = model.CoolingOf(i)
		for place := range island.Cores {
			m.cores[island.First+place] = cold
		}
	}
	m.setLength(min(m.step, horizon))
}

// setLength is called for the first step, and for a last one that the horizon cuts short.
func (m *Meter) setLength(length taskset.Time) {
	m.lengthMs = state.ToMs(length)
	m.wattsPerMJ = 1 / m.lengthMs
	m.pack.setStep(m.lengthMs)
	for i := range m.cores {
		if c := &m.cores[i]; i > 0 && c.Cooling == m.cores[i-1].Cooling {
			c.gain = m.cores[i-1].gain
		} else {
			c.setStep(m.lengthMs)
		}
	}
}

// FactorAt returns what static and idle power are multiplied by at a temperature.
func (m *Meter) FactorAt(temperatureC float64) float64 {
	if temperatureC > hardware.OverheatedC {
		temperatureC = hardware.OverheatedC
	}
	return twoToThe(float64((temperatureC - m.model.ReferenceC) * m.doublingsPerK))
}

// AdvanceTo moves the present to aheadMs after an instant, and ends the steps on the way. A time that only rounding
// keeps short of a step's end counts as the start of the next.
func (m *Meter) AdvanceTo(instant taskset.Time, aheadMs float64) {
	for m.start < m.horizon {
		m.nowMs = state.ToMs(instant-m.start) + aheadMs
		if m.nowMs < m.lengthMs-state.Tolerance {
			m.nowMs = max(0, m.nowMs)
			return
		}
		m.endStep()
	}
	m.nowMs = 0
}

// SetPower says what a core draws from now on.
func (m *Meter) SetPower(core int, power Power) {
	a := &m.cores[core].account
	a.bookUntil(m.nowMs)
	a.Power = power
}

// SetClustersW says what all clusters together draw from now on, beside their cores.
func (m *Meter) SetClustersW(watts float64) {
	m.clusters.bookUntil(m.nowMs)
	m.clusters.FixedW = watts
}

// Spend adds energy that a core pays at this instant.
func (m *Meter) Spend(core int, energyMJ float64) { m.cores[core].fixedMJ += energyMJ }

// SpendInCluster adds energy that a cluster pays at this instant.
func (m *Meter) SpendInCluster(energyMJ float64) { m.clusters.fixedMJ += energyMJ }

func (a *account) bookUntil(ms float64) {
	sinceMs := ms - a.untilMs
	a.untilMs = ms
	a.fixedMJ += float64(a.FixedW * sinceMs)
	a.staticMJ += float64(a.StaticW * sinceMs)
	a.idleMJ += float64(a.IdleW * sinceMs)
}

// close returns the energies of a step that has ended, and opens the next.
func (a *account) close(lengthMs float64) (fixedMJ, staticMJ, idleMJ float64) {
	a.bookUntil(lengthMs)
	fixedMJ, staticMJ, idleMJ = a.fixedMJ, a.staticMJ, a.idleMJ
	a.untilMs, a.fixedMJ, a.staticMJ, a.idleMJ = 0, 0, 0, 0
	return fixedMJ, staticMJ, idleMJ
}

func (m *Meter) endStep() {
	chipMJ, _, _ := m.clusters.close(m.lengthMs)
	for i := range m.cores {
		c := &m.cores[i]
		fixedMJ, staticMJ, idleMJ := c.close(m.lengthMs)
		m.totals.StaticMJ += float64(staticMJ * c.leakageFactor)
		m.totals.IdleMJ += float64(idleMJ * c.leakageFactor)
		coreMJ := fixedMJ + float64((staticMJ+idleMJ)*c.leakageFactor)
		c.follow(coreMJ, m.wattsPerMJ)
		chipMJ += coreMJ
	}
	m.pack.follow(chipMJ, m.wattsPerMJ)
	packageC := m.model.AmbientC + m.pack.kelvin
	for i := range m.cores {
		c := &m.cores[i]
		c.temperatureC = packageC + c.kelvin
		c.leakageFactor = m.FactorAt(c.temperatureC)
		m.sumC += c.temperatureC
		if c.temperatureC > m.totals.PeakC {
			m.totals.PeakC = c.temperatureC
		}
	}
	m.steps++
	m.start = min(m.start+m.step, m.horizon)
	if left := m.horizon - m.start; left < m.step && left > 0 {
		m.setLength(left)
	}
	if m.StepEnded != nil {
		m.StepEnded(m.start)
	}
}

// TemperatureC returns a core's temperature at the start of the present step.
func (m *Meter) TemperatureC(core int) float64 { return m.cores[core].temperatureC }

// LeakageFactor returns what a core's static and idle power are multiplied by in the present step.
func (m *Meter) LeakageFactor(core int) float64 { return m.cores[core].leakageFactor }

// Step returns the length of a step.
func (m *Meter) Step() taskset.Time { return m.step }

// Finish takes the run to its horizon, and returns its totals.
func (m *Meter) Finish() Totals {
	m.AdvanceTo(m.horizon, 0)
	m.totals.MeanC = m.sumC / (float64(m.steps) * float64(len(m.cores)))
	return m.totals
}
