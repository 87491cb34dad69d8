package kernel

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// soleSupports lists the features that runSole can simulate.
const soleSupports = steadySupports | state.Aborts | state.ResumeCosts | state.Sleep | state.Moves |
	state.PolicyAlarms | state.StateChoice | state.Following | state.UnlikeTasks

// runSole is runGeneral for a subsystem with a sole domain, such as a cluster of a real chip, and gives the same bits.
// Such a domain is brought up to date at every step. So it stays marked throughout, and needs no list and no tree.
func (k *Kernel) runSole(ctx context.Context) error {
	d := &k.subsystem.domains[0]
	k.release()
	k.reschedule()
	for {
		d.changed = true
		instant := min(k.releases.firstAt, taskset.Time(k.alarms.first.key), k.setup.Horizon)
		instantMs := state.ToMs(instant - k.origin)
		switch changeMs := timeOf(d.nextChange()); {
		case changeMs < instantMs-k.toleranceMs:
			k.advanceTo(changeMs)
			d.advance(k.nowMs)
			k.finishIn(d)
		case instant == k.setup.Horizon:
			d.changed = false
			k.postNextChange(d)
			return nil
		default:
			isDue := changeMs <= max(instantMs, k.nowMs)+k.toleranceMs
			k.advanceToInstant(instant, instantMs)
			d.advance(k.nowMs)
			if isDue {
				k.finishIn(d)
			}
			if k.alarms.first.key <= int64(instant) {
				k.handleAlarms()
			}
			if k.releases.firstAt == instant {
				k.release()
			}
		}
		k.rescheduleCores()
		k.changedCores = k.changedCores[:0]
		k.updateDomain(d)
		k.checkSchedule()
		k.checkAccounts()
		k.steps++
		if k.steps%stepsPerCancelCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
}
