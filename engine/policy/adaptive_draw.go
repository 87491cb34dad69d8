package policy

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/rng"
)

// A draw says what a core draws. The powers are those of the power model. Heat multiplies staticW and idleW by leakage.
type draw struct {
	busyShare, sleepMs float64
	leakage            float64
	dynamicW, asleepW  float64
	staticW, idleW     float64
}

func (d *draw) meanW() float64 { return d.blendW(d.busyShare) }

// blendW returns the power that is a share of the way from that at rest to that of a busy core.
func (d *draw) blendW(share float64) float64 {
	busyW := d.dynamicW + float64(d.leakage*d.staticW)
	restingW := min(d.asleepW, d.leakage*d.idleW)
	return float64(share*busyW) + float64((1-share)*restingW)
}

// warmingW returns the steady power that would make the core as warm as it is while busy, which is when it leaks. With
// short bursts of work, that is its mean power. In bursts far longer than its time constant, it is its busy power. The
// root joins the two cases. For a core that is busy a fifth of the time, with a time constant of 20 ms:
//
//	each sleep, in ms      10      100     1000
//	share of the way      0.204    0.434    0.920
func (d *draw) warmingW(timeConstantMs float64) float64 {
	if d.busyShare == 0 || d.busyShare >= 1 {
		return d.meanW()
	}
	burst := d.busyShare * d.sleepMs / timeConstantMs
	return d.blendW(1 - (1-d.busyShare)/math.Sqrt(1+float64(burst*burst)))
}

// warm sets the leakage to that at the temperature at which the core's present powers would leave it.
func (d *draw) warm(heat *hardware.Heat, cooling hardware.Cooling, packageC float64) {
	coreC := packageC + float64(cooling.ResistanceKPerW*d.warmingW(cooling.TimeConstantMs))
	d.leakage = rng.Pow(2, (min(coreC, hardware.OverheatedC)-heat.ReferenceC)/heat.LeakageDoublingK)
}
