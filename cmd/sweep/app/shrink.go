package app

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

type shrinkFlags struct {
	simFlags
	formula, path string
}

func (a *app) shrinkCommand() *cobra.Command {
	var f shrinkFlags
	command := &cobra.Command{
		Use: "shrink [TASKFILE | DIR] --while EXPR -o FILE", Args: cobra.MaximumNArgs(1),
		Short: "Reduce a run's tasks to a small counter-example",
		Long: "Pick one run as sim does, and look for the fewest tasks, with the roundest numbers, for which\n" +
			"a formula still holds. Write them to FILE, and print the sim command that shows them.\n" +
			"A set that was not overloaded stays so, and its utilization grows by at most 5%.\n" +
			"--gantt, --trace, --per-task and --write-tasks are about the shrunk run.",
		Example: `  sweep shrink tasks.csv --set placement=global --while 'deadline_misses > 0' -o small.csv
  sweep shrink results/mine --set cores=2 --rep 7 --while 'schedulable and not no_miss_seen' -o small.csv`,
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(refuseEmptyNames(command, args), f.check(), f.checkPath()); err != nil {
				return err
			}
			return a.shrink(command.Context(), append(args, "")[0], &f)
		},
	}
	a.addSimFlags(command, &f.simFlags)
	flags := command.Flags()
	flags.StringVar(&f.formula, "while", "", "keep `EXPR` true: a formula of the run's metrics and parameters")
	flags.StringVarP(&f.path, "output", "o", "", "write the tasks to `FILE`, as CSV")
	flags.Lookup("json").Usage = "print one JSON object, with the command and the row of the shrunk run"
	_ = command.MarkFlagRequired("while") // both flags exist
	_ = command.MarkFlagRequired("output")
	return command
}

func (f *shrinkFlags) checkPath() error {
	for _, view := range []string{f.gantt, f.trace, f.tasks} {
		if view != "" && filepath.Clean(view) == filepath.Clean(f.path) {
			return usagef("%s is named twice, for the tasks and for a view of their run", f.path)
		}
	}
	if isDir(f.path) {
		return usagef("%s is a folder; -o takes the name of a file, such as small.csv", f.path)
	}
	return checkTarget(f.path, func(string) error { return nil })
}

func (a *app) shrink(ctx context.Context, source string, f *shrinkFlags) error {
	plan, run, err := a.findRun(ctx, source, &f.simFlags)
	if err != nil {
		return err
	}
	if err := checkNotInput(f.path, plan.Manifest()); err != nil {
		return err
	}
	condition, err := plan.Condition(f.formula)
	if err != nil {
		return fmt.Errorf("--while: %w", err)
	}
	shrunk, err := a.scheduling.Shrink(ctx, run, condition)
	if err != nil {
		return err
	}
	err = output.WriteFile(f.path, func(w io.Writer) error {
		_, err := w.Write(shrunk.Table)
		return err
	})
	if err != nil {
		return err
	}
	a.sayNotes(shrunk.Notes)
	return a.showShrunk(ctx, shrunk, condition, f)
}

// showShrunk performs the run of the file that has been written, and prints it.
func (a *app) showShrunk(ctx context.Context, shrunk *experiments.Shrunk, condition *sweep.Condition,
	f *shrinkFlags) error {
	plan, _, err := a.planOf(ctx, f.path, sweep.Overrides{Set: shrunk.Settings, Seed: fmt.Sprint(shrunk.Seed)})
	if err != nil {
		return err
	}
	run, err := plan.Find("", nil, shrunk.Rep)
	if err != nil {
		return err
	}
	row, err := run.Run(ctx, nil)
	var perTask *output.Batch
	if err == nil && f.perTask {
		perTask, err = a.scheduling.PerTask(ctx, run)
	}
	if err != nil {
		return err
	}
	args := simArgs(f.path, shrunk)
	if f.asJSON {
		err = a.printShrunkJSON(shrunk, f.path, args, row, perTask)
	} else {
		err = a.printShrunk(shrunk, args, condition.Values(row), perTask)
	}
	// The views come last, so that a window outside the shrunk run does not cost the user the command.
	return cmp.Or(err, a.writeViews(ctx, run, &f.simFlags))
}

// simArgs returns the arguments of the command that shows a result.
func simArgs(path string, shrunk *experiments.Shrunk) []string {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	args := []string{"sim", path}
	for _, setting := range shrunk.Settings {
		args = append(args, "--set", setting)
	}
	return append(args, "--seed", strconv.FormatInt(shrunk.Seed, 10), "--rep", strconv.FormatInt(shrunk.Rep, 10))
}

func (a *app) printShrunk(shrunk *experiments.Shrunk, args []string, values, perTask *output.Batch) error {
	fmt.Fprintln(a.stdout, strings.Map(harmless, string(shrunk.Table)))
	w := a.columns()
	total, totalBefore := utilizationOf(shrunk.Tasks), utilizationOf(shrunk.Original)
	fmt.Fprintf(w, "tasks\t%d (was %d)\n", len(shrunk.Tasks), len(shrunk.Original))
	fmt.Fprintf(w, "utilization\t%.4g per core (was %.4g), and %.4g in all\n",
		total/shrunk.Capacity, totalBefore/shrunk.Capacity, total)
	for i, column := range values.Columns {
		printRow(w, column.Name, cmp.Or(measuredText(values, 0, i), "null"))
	}
	if perTask != nil {
		fmt.Fprintln(w)
		printTable(w, perTask)
	}
	if err := w.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "\n%s\n", strings.Map(harmless, sweep.CommandLine(args...)))
	return nil
}

func (a *app) printShrunkJSON(shrunk *experiments.Shrunk, path string, args []string,
	row, perTask *output.Batch) error {
	object := map[string]any{
		"file": path, "table": string(shrunk.Table), "command": sweep.CommandLine(args...), "args": args,
		"task_count": len(shrunk.Tasks), "utilization": utilizationOf(shrunk.Tasks) / shrunk.Capacity,
		"original_task_count":  len(shrunk.Original),
		"original_utilization": utilizationOf(shrunk.Original) / shrunk.Capacity,
		"runs":                 shrunk.Runs, "cut_short": shrunk.IsCutShort, "row": json.RawMessage(row.RowJSON(0)),
	}
	if perTask != nil {
		tasks := make([]json.RawMessage, perTask.Rows())
		for i := range tasks {
			tasks[i] = perTask.RowJSON(i)
		}
		object["per_task"] = tasks
	}
	return a.printJSON(object)
}

func utilizationOf(tasks []taskset.Task) (sum float64) {
	for i := range tasks {
		sum += tasks[i].WCETMs / tasks[i].Period.Ms()
	}
	return sum
}
