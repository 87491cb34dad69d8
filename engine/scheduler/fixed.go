package scheduler

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// RM returns rm: the shortest period first (Liu and Layland, 1973).
func RM() engine.Scheduler { return rm{} }

type rm struct{}

func (rm) Rank(job *engine.Job) engine.Rank { return engine.Rank{First: job.PeriodNs()} }

func (rm) Order() analysis.Order { return analysis.RM }

// DM returns dm: the shortest relative deadline first (Leung and Whitehead, 1982).
func DM() engine.Scheduler { return dm{} }

type dm struct{}

func (dm) Rank(job *engine.Job) engine.Rank {
	return engine.Rank{First: job.DeadlineNs() - job.ArrivalNs()}
}

func (dm) Order() analysis.Order { return analysis.DM }

// FP returns fp: the tasks' own priorities, and then the earliest arrival.
func FP() engine.Scheduler { return fp{} }

type fp struct{}

func (fp) Rank(job *engine.Job) engine.Rank {
	return engine.Rank{First: engine.Key(job.Priority()), Second: job.ArrivalNs()}
}

func (fp) Order() analysis.Order { return analysis.FP }

func (fp) Traits() engine.Traits { return engine.Traits{NeedsPriorities: true} }
