package scheduler

import (
	"math"

	"github.com/rtsweep/rtsweep/engine"
)

// LLF returns llf, which runs the job with the least laxity first (Mok, 1983). A job's laxity is the time that it can
// still wait and yet meet its deadline. Laxities change all the time, so they are compared anew at each event, and at
// the start of each quantum.
func LLF() engine.Scheduler { return new(llf) }

// This file is the definition. llf_dispatch.go makes the same choices more quickly.
type llf struct {
	groups []llfQueues
	answer answer
}

// Rank orders jobs by their latest start. That is the laxity plus the present time, which is the same for all jobs.
func (*llf) Rank(job *engine.Job) engine.Rank { return engine.Rank{First: job.LatestStartNs()} }

func (*llf) Assign(group *engine.Group, ready []*engine.Job) ([]*engine.Job, float64) {
	if len(ready) <= group.CoreCount() {
		return ready, math.Inf(1) // No job waits, so the order does not matter before the next event.
	}
	return ready, untilNextQuantumMs(group)
}

func (*llf) Traits() engine.Traits {
	return engine.Traits{UsesQuantum: true, Cost: engine.Cost{PerJobNs: 300, PerQuantumAndBusyCoreNs: 10}}
}

func untilNextQuantumMs(group *engine.Group) float64 {
	quantumNs := group.QuantumNs()
	return group.MsUntil((group.NowNs()/quantumNs + 1) * quantumNs)
}
