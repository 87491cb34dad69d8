// This program is the sweep command with one more scheduler, edf-us.
package main

import (
	"github.com/rtsweep/rtsweep/cmd/sweep/app"
	"github.com/rtsweep/rtsweep/engine"
)

func main() {
	app.Main(app.WithScheduler("edf-us", func() engine.Scheduler { return edfUS{} }))
}

// edfUS is EDF-US[1/2], after Srinivasan and Baruah. It is global EDF, except
// that the jobs of heavy tasks go first. Many light tasks therefore cannot keep
// a heavy one off every core.
type edfUS struct{}

func (edfUS) Rank(job *engine.Job) engine.Rank {
	if job.Task().Utilization() > 0.5 {
		return engine.Rank{First: 0, Second: job.DeadlineNs()}
	}
	return engine.Rank{First: 1, Second: job.DeadlineNs()}
}
