package taskset

// This file has the two ways in which tasks may be unlike each other, apart from their times: how much of a job
// waits for memory, and how much dynamic power it draws. docs/unlike-tasks.md describes both.

import (
	"fmt"

	"github.com/rtsweep/rtsweep/rng"
)

// MaxPowerRatio is the largest power ratio of a task.
const MaxPowerRatio = 1000

// OwnStall returns the task's stall, and whether it has one of its own.
func (t Task) OwnStall() (stall float64, isSet bool) { return t.Stall, t.HasStall || t.Stall != 0 }

// OwnPowerRatio returns the task's power ratio, and whether it has one of its own. If it has none, the ratio is 1.
func (t Task) OwnPowerRatio() (ratio float64, isSet bool) {
	if t.HasPowerRatio || t.PowerRatio != 0 {
		return t.PowerRatio, true
	}
	return 1, false
}

// IsUnlike reports whether the task stalls, or draws another power than the power model says.
func (t Task) IsUnlike() bool {
	ratio, _ := t.OwnPowerRatio()
	return t.Stall != 0 || ratio != 1
}

func (t *Task) checkUnlike() error {
	switch {
	case !(t.Stall >= 0 && t.Stall <= 1):
		return fmt.Errorf("the stall (%g) must be a share from 0 to 1", t.Stall)
	case !(t.PowerRatio >= 0 && t.PowerRatio <= MaxPowerRatio):
		return fmt.Errorf("the power_ratio (%g) must be from 0 to %d", t.PowerRatio, MaxPowerRatio)
	}
	return nil
}

// DrawPowerRatios gives each task that has no power ratio one that is uniform in 1 ± spread. The spread is at most 1.
func DrawPowerRatios(tasks []Task, spread float64, seed uint64) {
	stream := rng.New(rng.Derive(seed, powerStream))
	for i := range tasks {
		// Every task takes a number, so that giving one task its own ratio changes no other.
		offset := float64(2*stream.Float64()) - 1
		if _, isSet := tasks[i].OwnPowerRatio(); !isSet {
			tasks[i].PowerRatio, tasks[i].HasPowerRatio = 1+float64(spread*offset), true
		}
	}
}
