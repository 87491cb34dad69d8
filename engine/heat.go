package engine

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/kernel"
)

// Temperatures are measured in a run whose [Platform] has Heat.
type Temperatures struct {
	Measured bool
	// PeakC is the greatest temperature of any core, and MeanC the mean of all, at the ends of the steps.
	PeakC, MeanC float64
	// ThrottledMs is the time that cores were held at their lowest speed, summed over the cores.
	ThrottledMs float64
	// Overheated says that a core passed [hardware.OverheatedC]. Its leakage then stopped growing, so a real chip
	// would have spent more.
	Overheated bool
}

func temperaturesOf(t *kernel.Totals) Temperatures {
	return Temperatures{
		Measured: true, PeakC: t.PeakC, MeanC: t.MeanC, ThrottledMs: t.ThrottledMs,
		Overheated: t.PeakC > hardware.OverheatedC,
	}
}

// TemperatureC returns the core's temperature at the start of the present step of heat. Without heat it is NaN.
func (c *Core) TemperatureC() float64 {
	temperatureC, _ := c.warmth()
	return temperatureC
}

// LeakageFactor returns what the core's static and idle power are multiplied by at that temperature. Without heat
// it is 1.
func (c *Core) LeakageFactor() float64 {
	_, factor := c.warmth()
	return factor
}

// CoolingOf returns how a core's temperature follows its power. Without heat it is zero.
func (ch *Chip) CoolingOf(core *Core) hardware.Cooling {
	heat := ch.platform.Heat
	if heat == nil {
		return hardware.Cooling{}
	}
	cluster := 0
	for cluster < len(heat.Cores)-1 && core.Cluster() != &ch.platform.Hardware.Clusters[cluster] {
		cluster++
	}
	return heat.Cores[cluster]
}

func (c *Core) warmth() (temperatureC, leakageFactor float64) {
	if k, isKernel := c.state().Loop().(*kernel.Kernel); isKernel {
		return k.Warmth(c.state())
	}
	return math.NaN(), 1
}

// leastShareOfEnergy returns a factor by which heat cannot lower any energy further. No core is ever colder than
// the ambient, so it is below 1 only if that is below the reference.
func (s *Simulator) leastShareOfEnergy() float64 {
	if s.chip.platform.Heat == nil {
		return 1
	}
	return min(1, s.kernel.LeastLeakageFactor())
}
