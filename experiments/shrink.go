package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/metric"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/shrink"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// A search may take this many seconds by the model's estimates, or as long as so many runs of the original.
const (
	shrinkSeconds = 60
	shrinkRuns    = 200
)

// A Shrunk is a small task set of which a condition holds, with the run that shows it.
type Shrunk struct {
	// Table is the task file, as CSV. Tasks is what that file says, and Original is the set that was shrunk.
	Table           []byte
	Tasks, Original []taskset.Task
	// Settings, Seed and Rep are the run, as the flags --set, --seed and --rep of sim would have it.
	Settings  []string
	Seed, Rep int64
	// Capacity is the sum of the top speeds of the cores, which is their number unless they are a chip's.
	Capacity float64
	// Runs counts the runs of the search.
	Runs int
	// IsCutShort says that the search reached its limit of work, and so might have gone further.
	IsCutShort bool
	Notes      []string
}

// Shrink looks for the fewest tasks, with the roundest numbers, for which a condition holds as it does of a run. It
// never overloads a set that was not overloaded; docs/shrink.md has the rules. It is bad input if the condition does
// not hold of the run.
func (m *Model) Shrink(ctx context.Context, run *sweep.Replay, condition *sweep.Condition) (*Shrunk, error) {
	row, err := run.Run(ctx, nil)
	if err != nil {
		return nil, err
	}
	if err := refuseThreshold(run, row); err != nil {
		return nil, err
	}
	if !condition.Holds(row) {
		return nil, badInputf("the formula does not hold of the run (%s)%s, so there is nothing to shrink",
			run.Name(), whereValues(condition, row))
	}
	timed, err := m.runTimed(ctx, run)
	if err != nil {
		return nil, err
	}
	shrunk := &Shrunk{
		Original: timed.workload.Tasks, Settings: m.settingsBesideTasks(run),
		Seed: int64(row.Cell(0, row.Index("seed")).Number), Rep: int64(row.Cell(0, row.Index("rep")).Number),
	}
	outcome := &timed.outcome
	problem := &shrink.Problem{
		Workload:    timed.workload,
		Verdict:     shrink.Verdict{Holds: true, Feasible: outcome.Feasible, FirstMissMs: outcome.Timing.FirstMissMs},
		IgnoresJobs: !slices.ContainsFunc(condition.Columns(), needsJobs),
	}
	problem.Capacity, problem.Fastest = param.CapacityOf(run.Point())
	shrunk.Capacity = problem.Capacity
	result, err := m.search(ctx, run, problem, shrunk, condition)
	if err != nil {
		return nil, err
	}
	shrunk.take(result, problem.Verdict.Feasible)
	if shrunk.Table, err = shrink.Table(result.Tasks); err != nil {
		return nil, err
	}
	return shrunk, m.confirm(ctx, shrunk, condition)
}

// refuseThreshold refuses a run that searches for a threshold, since that is many runs. It says how to pick one.
func refuseThreshold(run *sweep.Replay, row *output.Batch) error {
	if run.Searched() == nil {
		return nil
	}
	cell := func(name string) string { return row.Format(0, row.Index(name)) }
	settings := run.Settings()
	for _, name := range run.Searched() {
		settings = append(settings, name+"=VALUE")
	}
	if cell("seeding") != "common" {
		settings = append(settings, "seeding="+cell("seeding"))
	}
	args := []string{"shrink", "--seed", cell("seed"), "--rep", cell("rep")}
	for _, setting := range settings {
		args = append(args, "--set", setting)
	}
	return badInputf("the run (%s) is a search for a threshold, which it puts at %s; "+
		"to shrink the run at one VALUE, add --while and -o to: %s",
		run.Name(), cmp.Or(cell(output.ThresholdMetric), "null"), sweep.CommandLine(args...))
}

func needsJobs(column string) bool { return metric.IsSimulated(column) || column == "horizon_ms" }

// search solves a problem, with a judge that performs each trial as sim would perform its file.
func (m *Model) search(ctx context.Context, run *sweep.Replay, problem *shrink.Problem, shrunk *Shrunk,
	condition *sweep.Condition) (*shrink.Result, error) {
	w := &problem.Workload
	start := shrink.Trial{Tasks: w.Tasks, HorizonMs: w.Horizon.Ms(), ArrivalSpread: w.ArrivalSpread}
	base, err := m.runOfFile(ctx, w.Tasks, append(slices.Clone(shrunk.Settings), horizonSetting(start)), shrunk)
	if err != nil {
		return nil, err
	}
	j := &judge{ctx: ctx, base: base, condition: condition, simulator: m.simulatorFor(base)}
	_, startRow, startSeconds, err := j.perform(start)
	if err != nil {
		return nil, err
	}
	problem.Judge = j.verdict
	problem.MostSeconds = max(shrinkSeconds, shrinkRuns*startSeconds)
	result, err := shrink.Search(ctx, problem)
	if errors.Is(err, shrink.ErrNotRepeated) && ctx.Err() == nil {
		return nil, badInputf("the formula holds of the run (%s), but not of its tasks in a file%s. "+
			"Such a run has none of the generator's parameters, no wcet_scale and no independent seeding",
			run.Name(), whereValues(condition, startRow))
	}
	return result, cmp.Or(ctx.Err(), err)
}

// take fills in what a search has found.
func (s *Shrunk) take(result *shrink.Result, wasFeasible bool) {
	s.Tasks, s.Runs, s.IsCutShort = result.Tasks, result.Runs, result.IsCutShort
	if result.ArrivalSpread > 0 {
		s.Settings = append(s.Settings, "arrival_spread="+strconv.FormatFloat(result.ArrivalSpread, 'f', -1, 64))
	}
	s.Settings = append(s.Settings, horizonSetting(result.Trial))
	if result.WasOverloaded {
		s.Notes = append(s.Notes, "the original tasks are more than the cores can do at their WCETs, "+
			"so the result may be a mere overload")
	} else if !wasFeasible {
		s.Notes = append(s.Notes, "the original run is not feasible, so the result may merely overload some core")
	}
	if result.IsDrawn {
		s.Notes = append(s.Notes, "some jobs are still drawn at random, so the result holds for this seed and rep; "+
			"--trace shows what was drawn")
	}
	if result.IsCutShort {
		s.Notes = append(s.Notes, "the search has reached its limit of work; to go on, shrink its result")
	}
}

func horizonSetting(trial shrink.Trial) string {
	return "horizon_ms=" + strconv.FormatFloat(trial.HorizonMs, 'f', -1, 64)
}

func badInputf(format string, args ...any) error { return badInput{fmt.Errorf(format, args...)} }

type badInput struct{ error }

func (badInput) Is(target error) bool { return target == sweep.ErrBadInput }

// whereValues writes the values that a condition names, as in ", where cores = 2 and schedulable = null".
func whereValues(condition *sweep.Condition, row *output.Batch) string {
	values := condition.Values(row)
	var named []string
	for i, column := range values.Columns {
		named = append(named, column.Name+" = "+cmp.Or(values.Format(0, i), "null"))
	}
	if named == nil {
		return ""
	}
	return ", where " + strings.Join(named, " and ")
}
