package power

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/rtsweep/rtsweep/rng"
)

// CMOS holds the constants of the power equations in section 3.2 of the paper.
type CMOS struct {
	K1, K2, K3, K4, K5, K6 float64
	Vth1V                  float64 // threshold voltage before bias
	IjA                    float64 // reverse-bias junction current
	VbsV                   float64 // body bias
	CeffF                  float64 // capacitance switched in a cycle
	Ld                     float64 // logic depth
	Lg                     float64 // devices in a core
	Exponent               float64 // of the frequency equation
	VddMinV, VddMaxV       float64
}

// CMOS70nm returns the usual constants of the 70 nm process (Martin et al. 2002).
func CMOS70nm() CMOS {
	return CMOS{
		K1: 0.063, K2: 0.153, K3: 5.38e-7, K4: 1.83, K5: 4.19, K6: 5.26e-12,
		Vth1V: 0.244, IjA: 4.8e-10, VbsV: -0.7, CeffF: 0.43e-9, Ld: 37, Lg: 4e6,
		Exponent: 1.5, VddMinV: 0.5, VddMaxV: 1,
	}
}

// Default returns the model of [CMOS70nm].
func Default() *Model { return defaultModel() }

var defaultModel = sync.OnceValue(func() *Model {
	model, err := FromCMOS(CMOS70nm())
	if err != nil {
		panic(err)
	}
	return model
})

// overdriveV returns Vdd - Vth.
func (c *CMOS) overdriveV(vdd float64) float64 {
	return vdd - (c.Vth1V - float64(c.K1*vdd) - float64(c.K2*c.VbsV))
}

func (c *CMOS) hertz(vdd float64) float64 {
	return rng.Pow(c.overdriveV(vdd), c.Exponent) / (c.Ld * c.K6)
}

// watts evaluates the equations at a speed. It first solves the frequency equation for the supply voltage.
func (c *CMOS) watts(speed float64) (dynamicW, staticW float64) {
	overdrive := float64(c.overdriveV(c.VddMaxV) * rng.Pow(speed, 1/c.Exponent))
	vdd := (overdrive + c.Vth1V - float64(c.K2*c.VbsV)) / (1 + c.K1)
	subthresholdA := c.K3 * rng.Exp(float64(c.K4*vdd)+float64(c.K5*c.VbsV))
	dynamicW = float64(c.CeffF * vdd * vdd * speed * c.hertz(c.VddMaxV))
	staticW = float64(c.Lg * (float64(vdd*subthresholdA) + float64(math.Abs(c.VbsV)*c.IjA)))
	return dynamicW, staticW
}

func (c *CMOS) check() error {
	switch {
	case !(c.K6 > 0 && c.Ld > 0 && c.CeffF > 0 && c.Exponent > 0):
		return errors.New("k6, ld, ceff_f and exponent must be above 0")
	case !(c.K3 >= 0 && c.Lg >= 0 && c.IjA >= 0 && c.K1 > -1):
		return errors.New("k3, lg and ij_a must not be negative, and k1 must be above -1")
	case !(c.VddMinV > 0 && c.VddMinV < c.VddMaxV):
		return fmt.Errorf("vdd_min_v (%g) must be above 0 and below vdd_max_v (%g)", c.VddMinV, c.VddMaxV)
	case !(c.overdriveV(c.VddMinV) > 0):
		return fmt.Errorf("vdd_min_v (%g) is not above the threshold voltage, so the core would not run", c.VddMinV)
	}
	return nil
}

// FromCMOS returns a model whose speed is continuous. The equations are too slow for the simulator's inner loop, so
// cubic pieces stand in for them, with a relative error of at most 1e-9.
func FromCMOS(constants CMOS) (*Model, error) {
	if err := constants.check(); err != nil {
		return nil, err
	}
	m := &Model{equations: &constants}
	m.minSpeed = constants.hertz(constants.VddMinV) / constants.hertz(constants.VddMaxV)
	for count := 256; count <= 1<<16; count *= 2 {
		if m.fit(count) {
			m.hull = lowerHull(m.sampleCurve())
			return m, nil
		}
	}
	return nil,
		errors.New("these constants give a power curve that is infinite or too steep to tabulate; check their units")
}

// fit divides the range of speeds into count equal parts, and fits cubics to each. It reports whether all of them
// are close enough to the equations.
func (m *Model) fit(count int) bool {
	m.piecesPerSpeed = float64(count) / (1 - m.minSpeed)
	m.pieces = make([]piece, count+1) // The extra piece serves the speed 1 itself.
	for i := range m.pieces {
		var dynamicW, staticW [4]float64
		for k := range 4 {
			dynamicW[k], staticW[k] = m.equations.watts(m.minSpeed + (float64(i)+float64(k)/3)/m.piecesPerSpeed)
		}
		p := piece{cubicThrough(dynamicW), cubicThrough(staticW)}
		const worst = 0.125 // The error of such a cubic peaks near this point of its part.
		wantDynamicW, wantStaticW := m.equations.watts(m.minSpeed + (float64(i)+worst)/m.piecesPerSpeed)
		if !(math.Abs(p.dynamicW.at(worst)-wantDynamicW) <= 1e-9*wantDynamicW &&
			math.Abs(p.staticW.at(worst)-wantStaticW) <= 1e-9*wantStaticW) {
			return false
		}
		m.pieces[i] = p
	}
	return true
}

type piece struct{ dynamicW, staticW cubic }

type cubic [4]float64

// cubicThrough returns the cubic with the given values at 0, 1/3, 2/3 and 1.
func cubicThrough(y [4]float64) cubic {
	first := y[1] - y[0]
	second := y[2] - y[1] - first
	third := y[3] - y[2] - (y[2] - y[1]) - second
	return cubic{y[0], float64(3*first) - float64(1.5*second) + third, 4.5 * (second - third), 4.5 * third}
}

func (c *cubic) at(x float64) float64 {
	return c[0] + float64(x*(c[1]+float64(x*(c[2]+float64(x*c[3])))))
}
