package workload

// This file is stall_ratio and power_spread. Each is for the tasks that have no value of their own, whether they are
// generated or come from a file.

import (
	"slices"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/sweep"
)

// makeUnlike returns the tasks with the point's stalls and power ratios. The result holds until the next call.
func (m *Maker) makeUnlike(p *sweep.Point, tasks []taskset.Task, seed uint64) []taskset.Task {
	stall, spread := p.Float(param.StallRatio), p.Float(param.PowerSpread)
	if stall == 0 && spread == 0 {
		return tasks
	}
	m.unlike = append(slices.Grow(m.unlike[:0], cap(tasks)), tasks...)
	for i := range m.unlike {
		t := &m.unlike[i]
		if _, isSet := t.OwnStall(); stall > 0 && !isSet {
			t.Stall, t.HasStall = stall, true
		}
	}
	if spread > 0 {
		taskset.DrawPowerRatios(m.unlike, spread, seed)
	}
	return m.unlike
}

func noteOwnStalls(p *param.Point) error {
	if p.File != nil && p.File.Stalls == len(p.File.Tasks) && p.Float(param.StallRatio) > 0 {
		p.NoteFile("every task has its own stall, so stall_ratio has no effect")
	}
	return nil
}

func noteOwnPowerRatios(p *param.Point) error {
	if p.File != nil && p.File.PowerRatios == len(p.File.Tasks) && p.Float(param.PowerSpread) > 0 {
		p.NoteFile("every task has its own power_ratio, so power_spread has no effect")
	}
	return nil
}
