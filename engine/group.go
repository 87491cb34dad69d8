package engine

import (
	"cmp"

	"github.com/rtsweep/rtsweep/engine/internal/kernel"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A Group is a range of neighbouring cores that share their jobs.
type Group struct {
	chip                *Chip
	kernel              *kernel.Kernel
	index, first, cores int
}

// Index returns the group's number, from 0.
func (g *Group) Index() int { return g.index }

// CoreCount returns the number of the group's cores.
func (g *Group) CoreCount() int { return g.cores }

// Home returns the group's first core, which is the home of all its tasks.
func (g *Group) Home() *Core { return g.chip.Core(g.first) }

// QuantumNs returns the quantum of the run.
func (g *Group) QuantumNs() int64 {
	return int64(cmp.Or(g.chip.platform.Scheduling.Quantum, taskset.Millisecond))
}

// NowNs returns the present time, rounded down. It may be called only in [Assigner.Assign].
func (g *Group) NowNs() int64 { return int64(g.kernel.Now()) }

// MsUntil returns the time from now to a moment, which may be past. It may be called only in [Assigner.Assign].
func (g *Group) MsUntil(ns int64) float64 { return g.kernel.MsUntil(taskset.Time(ns)) }
