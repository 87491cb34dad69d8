package execute

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/model"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
)

// A Worker simulates blocks on one simulator. It keeps its latest points, since the next block usually has the same
// ones.
type Worker struct {
	Plan *plan.Plan
	// Simulator is made when it is first needed.
	Simulator model.Simulator
	Tolerance
	// Folder is the results folder that the runs are for, or nil if they are not stored.
	Folder *output.Folder

	// row holds the metrics of the latest run, and cost what that took.
	row    []float64
	cost   model.Cost
	recent [MaxBundle]*plan.Point
	// tasks holds the blocks that the worker has taken on.
	tasks []task
	own   delivery
}

// A task is a block with its resolved points.
type task struct {
	Block
	resolved [MaxBundle]*plan.Point
}

// Rows simulates a block, and adds its rows to a batch of a schema's run columns.
func (w *Worker) Rows(ctx context.Context, b Block, schema *plan.Schema, into *output.Batch) error {
	if err := w.simulate(ctx, b); err != nil {
		return err
	}
	for _, c := range w.own.chunks {
		c.appendTo(into, schema)
	}
	return nil
}

// simulate runs one block, and puts the results into the worker's own delivery.
func (w *Worker) simulate(ctx context.Context, b Block) error {
	w.own.reset()
	if err := w.takeOn([]Block{b}); err != nil {
		return err
	}
	return w.perform(ctx, 0, &w.own)
}

// Point returns a resolved point.
func (w *Worker) Point(index int) *plan.Point {
	recent := &w.recent[index%MaxBundle]
	if *recent == nil || (*recent).Index != index {
		*recent = w.Plan.Point(index)
		if w.Folder != nil {
			(*recent).Source = w.Folder.Dir
		}
	}
	return *recent
}

// takeOn makes the worker's tasks from some blocks, and tells the simulator of their runs.
func (w *Worker) takeOn(blocks []Block) error {
	w.tasks = w.tasks[:0]
	for _, b := range blocks {
		t := task{Block: b}
		for k, index := range b.Points() {
			t.resolved[k] = w.Point(int(index))
		}
		w.tasks = append(w.tasks, t)
	}
	if err := w.start(w.tasks, 0); err != nil {
		return w.tasks[0].resolved[0].Failure(blocks[0].FirstRep, err)
	}
	return nil
}

// start gives the worker a simulator, unless it has one. If that looks ahead, it is told of the runs of some tasks,
// except for the first runs, which are done.
func (w *Worker) start(tasks []task, done int64) (err error) {
	defer catchPanic(&err)
	if w.row == nil {
		w.row = make([]float64, len(w.Plan.Metrics))
	}
	if w.Simulator == nil {
		w.Simulator = w.Plan.Model.NewSimulator()
	}
	ahead, looksAhead := w.Simulator.(model.Lookahead)
	for i := 0; looksAhead && i < len(tasks); i++ {
		t := &tasks[i]
		for run := done; run < t.Runs(); run++ {
			rep := t.FirstRep + run/int64(t.size)
			ahead.Expect(&t.resolved[run%int64(t.size)].Point, t.resolved[0].Seed(rep))
		}
		done = 0
	}
	return nil
}

// perform runs one of the worker's tasks, and adds the results to a delivery. After an error, that holds the runs
// that finished. All points of a rep run one after the other, so that the simulator can keep their common workload.
func (w *Worker) perform(ctx context.Context, taskIndex int, d *delivery) error {
	t := &w.tasks[taskIndex]
	var open [MaxBundle]chunk
	for k := range t.size {
		metrics := d.reserve(int(t.Reps) * len(w.row))
		open[k] = chunk{point: t.resolved[k], firstRep: t.FirstRep, metrics: metrics, room: int(t.Reps)}
	}
	defer func() { d.chunks = append(d.chunks, open[:t.size]...) }()
	for rep := t.FirstRep; rep < t.FirstRep+t.Reps; rep++ {
		seed := t.resolved[0].Seed(rep)
		for k := range t.size {
			c := &open[k]
			err := w.attempt(ctx, w.Simulator, c.point, rep, seed)
			if err == nil {
				w.addRun(c)
				continue
			}
			if err := w.mend(ctx, c, d, err); err != nil {
				return err
			}
			if err := w.renew(err, taskIndex, (rep-t.FirstRep)*int64(t.size)+int64(k)+1); err != nil {
				return c.point.Failure(rep, err)
			}
		}
	}
	return nil
}

// attempt performs one run, and leaves its metrics in the worker's row.
func (w *Worker) attempt(ctx context.Context, simulator model.Simulator, p *plan.Point, rep int64,
	seed uint64) (err error) {
	defer catchPanic(&err)
	if err := ctx.Err(); err != nil {
		return err
	}
	clear(w.row)
	launcher, launches := simulator.(model.Launcher)
	if !launches {
		return simulator.Run(ctx, &p.Point, seed, w.row)
	}
	run := model.Occasion{Seed: seed, Rep: rep}
	if w.Folder != nil {
		run.KeepIn = w.Folder.KeptFiles(w.Plan.Entries[p.Index].ID, rep)
	}
	w.cost, err = launcher.Launch(ctx, &p.Point, run, w.row)
	return err
}

// addRun adds the latest run to its chunk.
func (w *Worker) addRun(c *chunk) {
	c.add(w.row, w.Plan.Metrics)
	if w.Plan.Command != nil {
		c.costs = append(c.costs, w.cost)
	}
}

// renew replaces a simulator that has failed, since the failure may have left it in any state. One that looks ahead
// is kept unless it panicked, as it may hold the answers to the next runs. A new simulator is told of the runs after
// those that are done in the current task.
func (w *Worker) renew(failure error, taskIndex int, done int64) error {
	_, looksAhead := w.Simulator.(model.Lookahead)
	if _, panicked := errors.AsType[*modelPanic](failure); looksAhead && !panicked {
		return nil
	}
	w.Simulator = nil
	return w.start(w.tasks[taskIndex:], done)
}

// A modelPanic is the error of a run that panicked.
type modelPanic struct {
	cause any
	stack []byte
}

func (p *modelPanic) Error() string {
	return fmt.Sprintf("the model panicked: %v\n\n%s", p.cause, p.stack)
}

// catchPanic turns a panic into an error. It must be deferred.
func catchPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = &modelPanic{cause, debug.Stack()}
	}
}
