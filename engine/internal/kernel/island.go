package kernel

import (
	"context"

	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file is runZone for a zone that is one domain, as each cluster of a real chip is under
// partitioning. Every step changes that domain, so it needs no list of those that changed.

func (k *Kernel) isIsland(z *zone) bool {
	return len(z.domains) == 1 && !k.scheduler.Assigns
}

func (k *Kernel) runIsland(ctx context.Context) error {
	d := &k.zone.domains[0]
	k.release()
	k.settle()
	for {
		instant := min(k.releases.firstAt, taskset.Time(k.alarms.first.key), k.setup.Horizon)
		instantMs := state.ToMs(instant - k.epoch)
		switch soonMs := d.soonMs(); {
		case soonMs < instantMs-k.toleranceMs:
			k.passTo(soonMs)
			d.open(k.nowMs)
			k.finishIn(d) // 1
		case instant == k.setup.Horizon:
			k.publish(d)
			return nil
		default:
			isDue := soonMs <= max(instantMs, k.nowMs)+k.toleranceMs
			k.reach(instant, instantMs)
			d.open(k.nowMs)
			if isDue {
				k.finishIn(d) // 1
			}
			if k.alarms.first.key <= int64(instant) {
				k.ring() // 2
			}
			if k.releases.firstAt == instant {
				k.release() // 3 and 4
			}
		}
		k.settleCores() // 5
		k.tend(d)       // 6
		if k.trace != nil {
			k.trace.look()
		}
		k.steps++
		if k.steps%stepsPerLook == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
}
