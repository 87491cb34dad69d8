package hardware

import (
	"cmp"
	"slices"
)

// An envelope gives the least power at which a chip can do work at each rate. The chip draws restW for no work, and
// buys more speed where it is cheapest.
//
// For example, a little core may offer the speed 0.4 at 0.25 W for each unit of speed, and a big core the speed 1
// at 0.6 W. A rate of 0.9 then takes all of the first stretch and half of the second, and adds 0.1 + 0.3 W to
// restW. The stretches are the pieces of each cluster's lower convex hull, with the cheapest first.
type envelope struct {
	restW     float64
	stretches []stretch
}

// A stretch offers some more speed, at a price in watts for each unit of that speed.
type stretch struct{ speed, wattsPerSpeed float64 }

// envelopeOf charges each core an equal part of its cluster's power. A true cluster draws all of that power as soon
// as one core is busy, so the envelope is never too high.
func envelopeOf(chip *Chip) (e envelope) {
	for i := range chip.Clusters {
		c := &chip.Clusters[i]
		cores := float64(c.Cores)
		speed, watts := 0.0, c.LeastW()
		e.restW += watts
		for speed < c.TopSpeed {
			// The next vertex of the hull is the faster point that is reached at the lowest slope.
			var next stretch
			var nextSpeed, nextW float64
			for _, p := range c.Points {
				fullW := float64(cores*p.ActiveW) + p.ClusterW
				slope := (fullW - watts) / (cores * (p.Speed - speed))
				if p.Speed > speed && (nextSpeed == 0 || slope <= next.wattsPerSpeed) {
					next = stretch{cores * (p.Speed - speed), slope}
					nextSpeed, nextW = p.Speed, fullW
				}
			}
			e.stretches = append(e.stretches, next)
			speed, watts = nextSpeed, nextW
		}
	}
	slices.SortStableFunc(e.stretches, func(a, b stretch) int { return cmp.Compare(a.wattsPerSpeed, b.wattsPerSpeed) })
	return e
}

// LeastW returns the least power that the cluster and its cores can draw together.
func (c *Cluster) LeastW() float64 {
	coreW, clusterW := c.Points[0].IdleW, c.Points[0].ClusterW
	for _, p := range c.Points {
		coreW = min(coreW, p.IdleW)
		clusterW = min(clusterW, p.ClusterW, p.ClusterIdleW)
	}
	for _, s := range c.CoreSleep {
		coreW = min(coreW, s.PowerW)
	}
	if c.ClusterSleep != nil {
		clusterW = min(clusterW, c.ClusterSleep.PowerW)
	}
	return float64(float64(c.Cores)*coreW) + clusterW
}

// EnvelopeW returns the least mean power at which the whole chip can keep up a mean rate of work.
func (chip *Chip) EnvelopeW(workPerMs float64) float64 {
	watts := chip.envelope.restW
	for _, s := range chip.envelope.stretches {
		used := max(0, min(s.speed, workPerMs))
		watts += float64(used * s.wattsPerSpeed)
		workPerMs -= used
	}
	return watts
}
