package execute

import (
	"cmp"
	"context"
	"iter"
	"time"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Job is a set of runs to simulate, and a writer to store them with.
type Job struct {
	Schema  *plan.Schema
	Blocks  iter.Seq[Block]
	Writer  *output.PartWriter
	Workers int
	Tolerance
	// Earlier is what the folder holds when the job begins.
	Earlier *stored.Inventory
	// Checkpoint is the time from one part to the next. If it is 0, that time grows as the job goes on.
	Checkpoint time.Duration
	// Progress is told a few times a second how many runs have finished, and how many have failed.
	Progress func(runs, failed int64)
}

// An Outcome says what a job has stored.
type Outcome struct {
	Runs int64
	// Failed has a span for each run that failed.
	Failed []output.Span
}

// stopGrace is how long a stopping sweep waits for a model that ignores its context.
const stopGrace = time.Second

// sealInterval returns the time until the next part is finished. By default it grows with the time elapsed, so that
// a crash loses only a small share of the work, and a long sweep still has few files.
func (j *Job) sealInterval(elapsed time.Duration) time.Duration {
	return cmp.Or(j.Checkpoint, min(max(5*time.Second, elapsed/10), 10*time.Minute))
}

// Run simulates on a pool of workers, writes on this goroutine, and returns what it has stored. If ctx ends or a
// failure stops it, it still stores the runs that have finished.
func (j *Job) Run(parent context.Context) (Outcome, error) {
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	deliveries := make(chan *delivery, 2*j.Workers)
	ended := make(chan error, 1)
	left := make(chan struct{})
	defer close(left)
	workers := &pool{Job: j, failed: cancel, deliver: func(d *delivery) {
		select {
		case deliveries <- d:
		case <-left:
		}
	}}
	go func() {
		ended <- workers.run(ctx)
		close(deliveries)
	}()
	r := &recorder{schema: j.Schema, writer: j.Writer, release: workers.spares.Put}
	r.batch = output.NewBatch(j.Schema.Manifest.RunColumns())
	r.failures = failureLog{schema: j.Schema, earlier: j.Earlier}
	r.costs = costLog{schema: j.Schema, folder: j.Earlier.Folder}
	j.Writer.BeforePublish = r.costs.seal
	err := j.record(ctx, r, deliveries, ended)
	return Outcome{r.sealed, r.failures.sealed}, err
}

// record writes the deliveries as they come, seals a part at each checkpoint, and reports progress.
func (j *Job) record(ctx context.Context, r *recorder, deliveries <-chan *delivery, ended <-chan error) (err error) {
	report := func() { j.Progress(r.sealed+r.unsealed, int64(len(r.failures.sealed)+len(r.failures.waiting))) }
	report()
	began := time.Now()
	ticker := time.NewTicker(100 * time.Millisecond)
	checkpoint := time.NewTimer(j.sealInterval(0))
	defer ticker.Stop()
	defer checkpoint.Stop()
	stopping := ctx.Done()
	var giveUp <-chan time.Time
	for err == nil {
		select {
		case d, open := <-deliveries:
			if !open {
				report()
				if err = <-ended; err != nil {
					err = cmp.Or(context.Cause(ctx), err)
				}
				return cmp.Or(r.seal(), err)
			}
			err = r.add(d)
		case <-checkpoint.C:
			err = r.seal()
			checkpoint.Reset(j.sealInterval(time.Since(began)))
		case <-ticker.C:
			report()
		case <-stopping:
			stopping = nil
			giveUp = time.After(stopGrace)
		case <-giveUp:
			return cmp.Or(r.seal(), context.Cause(ctx))
		}
	}
	return err
}
