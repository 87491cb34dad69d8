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
	// A core is taken to sleep for this many times its shortest window, times the share of the core that is spare.
	packedSleepWindows = 3.0
	// A core is taken to ask for its mean load, and at times for more, because of the guard. On a full core, the guard
	// adds this share of the gap between the mean load and the worst case. On other cores, what it adds falls with the
	// fourth power of the load.
	guardShare = 0.4
	// A new packing must save at least this share of the present packing's power.
	leastGain = 0.002
)

// A packer chooses a core for each task. It sorts the cores with the most efficient first, and tries the first core
// alone, then the first two, and so on. For each number of cores it makes two packings, with balance and with
// sortByWindow. The packing with the least estimated power wins.
type packer struct {
	platform engine.Platform
	// targets holds each task's core in the best packing so far, and trial its core in the packing that is being tried.
	targets, trial []*engine.Core
	// cores has the most efficient core first. bySize has the largest task first, and byWindow the shortest window.
	cores            []*engine.Core
	bySize, byWindow []*engine.Task
	// bins holds what the trial puts on each core.
	bins   []bin
	fitter fitter
	// execRatio is the share of their WCET that jobs are expected to use.
	execRatio float64
}

// An estimator estimates the mean power of a packer's trial.
type estimator interface {
	watts(chip *engine.Chip) float64
}

// A bin sums up the tasks of a core: their utilization, and their shortest window.
type bin struct {
	load, shortestMs float64
	// jitterLoad is the share of the core that the tasks' jitter needs on top of load.
	jitterLoad float64
	// floor is the speed at which the core runs if it has little to do.
	floor float64
}

// request returns the speed that the core is taken to ask for, if its floor is lower.
func (b *bin) request(execRatio float64) float64 {
	reserve := guardShare * b.load * b.load * b.load * b.load
	return float64(execRatio*b.load) + float64((1-execRatio)*reserve)
}

// sleepMs returns how long the core is taken to sleep at a time.
func (b *bin) sleepMs() float64 { return packedSleepWindows * b.shortestMs * max(0.1, 1-b.load) }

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
	slices.SortFunc(p.byWindow, func(a, b *engine.Task) int {
		return cmp.Or(cmp.Compare(windowMs(a), windowMs(b)), a.Index()-b.Index())
	})
	p.cores = zeroed(p.cores, chip.CoreCount())
	p.bins = zeroed(p.bins, chip.CoreCount())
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

// mjPerWork returns the energy that a core takes for 1 ms of work at its floor.
func (p *packer) mjPerWork(core *engine.Core) float64 {
	level := core.Cluster().Power.At(p.bins[core.Index()].floor)
	return (level.DynamicW + level.StaticW) / (level.Speed * core.Cluster().TopSpeed)
}

// review sets the targets to the best packing. A new packing is expected to last for forMs, and must save the energy
// of its moves in that time.
func (p *packer) review(chip *engine.Chip, execRatio, forMs float64) {
	p.execRatio = execRatio
	p.clear()
	for i := range p.targets {
		p.put(chip.Task(i), chip.Task(i).Core())
	}
	copy(p.targets, p.trial)
	p.search(chip, p, float64(p.watts(chip)*(1-leastGain)), forMs)
}

// search sets the targets to the packing with the least power, its moves included, if that is under leastW.
func (p *packer) search(chip *engine.Chip, e estimator, leastW, forMs float64) {
	keepIfBest := func() {
		if watts := e.watts(chip) + p.movesMJ(chip)/forMs; watts < leastW && p.hasRoomForJitter() {
			leastW = watts
			copy(p.targets, p.trial)
		}
	}
	// Beyond twelve cores the count rises in larger steps, which keeps a review quick on a large chip.
	for count := 1; count <= min(len(p.cores), len(p.targets)); count += 1 + count/12 {
		p.balance(p.cores[:count])
		keepIfBest()
		p.sortByWindow(p.cores[:count])
		keepIfBest()
	}
}

// hasRoomForJitter reports whether every core of the trial has room for its tasks' jitter. The present packing is not
// held to this, because an exact test may have passed it.
func (p *packer) hasRoomForJitter() bool {
	return !slices.ContainsFunc(p.bins, func(b bin) bool { return b.load+b.jitterLoad > 1 })
}

func (p *packer) clear() {
	for i := range p.bins {
		p.bins[i] = bin{shortestMs: math.Inf(1), floor: p.bins[i].floor}
	}
}

func (p *packer) put(task *engine.Task, core *engine.Core) {
	b := &p.bins[core.Index()]
	b.load += task.UtilizationOn(core)
	b.jitterLoad += jitterLoad(task, core)
	b.shortestMs = min(b.shortestMs, windowMs(task))
	p.trial[task.Index()] = core
}

// putAt puts a task on one of the fitter's cores.
func (p *packer) putAt(task *engine.Task, place int) {
	core := p.fitter.cores[place]
	p.put(task, core)
	p.fitter.setLoad(place, p.bins[core.Index()].load)
}

// balance packs by worst fit, the largest task first. Even loads keep a shared speed low.
func (p *packer) balance(cores []*engine.Core) {
	p.clear()
	p.fitter.reset(cores)
	for _, task := range p.bySize {
		p.putAt(task, p.fitter.emptiest(task))
	}
}

// sortByWindow keeps the tasks with short windows together, so that the other cores sleep for longer. It packs by
// first fit, and fills each core to at most 3% more than the fullest core has under balance, which must have just run.
func (p *packer) sortByWindow(cores []*engine.Core) {
	limit := float64(1.03 * slices.Max(p.fitter.loads))
	p.clear()
	p.fitter.reset(cores)
	for _, task := range p.byWindow {
		place := p.fitter.firstWithin(task, limit)
		if place < 0 {
			place = p.fitter.emptiest(task)
		}
		p.putAt(task, place)
	}
}

// movesMJ returns the energy of moving the tasks from where they are to where the trial puts them.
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

// domainW estimates the mean power of some cores that share a speed, and of their cluster.
func (p *packer) domainW(cluster *hardware.Cluster, bins []bin) (sum float64) {
	speed := bins[0].floor
	for _, b := range bins {
		if b.load > 1 {
			return math.Inf(1)
		}
		speed = max(speed, b.request(p.execRatio))
	}
	level := cluster.Power.At(speed)
	// active is the share of the time in which some core is busy, if the cores are busy independently of each other.
	active := 0.0
	for _, b := range bins {
		busy := float64(p.execRatio*b.load) / level.Speed
		restingW := min(level.IdleW+p.platform.AlwaysOnW, restW(cluster, b.sleepMs()))
		sum += float64(busy*(level.DynamicW+level.StaticW+p.platform.AlwaysOnW)) + float64((1-busy)*restingW)
		active = 1 - float64((1-active)*(1-busy))
	}
	return plusClusterW(sum, cluster, level.Speed, active)
}

// plusClusterW adds to the power of some cores that of their cluster, which is active for a share of the time.
func plusClusterW(coresW float64, cluster *hardware.Cluster, speed, active float64) float64 {
	point := cluster.PointAt(speed)
	inactiveW := point.ClusterIdleW
	if cluster.ClusterSleep != nil && active == 0 {
		inactiveW = min(inactiveW, cluster.ClusterSleep.PowerW)
	}
	return coresW + float64(active*point.ClusterW) + float64((1-active)*inactiveW)
}
