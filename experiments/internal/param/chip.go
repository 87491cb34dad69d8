package param

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/sweep"
)

// ChipNames are the built-in chips.
var ChipNames = []string{"juno-r0", "hikey960"}

// ByChip excludes the parameters for which a chip has values of its own.
var ByChip = &Exclusion{
	By:      Chip,
	Refusal: "cannot be set with chip, which replaces it; leave it out, or put it in the chip's file",
}

// ChipOf returns a point's chip, or nil.
func ChipOf(p *sweep.Point) *hardware.Chip {
	if p.IsNull(Chip) {
		return nil
	}
	if chip, ok := p.Loaded(Chip).(*hardware.Chip); ok {
		return chip
	}
	if p.Text(Chip) == ChipNames[0] {
		return hardware.JunoR0()
	}
	return hardware.HiKey960()
}

// CoresOf returns the number of a point's cores.
func CoresOf(p *sweep.Point) int {
	if chip := ChipOf(p); chip != nil {
		return chip.Cores()
	}
	return p.Int(Cores)
}

// CapacityOf returns the sum of the top speeds of a point's cores, and the largest of them.
func CapacityOf(p *sweep.Point) (sum, fastest float64) {
	if chip := ChipOf(p); chip != nil {
		_, fastest = chip.TopSpeeds()
		return chip.Capacity(), fastest
	}
	return p.Float(Cores), 1
}

// PowerOf returns the power model of a point that has no chip.
func PowerOf(p *sweep.Point) *power.Model {
	if model, isFile := p.Loaded(PowerModel).(*power.Model); isFile {
		return model
	}
	if p.Text(PowerModel) == "jejurikar-70nm" {
		return power.Jejurikar70nm()
	}
	return power.Default()
}
