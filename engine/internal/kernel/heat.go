package kernel

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/internal/heat"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file tells package heat what the cores draw, and throttles those that are too hot. The package warms all
// cores, so a run with heat is one subsystem.

// A heater is the kernel's part of a run with heat.
type heater struct {
	meter heat.Meter
	// told has, by domain, what the meter was last told. clustersW is the sum of their clusterW.
	told      []toldPower
	clustersW float64
	// The alarm of heat has the place leaf among the kernel's, and comes every interval.
	leaf     int
	interval taskset.Time
}

type toldPower struct {
	drawn    power.Level
	clusterW float64
}

// unthrottled is the ceiling of a domain that may run at any speed.
const unthrottled state.Share = math.MaxInt64

// coreStepsPerAlarm bounds the meter's work in one step of the kernel, so that a run with few jobs can be cancelled.
const coreStepsPerAlarm = 4096

func (k *Kernel) hasHeat() bool { return k.setup.Heat != nil }

func (k *Kernel) throttles() bool { return k.hasHeat() && k.setup.Heat.Throttles() }

// startHeat is given the place of its alarm.
func (k *Kernel) startHeat(leaf int) {
	h := &k.heater
	h.told = state.Resize(h.told, len(k.cores))
	clear(h.told)
	h.clustersW = 0
	h.leaf = leaf
	h.interval = h.meter.Step()
	if !k.throttles() {
		h.interval *= taskset.Time(max(1, coreStepsPerAlarm/len(k.cores)))
	}
	k.handleHeatAlarm()
}

// meter returns the meter, brought up to now.
func (k *Kernel) meter() *heat.Meter {
	k.heater.meter.AdvanceTo(k.origin, k.nowMs)
	return &k.heater.meter
}

// handleHeatAlarm decides, at the start of a step, which domains are throttled through it.
func (k *Kernel) handleHeatAlarm() {
	h := &k.heater
	if k.instant == k.setup.Horizon {
		return
	}
	lasts := min(h.interval, k.setup.Horizon-k.instant)
	k.alarms.set(h.leaf, int64(k.instant+lasts))
	if !k.throttles() {
		return
	}
	meter := &h.meter
	meter.AdvanceTo(k.instant, 0) // in whole nanoseconds, so that the last step is sure to have ended
	for i := range k.domains {
		d := &k.domains[i]
		ceiling := unthrottled
		for place := range d.cores {
			if meter.TemperatureC(d.cores[place].Index()) > k.setup.Heat.ThrottleC {
				ceiling = lowestShare(d.cluster.Power)
				k.totals.ThrottledMs += float64(lasts.Ms() * float64(len(d.cores)))
				break
			}
		}
		if ceiling != d.ceiling {
			k.markDomain(d)
			d.ceiling = ceiling
		}
	}
}

// tellPowers gives the meter the new powers of the cores and the domains that a step has changed.
func (k *Kernel) tellPowers() {
	h := &k.heater
	meter := k.meter()
	for _, c := range k.changedCores {
		meter.SetPower(c.Index(), k.powerOf(c))
	}
	for _, d := range k.changedDomains {
		told := &h.told[d.leaf]
		if told.drawn != d.drawn {
			told.drawn = d.drawn
			for place := range d.cores {
				meter.SetPower(d.cores[place].Index(), k.powerOf(&d.cores[place]))
			}
		}
		if d.cluster.Points != nil && told.clusterW != d.clusterW() {
			h.clustersW += d.clusterW() - told.clusterW
			told.clusterW = d.clusterW()
			meter.SetClustersW(h.clustersW)
		}
	}
}

// powerOf returns what a core draws now, at the temperature of its power model.
func (k *Kernel) powerOf(c *core) heat.Power {
	switch c.mode {
	case busy:
		return heat.Power{FixedW: c.dynamicW(), StaticW: c.domain.drawn.StaticW + k.setup.AlwaysOnW}
	case asleep:
		return heat.Power{FixedW: c.sleep.PowerW}
	}
	return heat.Power{IdleW: c.domain.drawn.IdleW + k.setup.AlwaysOnW}
}

// clusterW returns what the cluster draws now, beside its cores.
func (d *domain) clusterW() float64 {
	if d.busyCores > 0 && !d.asleep {
		return d.point.ClusterW
	}
	return d.inactiveW()
}

// tellSpending tells heat and the trace of energy that is paid at this instant. A cluster pays it in place of the core
// only for its own wake-up.
func (k *Kernel) tellSpending(kind string, c *core, sleepState string, energyMJ float64) {
	if k.hasHeat() && kind == ClusterWake {
		k.meter().SpendInCluster(energyMJ)
	} else if k.hasHeat() {
		k.meter().Spend(c.Index(), energyMJ)
	}
	if k.trace != nil {
		k.trace.spend(kind, c, sleepState, energyMJ)
	}
}

// endHeat puts the leakage at the real temperatures in place of what the accounts have booked.
func (k *Kernel) endHeat() {
	totals := k.heater.meter.Finish()
	k.totals.StaticMJ, k.totals.IdleMJ = totals.StaticMJ, totals.IdleMJ
	k.totals.PeakC, k.totals.MeanC = totals.PeakC, totals.MeanC
}

// LeastLeakageFactor returns the factor on leakage at the ambient, in a run with heat.
func (k *Kernel) LeastLeakageFactor() float64 { return k.heater.meter.FactorAt(k.setup.Heat.AmbientC) }

// Warmth returns a core's temperature, and the factor on its leakage. Without heat they are NaN and 1.
func (k *Kernel) Warmth(c *state.Core) (temperatureC, leakageFactor float64) {
	if !k.hasHeat() {
		return math.NaN(), 1
	}
	meter := k.meter()
	return meter.TemperatureC(c.Index()), meter.LeakageFactor(c.Index())
}
