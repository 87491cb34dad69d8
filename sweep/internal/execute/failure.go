package execute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A Tolerance says what to do about a run that fails. The zero value stops at once.
type Tolerance struct {
	// Retries is how many more times the run is tried.
	Retries int
	// KeepGoing goes on with the other runs if all those tries fail.
	KeepGoing bool
}

// A failedRun is a run that gave no row.
type failedRun struct {
	point          *plan.Point
	rep            int64
	cause, message string
	attempts       int
}

// maxMessageBytes limits the message of a failure's record.
const maxMessageBytes = 4000

func newFailedRun(point *plan.Point, rep int64, attempts int, err error) failedRun {
	message := err.Error()
	if half := maxMessageBytes / 2; len(message) > maxMessageBytes {
		message = message[:half] + "\n...\n" + message[len(message)-half:]
	}
	message = cmp.Or(strings.TrimSpace(strings.ToValidUTF8(message, "?")), "the model gave no reason")
	return failedRun{point: point, rep: rep, cause: model.CauseOf(err), message: message, attempts: attempts}
}

// A runError is the error of a run that has failed for good, and so stops a sweep that does not keep going.
type runError struct{ error }

func (e runError) Unwrap() error { return e.error }

// mend deals with a chunk's next rep, whose first attempt has failed. If a retry succeeds, the chunk gets the rep.
// Otherwise the delivery gets the failure, and the chunk starts afresh after it. The error says that the worker must
// stop.
func (w *Worker) mend(ctx context.Context, c *chunk, d *delivery, err error) error {
	rep := c.firstRep + int64(c.reps)
	for attempts := 1; ; attempts++ {
		_, halts := errors.AsType[model.Halt](err)
		switch {
		case err == nil:
			w.addRun(c)
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case halts:
			return c.point.Failure(rep, err)
		case attempts <= w.Retries:
			err = w.retry(ctx, c.point, rep)
			continue
		}
		d.failures = append(d.failures, newFailedRun(c.point, rep, attempts, err))
		if !w.KeepGoing {
			return runError{c.point.Failure(rep, err)}
		}
		d.chunks = append(d.chunks, *c)
		*c = c.afterGap()
		return nil
	}
}

// retry performs a run on a simulator of its own. The worker's simulator may already be working on the next runs.
func (w *Worker) retry(ctx context.Context, point *plan.Point, rep int64) (err error) {
	defer catchPanic(&err)
	simulator := w.Plan.Model.NewSimulator()
	if ahead, looksAhead := simulator.(model.Lookahead); looksAhead {
		ahead.Expect(&point.Point, point.Seed(rep))
	}
	return w.attempt(ctx, simulator, point, rep, point.Seed(rep))
}

// withAdvice adds the flags that get past a failed run to its error.
func (t Tolerance) withAdvice(err error) error {
	if _, isRun := errors.AsType[runError](err); !isRun {
		return err
	}
	retries := ", and to try each again, --retries N"
	if t.Retries > 0 {
		retries = fmt.Sprintf("; this one was tried %d times", t.Retries+1)
	}
	return fmt.Errorf("%w\nto go on past failed runs, add --keep-going%s", err, retries)
}

// A failureLog collects failed runs, and stores them in failures/.
type failureLog struct {
	schema *plan.Schema
	// earlier is what the folder held when the job began.
	earlier *stored.Inventory
	waiting []failedRun
	// sealed lists the runs whose records are stored.
	sealed []output.Span
}

// maxWaitingFailures limits the messages that are held in memory.
const maxWaitingFailures = 1 << 12

// seal stores the waiting failures as one file.
func (l *failureLog) seal() error {
	if len(l.waiting) == 0 {
		return nil
	}
	slices.SortFunc(l.waiting, func(a, b failedRun) int {
		return cmp.Or(cmp.Compare(a.point.Index, b.point.Index), cmp.Compare(a.rep, b.rep))
	})
	rows := output.NewBatch(l.schema.Manifest.FailureColumns())
	var spans []output.Span
	for _, f := range l.waiting {
		id := l.schema.Plan.Entries[f.point.Index].ID
		attempts := l.earlier.Failures.Attempts(id, f.rep) + int64(f.attempts)
		column := l.schema.AppendRuns(rows, f.point, f.rep, 1)
		for i, cell := range []output.Cell{{Text: f.cause}, {Text: f.message}, {Number: float64(attempts)}} {
			rows.Append(column+i, cell, 1)
		}
		spans = append(spans, output.Span{Point: id, FirstRep: f.rep, Reps: 1})
	}
	err := l.earlier.Folder.WriteAnnex(output.Failures, output.NewAnnexName(), rows.Columns,
		func(write output.GroupWriter) error { return write(rows, spans) })
	if err == nil {
		l.sealed = append(l.sealed, spans...)
		l.waiting = l.waiting[:0]
	}
	return err
}
