package event

import (
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A large domain divides its cores into blocks, and remembers the first alarm of each. At an alarm it then looks only at
// the blocks that are due or have changed. blockCores is the square root of the most cores.
const blockCores = 32

// forgetAlarm must be called whenever a core's alarm changes.
func (d *domain) forgetAlarm(c *core) { d.staleBlocks |= 1 << (uint(c.Index()) / blockCores) }

// handleAlarms marks the cores whose alarms are due at their domain's instant.
func (l *Loop) handleAlarms(d *domain) {
	if len(d.cores) <= blockCores {
		d.alarm = l.handleAlarmsOf(d.cores, d.instant)
		return
	}
	// So large a domain is the whole chip, and the loop's blocks are its own.
	d.alarm = state.Never
	for first := 0; first < len(d.cores); first += blockCores {
		block := first / blockCores
		if d.staleBlocks>>block&1 == 1 || l.blockAlarms[block] <= d.instant {
			l.blockAlarms[block] = l.handleAlarmsOf(d.cores[first:min(first+blockCores, len(d.cores))], d.instant)
		}
		d.alarm = min(d.alarm, l.blockAlarms[block])
	}
	d.staleBlocks = 0
}

// handleAlarmsOf marks those of some cores whose alarms are due, and returns the first alarm of the others.
func (l *Loop) handleAlarmsOf(cores []core, now taskset.Time) (next taskset.Time) {
	next = state.Never
	for i := range cores {
		c := &cores[i]
		if c.alarm <= now {
			c.alarm, c.Hold().Stands = state.Never, false
			l.markChanged(c)
		}
		next = min(next, c.alarm)
	}
	return next
}
