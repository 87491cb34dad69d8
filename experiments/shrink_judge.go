package experiments

// This file performs the runs of a search for a small task set. Each is the run of a task file that exists only in
// memory. It is read and resolved as any other file is, so the search sees just what sim will show.

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments/internal/param"
	"github.com/rtsweep/rtsweep/experiments/internal/shrink"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// Reading a table takes about this long, and so much more for each of its bytes. The model's estimates leave that out.
const (
	secondsPerTable = 200e-6
	secondsPerByte  = 1e-6
)

// notBesideTasks are the parameters whose work is done once the tasks are made, and the two that the search sets.
var notBesideTasks = []int{
	param.Tasks, param.Utilization, param.Generator, param.MaxTaskUtilization, param.PeriodMin, param.PeriodMax,
	param.PeriodStep, param.PeriodDistribution, param.PeriodMenu, param.DeadlineSpread,
	param.TaskFile, param.TaskColumns, param.TimeUnit, param.WCETScale, param.JitterRatio, param.PriorityOrder,
	param.Horizon, param.ArrivalSpread,
}

// settingsBesideTasks returns the settings that repeat a run, given a file of its tasks.
func (m *Model) settingsBesideTasks(run *sweep.Replay) []string {
	point := run.Point()
	settings := slices.DeleteFunc(run.Settings(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(notBesideTasks, m.params.PlaceOf(name))
	})
	// A setting such as scheduler=rm changes the default policy, which it does not where a task file asks for it.
	if policy := "policy=" + point.Text(param.Policy); !slices.ContainsFunc(settings, isSettingOf("policy")) {
		settings = slices.Insert(settings, 0, policy)
	}
	// Every task has its own mean work. A task that loses it is to take its WCET, and not to have random work.
	if point.IsNull(param.ExecRatio) {
		settings = append(settings, "exec_ratio=1")
	}
	return settings
}

func isSettingOf(name string) func(string) bool {
	return func(setting string) bool { return strings.HasPrefix(setting, name+"=") }
}

// runOfFile plans a run of some tasks as sim does, with the seed and the rep of a result.
func (m *Model) runOfFile(ctx context.Context, tasks []taskset.Task, settings []string,
	of *Shrunk) (*sweep.Replay, error) {
	table, err := shrink.Table(tasks)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "sweep-shrink-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // A plan keeps the content of its files.
	path := filepath.Join(dir, "tasks.csv")
	if err := os.WriteFile(path, table, 0o600); err != nil {
		return nil, err
	}
	overrides := sweep.Overrides{Set: append(slices.Clone(settings), "task_file="+path)}
	overrides.Seed = strconv.FormatInt(of.Seed, 10)
	plan, err := sweep.Parse(ctx, m, "", []byte("{}"), overrides)
	if err != nil {
		return nil, err
	}
	return plan.Find("", nil, of.Rep)
}

// confirm performs a result's own command on its own file. It drops the settings that make no difference there.
func (m *Model) confirm(ctx context.Context, shrunk *Shrunk, condition *sweep.Condition) error {
	run, err := m.runOfFile(ctx, shrunk.Tasks, shrunk.Settings, shrunk)
	if err != nil {
		return err
	}
	if run.Point().IsNull(param.ExecRatio) {
		shrunk.Settings = slices.DeleteFunc(shrunk.Settings, isSettingOf("exec_ratio"))
	}
	for _, settings := range [][]string{
		slices.DeleteFunc(slices.Clone(shrunk.Settings), isSettingOf("response_times")), shrunk.Settings,
	} {
		if run, err = m.runOfFile(ctx, shrunk.Tasks, settings, shrunk); err != nil {
			return err
		}
		row, err := run.Run(ctx, nil)
		if err != nil || condition.Holds(row) {
			shrunk.Settings = settings
			return err
		}
	}
	return fmt.Errorf("the formula held during the search, but not in a new run of its result; "+
		"does a plug-in keep something from one run to the next? The tasks were:\n%s", shrunk.Table)
}

// A judge performs the trials of one search.
type judge struct {
	ctx       context.Context
	base      *sweep.Replay
	condition *sweep.Condition
	simulator *simulator
}

// perform returns the run of a trial with its row, and a guess at the time that it took or would have taken.
func (j *judge) perform(trial shrink.Trial) (_ *sweep.Variant, _ *output.Batch, seconds float64, _ error) {
	table, err := shrink.Table(trial.Tasks)
	seconds = secondsPerTable + float64(secondsPerByte*float64(len(table)))
	if err != nil {
		return nil, nil, seconds, err
	}
	changes := []sweep.Change{{Param: param.TaskFile, Content: table}, {Param: param.Horizon, Number: trial.HorizonMs}}
	if trial.ArrivalSpread > 0 {
		changes = append(changes, sweep.Change{Param: param.ArrivalSpread, Number: trial.ArrivalSpread})
	}
	variant, err := j.base.Vary(changes...)
	if err != nil {
		return nil, nil, seconds, err
	}
	row, err := variant.Run(j.ctx, j.simulator)
	if err != nil {
		j.simulator = j.simulator.model.newSimulator() // The old one may have stopped in the middle of an event.
	}
	return variant, row, seconds + variant.Seconds, err
}

func (j *judge) verdict(trial shrink.Trial) shrink.Verdict {
	variant, row, seconds, err := j.perform(trial)
	if err != nil || !j.condition.Holds(row) {
		return shrink.Verdict{Seconds: seconds}
	}
	outcome := &j.simulator.outcome
	verdict := shrink.Verdict{Holds: true, Feasible: outcome.Feasible, Seconds: seconds}
	if outcome.DeadlineMisses > 0 && !outcome.Timing.Measured {
		j.simulator.alwaysTimed = true
		_, err = variant.Run(j.ctx, j.simulator)
		j.simulator.alwaysTimed = false
		verdict.Seconds += seconds
	}
	if err == nil {
		verdict.FirstMissMs = outcome.Timing.FirstMissMs
	}
	return verdict
}
