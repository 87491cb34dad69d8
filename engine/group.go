package engine

import (
	"cmp"

	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/internal/partition"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Group is a range of neighbouring cores that share their jobs.
type Group struct {
	chip                *Chip
	kernel              *kernel.Kernel
	placer              *partition.Placer
	index, first, cores int
}

// Index returns the group's number, from 0.
func (g *Group) Index() int { return g.index }

// Chip returns the chip that the group is part of.
func (g *Group) Chip() *Chip { return g.chip }

// CoreCount returns the number of the group's cores.
func (g *Group) CoreCount() int { return g.cores }

// Home returns the group's first core, which is the home of all its tasks.
func (g *Group) Home() *Core { return g.chip.Core(g.first) }

// Fits reports whether the group has room for a task, as [FirstFit] judges that: by the platform's PartitionCapacity,
// and by the schedulability test if there is one. It is for [Partitioner.Place].
func (g *Group) Fits(task *Task) bool { return g.placer.Fits(g.index, task.state()) }

// QuantumNs returns the quantum of the run.
func (g *Group) QuantumNs() int64 {
	return int64(cmp.Or(g.chip.platform.Scheduling.Quantum, taskset.Millisecond))
}

// Preempts reports whether a job that is running may lose its core.
func (g *Group) Preempts() bool { return !g.chip.platform.Scheduling.NonPreemptive }

// NowNs returns the present time, rounded down. Only an [Assigner] or a [Dispatcher] may call it, during the run.
func (g *Group) NowNs() int64 { return int64(g.kernel.Now()) }

// MsUntil returns the time from now to a moment, which may be past. The same may call it as may call NowNs.
func (g *Group) MsUntil(ns int64) float64 { return g.kernel.MsUntil(taskset.Time(ns)) }
