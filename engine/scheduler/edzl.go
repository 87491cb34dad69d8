package scheduler

import "github.com/rtsweep/rtsweep/engine"

// EDZL returns edzl: EDF, but jobs with no laxity go before all others (Lee, 1994).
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

// ExpiryNs is when laxity runs out, which it does only while a job waits.
func (edzl) ExpiryNs(job *engine.Job) int64 {
	if job.Running() || !hasLaxity(job) {
		return engine.NeverNs
	}
	return job.LatestStartNs()
}
