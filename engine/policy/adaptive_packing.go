package policy

import (
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// These constants bear on energy alone, not on deadlines.
const (
	// A packing replaces la-gather's only if it saves this share of the power. The estimate is too rough for less.
	clearGain = 0.05
	// Power and temperature are worked out from each other this many times.
	warmingRounds = 6
)

// A repacker tries the packings of a packer again, with an estimate that counts stalls, power ratios and heat.
//
// It goes by the temperatures that a packing would lead to, since the chip is still cold when packings are chosen.
// Take a core with 23 K/W that is always busy. It draws 0.5 W of dynamic power, and leaks 0.25 W at the ambient. Let
// leakage double in 23 K:
//
//	round       0       1       2       3
//	leakage     0.25    0.420   0.473   0.491     0.25 × 2^(the last rise / 23)
//	rise       17.25   21.17   22.38   22.79      23 × (0.5 + leakage)
//
// It settles at 1 W. Two cores that each had half of both powers would draw only 0.83 W together.
type repacker struct {
	packer *packer
	// Both have an entry for each core, in the packer's trial.
	mixes []mixSum
	draws []draw
}

// revise replaces the packer's targets if another packing is clearly better. The first packing of a run is not
// revised, because it takes every job to use its WCET, and so would overrate the heat.
func (r *repacker) revise(chip *engine.Chip, forMs float64) {
	p := r.packer
	p.clear()
	for i, core := range p.targets {
		p.put(chip.Task(i), core)
	}
	p.search(chip, r, float64(r.watts(chip)*(1-clearGain))+p.movesMJ(chip)/forMs, forMs)
}

// watts estimates the mean power of the packer's trial, once the chip is warm. It is infinite if a core is more than
// full.
func (r *repacker) watts(chip *engine.Chip) float64 {
	p := r.packer
	if slices.ContainsFunc(p.bins, func(b bin) bool { return b.load > 1 }) {
		return math.Inf(1)
	}
	r.mixes, r.draws = zeroed(r.mixes, len(p.bins)), zeroed(r.draws, len(p.bins))
	for i, core := range p.trial {
		r.mixes[core.Index()].add(chip.Task(i), core)
	}
	clustersW := 0.0
	for first := 0; first < len(p.bins); {
		core := chip.Core(first)
		_, count := core.Domain()
		clustersW += r.drawDomain(core.Cluster(), first, first+count)
		first += count
	}
	if heat := p.platform.Heat; heat != nil {
		for range warmingRounds {
			packageC := heat.AmbientC + float64(heat.Package.ResistanceKPerW*(clustersW+r.coresW()))
			for i := range r.draws {
				r.draws[i].warm(heat, chip.CoolingOf(chip.Core(i)), packageC)
			}
		}
	}
	return clustersW + r.coresW()
}

// drawDomain sets the draws of the cores from first to end, which share a speed. It returns the power of their cluster.
func (r *repacker) drawDomain(cluster *hardware.Cluster, first, end int) (clusterW float64) {
	p := r.packer
	level := cluster.Power.At(r.speedOf(cluster, first, end))
	active := 0.0
	for i := first; i < end; i++ {
		b, mean := &p.bins[i], r.mixes[i].mean()
		busyShare := float64(p.execRatio*b.load) / mean.stall.rateAt(level.Speed)
		r.draws[i] = draw{
			busyShare: busyShare, sleepMs: b.sleepMs(), leakage: 1,
			dynamicW: float64(mean.powerRatio * level.DynamicW), asleepW: restW(cluster, b.sleepMs()),
			staticW: level.StaticW + p.platform.AlwaysOnW, idleW: level.IdleW + p.platform.AlwaysOnW,
		}
		active = 1 - float64((1-active)*(1-busyShare))
	}
	return plusClusterW(0, cluster, level.Speed, active)
}

// speedOf returns the largest speed that the cores from first to end are taken to ask for.
func (r *repacker) speedOf(cluster *hardware.Cluster, first, end int) (speed float64) {
	p := r.packer
	for i := first; i < end; i++ {
		b, mean := &p.bins[i], r.mixes[i].mean()
		if b.load == 0 {
			continue
		}
		floor := b.floor
		if mean != plainMix {
			floor = mean.floorOn(cluster, p.platform.AlwaysOnW, windowMs(p.byWindow[0]))
		}
		speed = max(speed, floor, mean.stall.hedgedSpeedFor(b.request(p.execRatio), p.execRatio))
	}
	if speed == 0 { // no core has a task
		return p.bins[first].floor
	}
	return speed
}

func (r *repacker) coresW() (sum float64) {
	for i := range r.draws {
		sum += r.draws[i].meanW()
	}
	return sum
}
