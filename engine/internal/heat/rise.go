package heat

import (
	"math"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/rng"
)

// A rise is how much warmer a part is than what cools it.
type rise struct {
	hardware.Cooling
	kelvin float64
	// gain is the share of the way to its goal that the rise goes in one step: 1 − e^(−step / time constant).
	gain float64
}

func (r *rise) setStep(lengthMs float64) {
	x := lengthMs / r.TimeConstantMs
	r.gain = 1 - rng.Exp(-x)
	if x < 1e-4 {
		// That difference would have lost most of its digits, so take the start of its series.
		r.gain = x * (1 - float64(x*(0.5-x/6)))
	}
}

// follow takes the rise through a step in which the part has spent some energy.
func (r *rise) follow(energyMJ, wattsPerMJ float64) {
	goalK := float64(energyMJ * float64(wattsPerMJ*r.ResistanceKPerW))
	r.kelvin += float64((goalK - r.kelvin) * r.gain)
	if r.kelvin < leastKelvin {
		r.kelvin = 0
	}
}

// A core that sleeps for long would cool into the subnormal numbers, on which a CPU is a hundred times slower.
const leastKelvin = 1e-30

// fineSteps is the number of parts into which powersOfTwo divides one doubling.
const fineSteps = 64

// powersOfTwo holds 2^(i / fineSteps).
var powersOfTwo = func() (table [fineSteps]float64) {
	for i := range table {
		table[i] = rng.Exp(float64(float64(i) * (math.Ln2 / fineSteps)))
	}
	return table
}()

// twoToThe returns 2^x for x from -1000 to 1000, with the same bits on every machine. It is needed for each core in
// each step, and [rng.Exp] would take most of a run's time. For example:
//
//	2^2.52 = 2^2 × 2^(33/64) × e^0.00303
//
// The first factor is an exponent, the second is in a table, and six terms of a series give the third.
func twoToThe(x float64) float64 {
	// Adding this number rounds to a whole one, which is then in the last bits of the sum.
	const rounder = 0x1.8p52
	fine := float64(x * fineSteps)
	shifted := fine + rounder
	whole := int64(int32(math.Float64bits(shifted)))
	r := float64((fine - (shifted - rounder)) * (math.Ln2 / fineSteps))
	square := float64(r * r)
	high := (1.0/2 + float64(r*(1.0/6))) + float64(square*(1.0/24+float64(r*(1.0/120))))
	series := (1 + r) + float64(square*high)
	scale := math.Float64frombits(math.Float64bits(powersOfTwo[whole&(fineSteps-1)]) + uint64(whole>>6)<<52)
	return float64(scale * series)
}
