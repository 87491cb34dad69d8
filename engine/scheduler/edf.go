// Package scheduler holds the built-in schedulers. They use only what package engine exports, as a scheduler of your
// own would. docs/schedulers.md compares them.
package scheduler

import (
	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/analysis"
)

// EDF returns edf, which runs the job with the earliest deadline first. Of two jobs that are due together, the job
// that arrived earlier goes first.
func EDF() engine.Scheduler { return edf{} }

type edf struct{}

func (edf) Rank(job *engine.Job) engine.Rank {
	return engine.Rank{First: job.DeadlineNs(), Second: job.ArrivalNs()}
}

func (edf) Order() analysis.Order { return analysis.EDF }
