package process

import (
	"context"
	"time"

	"github.com/rtsweep/rtsweep/sweep/internal/model"
)

// The memory of a process is looked at often while it is young, and then less and less.
const (
	leastLookPause = 3 * time.Millisecond
	mostLookPause  = time.Second
)

// Measure waits until the process has exited, and returns what it has cost. That includes the children which it has
// waited for. It returns false if ctx ends first, or a time limit above 0 passes.
func (p *Process) Measure(ctx context.Context, limit time.Duration) (cost model.Cost, hasExited bool) {
	var timeout <-chan time.Time
	if limit > 0 {
		timeout = time.After(limit)
	}
	look := time.NewTimer(leastLookPause)
	defer look.Stop()
	for seenBytes := int64(0); ; {
		select {
		case <-p.exited:
			cost.WallSeconds = p.ended.Sub(p.began).Seconds()
			cost.CPUSeconds = (p.State().UserTime() + p.State().SystemTime()).Seconds()
			cost.PeakMemoryMB = peakBytes(p.State(), seenBytes) / 1e6
			return cost, true
		case <-look.C:
			seenBytes = max(seenBytes, lookAtMemory(p.command.Process.Pid))
			look.Reset(min(max(leastLookPause, time.Since(p.began)/8), mostLookPause))
		case <-timeout:
			return cost, false
		case <-ctx.Done():
			return cost, false
		}
	}
}
