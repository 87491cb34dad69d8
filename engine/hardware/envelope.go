package hardware

import (
	"cmp"
	"slices"
)

// An envelope is the least power at which a chip can do work at each rate: restW, and then
// the cheapest stretches of its cores' convex envelopes, one after the other.
type envelope struct {
	restW     float64
	stretches []stretch
}

// A stretch adds so much speed, at so many watts for each unit of it.
type stretch struct{ speed, wattsPerSpeed float64 }

// envelopeOf gives each core an equal part of its cluster's power. A cluster draws
// all of it as soon as one core is busy, so that is never too much.
func envelopeOf(chip *Chip) (e envelope) {
	for i := range chip.Clusters {
		c := &chip.Clusters[i]
		cores := float64(c.Cores)
		speed, watts := 0.0, c.LeastW()
		e.restW += watts
		for speed < c.TopSpeed {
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

// LeastW returns the least that the cluster draws with its cores.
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
