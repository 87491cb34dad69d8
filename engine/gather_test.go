package engine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

type fullPolicy interface {
	engine.Policy
	engine.Mover
	engine.Sleeper
	engine.Governor
	engine.Preparer
}

// A watchedGather is la-gather, and records the least slack that any of its moves has left.
type watchedGather struct {
	fullPolicy
	moves        int
	leastSlackMs float64
}

func (w *watchedGather) Released(chip *engine.Chip, task *engine.Task) {
	from := task.Core()
	w.fullPolicy.Released(chip, task)
	if task.Core() != from {
		w.moves++
		w.leastSlackMs = min(w.leastSlackMs, slackAfterMoveMs(chip, task))
	}
}

// slackAfterMoveMs lists the jobs of a task's new core for the next 300 ms, each at its WCET and as early as
// it may come. It returns the least time that they leave to spare, from the deadline of the moved job on.
func slackAfterMoveMs(chip *engine.Chip, moved *engine.Task) float64 {
	type job struct{ dueMs, workMs float64 }
	var jobs []job
	clock := moved.Core().Clock()
	for i := range chip.TaskCount() {
		task := chip.Task(i)
		if task.Core() != moved.Core() {
			continue
		}
		if task.Pending() > 0 {
			jobs = append(jobs, job{clock.DueMs(task), task.WCETMs() - task.DoneMs()})
		}
		for dueMs := clock.NextDueMs(task); dueMs < 300; dueMs += task.PeriodMs() {
			jobs = append(jobs, job{dueMs, task.WCETMs()})
		}
	}
	leastMs := math.Inf(1)
	for _, last := range jobs {
		slackMs := last.dueMs
		for _, other := range jobs {
			if other.dueMs <= last.dueMs {
				slackMs -= other.workMs
			}
		}
		if last.dueMs >= clock.DueMs(moved) {
			leastMs = min(leastMs, slackMs)
		}
	}
	return leastMs
}

// Jobs that take far less than their WCET seldom miss, even after a move that was not safe. So this looks at the moves.
func TestGatherMovesOnlyWhereTheWorstCaseFits(t *testing.T) {
	var s engine.Simulator
	moves := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 20))
		p := defaultPlatform(2 + r.IntN(3))
		p.WakeLatencyMs = pick(r, 0, 2, 6, 12.0)
		g := defaultGenerator(p.Cores*pick(r, 1, 2, 2, 3, 6, 12)+1, float64(p.Cores)*(0.2+0.5*r.Float64()))
		if seed%3 == 0 { // tasks with short periods use up slack before the moved task's deadline
			g.Periods.Min, g.Periods.LogUniform = 2*ms, true
		}
		w := engine.Workload{
			Tasks: g.Generate(nil, seed), Execution: taskset.Execution{Ratio: pick(r, 0.05, 0.3, 0.6)},
			Seed: seed, Horizon: 600 * ms,
		}
		for i := range w.Tasks {
			w.Tasks[i].Jitter = w.Tasks[i].Period / 3 * taskset.Time(seed%2)
		}
		watched := &watchedGather{fullPolicy: policy.Gather().(fullPolicy), leastSlackMs: math.Inf(1)}
		run(t, &s, p, w, watched)
		moves += watched.moves
		if watched.leastSlackMs < p.WakeLatencyMs {
			t.Errorf("seed %d: a move leaves %v ms to spare, and waking takes %v", seed,
				watched.leastSlackMs, p.WakeLatencyMs)
		}
	}
	if moves < 400 {
		t.Errorf("only %d moves", moves)
	}
}
