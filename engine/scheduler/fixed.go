package scheduler

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// RM returns rm, the rate-monotonic scheduler of Liu and Layland (1973). The task with the shortest period goes first.
func RM() engine.Scheduler { return rm{} }

type rm struct{}

func (rm) Rank(job *engine.Job) engine.Rank { return engine.Rank{First: job.PeriodNs()} }

func (rm) Order() analysis.Order { return analysis.RM }

// DM returns dm, the deadline-monotonic scheduler of Leung and Whitehead (1982). The task with the shortest relative
// deadline goes first.
func DM() engine.Scheduler { return dm{} }

type dm struct{}

func (dm) Rank(job *engine.Job) engine.Rank {
	return engine.Rank{First: job.DeadlineNs() - job.ArrivalNs()}
}

func (dm) Order() analysis.Order { return analysis.DM }

// FP returns fp, which orders jobs by the priorities that their tasks were given. Of two jobs with equal priorities,
// the job that arrived earlier goes first.
func FP() engine.Scheduler { return fp{} }

type fp struct{}

func (fp) Rank(job *engine.Job) engine.Rank {
	return engine.Rank{First: engine.Key(job.Priority()), Second: job.ArrivalNs()}
}

func (fp) Order() analysis.Order { return analysis.FP }

func (fp) Traits() engine.Traits { return engine.Traits{NeedsPriorities: true} }
