package policy

import (
	"cmp"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/hardware"
)

// These constants bear on energy alone, not on deadlines.
const (
	// A sleep is taken to last this many of the core's shortest windows, times its spare utilization.
	packedSleepWindows = 3.0
	// A core asks for its mean load. The guard adds this much of the rest to a full core, and
	// to another in proportion to the fourth power of its load.
	guardShare = 0.4
	// A packing must beat the present one by this share.
	leastGain = 0.002
)

// A packer tries packings of the tasks on the first few cores, and estimates their power.
type packer struct {
	platform engine.Platform
	// targets is by task: its core in the best packing so far. trial is another.
	targets, trial []*engine.Core
	// cores has the most efficient first. The tasks are by falling size, and by rising window.
	cores            []*engine.Core
	bySize, byWindow []*engine.Task
	// bins is by core.
	bins []bin
	// share is that of their WCET which jobs take.
	share float64
}

// A bin sums up the tasks of a core.
type bin struct {
	load, shortestMs float64
	// jitterLoad is what the jitter of the tasks needs beside their load.
	jitterLoad float64
	// floor is the core's speed where it has little to do.
	floor float64
}

func (p *packer) start(chip *engine.Chip) {
	tasks := chip.TaskCount()
	p.platform = chip.Platform()
	p.targets, p.trial = zeroed(p.targets, tasks), zeroed(p.trial, tasks)
	p.bySize, p.byWindow = zeroed(p.bySize, tasks), zeroed(p.byWindow, tasks)
	for i := range tasks {
		p.bySize[i], p.byWindow[i] = chip.Task(i), chip.Task(i)
	}
	first := chip.Core(0)
	slices.SortFunc(p.bySize, func(a, b *engine.Task) int {
		return cmp.Or(cmp.Compare(b.UtilizationOn(first), a.UtilizationOn(first)), a.Index()-b.Index())
	})
	slices.SortFunc(p.byWindow, func(a, b *engine.Task) int { return cmp.Or(cmp.Compare(windowMs(a), windowMs(b)), a.Index()-b.Index()) })
	p.cores, p.bins = zeroed(p.cores, chip.CoreCount()), zeroed(p.bins, chip.CoreCount())
	for i := range p.cores {
		p.cores[i] = chip.Core(i)
		if i > 0 && p.cores[i].Cluster() == p.cores[i-1].Cluster() {
			p.bins[i].floor = p.bins[i-1].floor
		} else {
			p.bins[i].floor = floorOf(p.cores[i], p.platform.AlwaysOnW, windowMs(p.byWindow[0]))
		}
	}
	slices.SortFunc(p.cores, func(a, b *engine.Core) int {
		return cmp.Or(cmp.Compare(p.mjPerWork(a), p.mjPerWork(b)), a.Index()-b.Index())
	})
}

func (p *packer) mjPerWork(core *engine.Core) float64 {
	level := core.Cluster().Power.At(p.bins[core.Index()].floor)
	return (level.DynamicW + level.StaticW) / (level.Speed * core.Cluster().TopSpeed)
}

// review sets the targets. It counts on a packing to hold for forMs, which must pay for the moves.
func (p *packer) review(chip *engine.Chip, share, forMs float64) {
	p.share = share
	p.clear()
	for i := range p.targets {
		p.put(chip.Task(i), chip.Task(i).Core())
	}
	copy(p.targets, p.trial)
	leastW := float64(p.watts(chip) * (1 - leastGain))
	for count := 1; count <= min(len(p.cores), len(p.targets)); count += 1 + count/12 {
		for _, pack := range [...]func(*packer, []*engine.Core){(*packer).balance, (*packer).sortByWindow} {
			p.clear()
			pack(p, p.cores[:count])
			if watts := p.watts(chip) + p.movesMJ(chip)/forMs; watts < leastW && p.hasRoomForJitter() {
				leastW = watts
				copy(p.targets, p.trial)
			}
		}
	}
}

// hasRoomForJitter reports whether the trial is sure to meet its deadlines. The present
// packing need not be, since an exact test may have passed it.
func (p *packer) hasRoomForJitter() bool {
	return !slices.ContainsFunc(p.bins, func(b bin) bool { return b.load+b.jitterLoad > 1 })
}

func (p *packer) clear() {
	for i := range p.bins {
		p.bins[i] = bin{shortestMs: math.Inf(1), floor: p.bins[i].floor}
	}
}

func (p *packer) put(task *engine.Task, core *engine.Core) {
	b, utilization := &p.bins[core.Index()], task.UtilizationOn(core)
	b.load += utilization
	b.jitterLoad += jitterLoad(task, core)
	b.shortestMs = min(b.shortestMs, windowMs(task))
	p.trial[task.Index()] = core
}

func (p *packer) loadWith(task *engine.Task, core *engine.Core) float64 {
	return p.bins[core.Index()].load + task.UtilizationOn(core)
}

func (p *packer) emptiest(task *engine.Task, cores []*engine.Core) *engine.Core {
	best, least := cores[0], math.Inf(1)
	for _, core := range cores {
		if load := p.loadWith(task, core); load < least {
			best, least = core, load
		}
	}
	return best
}

// balance is worst fit, which keeps a shared speed low.
func (p *packer) balance(cores []*engine.Core) {
	for _, task := range p.bySize {
		p.put(task, p.emptiest(task, cores))
	}
}

// sortByWindow keeps the tasks with short windows together, so that the other cores sleep for longer.
func (p *packer) sortByWindow(cores []*engine.Core) {
	p.balance(cores)
	most := 0.0
	for _, core := range cores {
		most = max(most, p.bins[core.Index()].load)
	}
	p.clear()
	for _, task := range p.byWindow {
		fits := func(core *engine.Core) bool { return p.loadWith(task, core) <= 1.03*most }
		if i := slices.IndexFunc(cores, fits); i >= 0 {
			p.put(task, cores[i])
		} else {
			p.put(task, p.emptiest(task, cores))
		}
	}
}

func (p *packer) movesMJ(chip *engine.Chip) (sum float64) {
	for i, core := range p.trial {
		if core != chip.Task(i).Core() {
			sum += p.platform.MigrationEnergyMJ
		}
	}
	return sum
}

// watts estimates the mean power of the trial. It is infinite if a core is more than full.
func (p *packer) watts(chip *engine.Chip) (sum float64) {
	for first := 0; first < len(p.bins); {
		core := chip.Core(first)
		_, count := core.Domain()
		sum += p.domainW(core.Cluster(), p.bins[first:first+count])
		first += count
	}
	return sum
}

func (p *packer) domainW(cluster *hardware.Cluster, bins []bin) (sum float64) {
	speed := bins[0].floor
	for _, b := range bins {
		if b.load > 1 {
			return math.Inf(1)
		}
		reserve := guardShare * b.load * b.load * b.load * b.load
		speed = max(speed, float64(p.share*b.load)+float64((1-p.share)*reserve))
	}
	level, active := cluster.Power.At(speed), 0.0
	for _, b := range bins {
		busy := float64(p.share*b.load) / level.Speed
		restingW := min(level.IdleW+p.platform.AlwaysOnW, restW(cluster, packedSleepWindows*b.shortestMs*max(0.1, 1-b.load)))
		sum += float64(busy*(level.DynamicW+level.StaticW+p.platform.AlwaysOnW)) + float64((1-busy)*restingW)
		active = 1 - float64((1-active)*(1-busy))
	}
	point := cluster.PointAt(level.Speed)
	inactiveW := point.ClusterIdleW
	if cluster.ClusterSleep != nil && active == 0 {
		inactiveW = min(inactiveW, cluster.ClusterSleep.PowerW)
	}
	return sum + float64(active*point.ClusterW) + float64((1-active)*inactiveW)
}
