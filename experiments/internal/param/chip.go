package param

import (
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/sweep"
)

var chipNames = []string{"juno-r0", "hikey960"}

func loadChip(path string, data []byte, _ map[string]string) (any, []string, error) {
	return hardware.Parse(path, data)
}

// ChipOf returns a point's chip, or nil.
func ChipOf(p *sweep.Point) *hardware.Chip {
	if p.IsNull(Chip) {
		return nil
	}
	if chip, ok := p.Loaded(Chip).(*hardware.Chip); ok {
		return chip
	}
	if p.Text(Chip) == chipNames[0] {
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
