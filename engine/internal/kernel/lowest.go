package kernel

import "math/bits"

// blockCores is the square root of the most cores, which makes the search for the lowest job shortest.
const blockCores = 32

// lowestJobs divides a group's cores into blocks, and remembers the lowest ranked job of each. A preemption changes
// one block, so the next search looks at the cores of that block, and at one job of each other block. A tree would
// be quicker to search, but every job would pay to keep it up, even in the many runs that seldom preempt.
type lowestJobs struct {
	// byBlock is nil for a block with no job that may lose its core.
	byBlock []*Job
	// stale has a bit for each block in which something has changed. There are at most 32 blocks.
	stale uint32
}

// forget must be called when a core gets or loses a job, and when that job's rank changes or it is pinned.
func (l *lowestJobs) forget(c *core) { l.stale |= 1 << (uint(c.place) / blockCores) }

// lowestRunning returns the lowest ranked of the jobs that may lose their cores, or nil if there is none.
func (k *Kernel) lowestRunning(g *group) (last *Job) {
	if !g.contested {
		return nil
	}
	if len(g.cores) <= blockCores {
		return k.lowestOf(g.cores)
	}
	for l := &g.lowest; l.stale != 0; l.stale &= l.stale - 1 {
		block := bits.TrailingZeros32(l.stale)
		l.byBlock[block] = k.lowestOf(g.block(block))
	}
	for _, j := range g.lowest.byBlock {
		if j != nil && (last == nil || last.rank.before(&j.rank)) {
			last = j
		}
	}
	return last
}

func (g *group) block(index int) []core {
	return g.cores[index*blockCores : min((index+1)*blockCores, len(g.cores))]
}

func (k *Kernel) lowestOf(cores []core) (last *Job) {
	for i := range cores {
		c := &cores[i]
		if c.job != nil && !k.isPinned(c) && (last == nil || last.rank.before(&c.job.rank)) {
			last = c.job
		}
	}
	return last
}
