package platform

// Heat scales a core's static power, and a power ratio scales its dynamic power. A file with no idle power does not
// say how the two are split. This file warns where that decides a result.

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
)

func noteUnknownSplit(p *param.Point) error {
	hasRatios := p.Float(param.PowerSpread) > 0 || p.File != nil && p.File.PowerRatios > 0
	if chip, isFile := p.Loaded(param.Chip).(*hardware.Chip); isFile {
		if (hasRatios || hasHeat(p.Point)) && slices.ContainsFunc(chip.Clusters, hasOnlyStaticPower) {
			p.Note("WARNING: the chip has a point whose idle_w is missing or equals its active_w. All of that power " +
				"counts as leakage, which grows with heat and which no power ratio changes; give idle_w")
		}
	} else if table, isFile := p.Loaded(param.PowerModel).(*power.Model); isFile && hasHeat(p.Point) {
		if top := table.At(1); table.Discrete() && top.StaticW == 0 && top.IdleW > 0 {
			p.Note("WARNING: the power table has no idle power. So all of an idle core's power grows with heat and " +
				"none of a busy core's, and an idle core gets the hotter; add the column idle_w")
		}
	}
	return nil
}

func hasOnlyStaticPower(c hardware.Cluster) bool {
	return slices.ContainsFunc(c.Points, func(p hardware.Point) bool { return p.IdleW == p.ActiveW })
}
