package hardware

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Heat says how warm a chip gets, and what that does to its leakage. A core's temperature is the ambient, plus the
// rise of the package, plus its own rise. docs/heat.md has the equations.
type Heat struct {
	// Cores has one entry for all cores, or one for each cluster of a [Chip].
	Cores   []Cooling
	Package Cooling
	// Everything starts at AmbientC. The power model holds at ReferenceC.
	AmbientC, ReferenceC float64
	// Static and idle power double with each LeakageDoublingK above the reference.
	LeakageDoublingK float64
	// Temperatures change once in each StepMs, which is rounded to a nanosecond.
	StepMs float64
	// A domain runs at its lowest speed through each step that starts with one of its cores above ThrottleC. If
	// that is infinite, none ever does.
	ThrottleC float64
}

// A Cooling says how a part follows its power P. Its rise tends to ResistanceKPerW × P, and closes all but 1/e of
// the gap in each TimeConstantMs.
type Cooling struct{ ResistanceKPerW, TimeConstantMs float64 }

// These bound the numbers of a [Heat], so that no temperature or energy can become infinite.
const (
	AbsoluteZeroC = -273.15
	// OverheatedC is the temperature above which leakage stops growing.
	OverheatedC = 150
	// MaxThrottleC is for files and specs. It catches a temperature in kelvin, or in thousandths as Linux gives it.
	MaxThrottleC   = 250
	LeastDoublingK = 1
	LeastStepMs    = 1e-6
)

// DefaultHeat returns a chip that stays at the temperature of its power model. The time constants are placeholders,
// and not measurements.
func DefaultHeat() Heat {
	return Heat{
		Cores: []Cooling{{TimeConstantMs: 20}}, Package: Cooling{TimeConstantMs: 1000},
		AmbientC: 45, ReferenceC: 45, LeakageDoublingK: 23, StepMs: 1, ThrottleC: math.Inf(1),
	}
}

// Throttles reports whether there is a temperature at which cores slow down.
func (h *Heat) Throttles() bool { return !math.IsInf(h.ThrottleC, 1) }

// CoolingOf returns the cooling of each core in a cluster.
func (h *Heat) CoolingOf(cluster int) Cooling { return h.Cores[min(cluster, len(h.Cores)-1)] }

// Check returns what is wrong with the heat of a chip, if anything. The chip is nil if all cores are equal.
func (h *Heat) Check(chip *Chip) error {
	within := func(number, least, most float64) bool { return number >= least && number <= most }
	isBad := func(c Cooling) bool {
		return !within(c.ResistanceKPerW, 0, maxAmount) || !within(c.TimeConstantMs, 0, maxAmount)
	}
	switch {
	case len(h.Cores) != 1 && (chip == nil || len(h.Cores) != len(chip.Clusters)):
		return errors.New("heat needs one cooling for all cores, or one for each cluster")
	case isBad(h.Package) || slices.ContainsFunc(h.Cores, isBad):
		return errors.New("thermal resistances and time constants must be from 0 to 10^9")
	case !within(h.AmbientC, AbsoluteZeroC, OverheatedC) || !within(h.ReferenceC, AbsoluteZeroC, OverheatedC):
		return fmt.Errorf("the ambient and the reference must be from %g to %d °C", AbsoluteZeroC, OverheatedC)
	case !within(h.LeakageDoublingK, LeastDoublingK, maxAmount):
		return errors.New("leakage must double in 1 to 10^9 K")
	case !within(h.StepMs, LeastStepMs, maxAmount):
		return errors.New("the step of heat must be from 1 ns to 10^9 ms")
	case !(h.ThrottleC >= AbsoluteZeroC):
		return errors.New("the temperature of throttling must be above absolute zero")
	}
	return nil
}
