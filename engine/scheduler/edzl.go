package scheduler

import "github.com/rtsweep/rtsweep/engine"

// EDZL returns edzl, which is EDF until zero laxity (Lee, 1994). A job's laxity is the time that it can still wait
// and yet meet its deadline. Jobs with no laxity go before all others, and the order is otherwise that of EDF.
//
// For example, three jobs with 2 ms of work are due at time 3 on two cores. EDF would start the third job at time 2,
// which is too late. EDZL starts it at time 1, when its laxity runs out.
func EDZL() engine.Scheduler { return edzl{} }

type edzl struct{}

func hasLaxity(job *engine.Job) bool { return job.LatestStartNs() > job.NowNs() }

func (edzl) Rank(job *engine.Job) engine.Rank {
	rank := edf{}.Rank(job)
	if !hasLaxity(job) {
		rank.First -= engine.NeverNs
	}
	return rank
}

// ExpiryNs returns the time at which a job's laxity runs out. Laxity shrinks only while the job waits.
func (edzl) ExpiryNs(job *engine.Job) int64 {
	if job.Running() || !hasLaxity(job) {
		return engine.NeverNs
	}
	return job.LatestStartNs()
}

func (edzl) Traits() engine.Traits { return engine.Traits{Cost: engine.Cost{PerJobNs: 180}} }
