package app

import (
	"cmp"
	"context"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

type simFlags struct {
	overrides                   sweep.Overrides
	study                       string
	rep                         int64
	asJSON, perTask             bool
	gantt, window, trace, tasks string
	// fromMs and toMs are the ends of window. check fills them in.
	fromMs, toMs float64
}

func (a *app) simCommand() *cobra.Command {
	var f simFlags
	command := &cobra.Command{
		Use: "sim [TASKFILE | DIR]", Short: "Perform one run, and print its row", Args: cobra.MaximumNArgs(1),
		Long: "Perform one run. With the parameters, seed and rep of a stored row, it gives that row;\n" +
			"add --set seeding=independent if the row has that.\n" +
			"Given a results folder, it replays the run there that --study, --set and --rep pick out.\n" +
			"With --command, the argument may also be a spec.",
		Example: `  sweep sim --set policy=la-dvs --set cores=4
  sweep sim tasks.csv --set exec_ratio=1 --gantt run.svg --window 0:100
  sweep sim results/paper --study fig6 --set cores=8 --set policy=la-realloc --rep 7 --gantt odd.png`,
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			source := append(args, "")[0]
			if err := cmp.Or(refuseEmptyNames(command, args), f.check()); err != nil {
				return err
			}
			if a.scheduling == nil && (f.perTask || cmp.Or(f.gantt, f.trace, f.tasks) != "") {
				return usagef("a program gives only its row: " +
					"--gantt, --trace, --per-task and --write-tasks are for the built-in simulator")
			}
			plan, run, err := a.findRun(ctx, source, &f)
			if err == nil && a.scheduling != nil {
				run, err = run.Settled(ctx) // once, and not for each view
			}
			if err != nil {
				return err
			}
			row, err := a.perform(ctx, run)
			if err == nil {
				err = a.writeViews(ctx, run, &f)
			}
			var perTask *output.Batch
			if err == nil && f.perTask {
				perTask, err = a.scheduling.PerTask(ctx, run)
			}
			switch {
			case err != nil:
				return err
			case f.asJSON:
				a.printRunJSON(row, perTask)
				return nil
			}
			return a.printRun(row, len(plan.Manifest().Metrics), perTask)
		},
	}
	a.addSimFlags(command, &f)
	return command
}

// addSimFlags adds the flags that pick one run, and those that ask for views of it.
func (a *app) addSimFlags(command *cobra.Command, f *simFlags) {
	flags := command.Flags()
	flags.StringArrayVar(&f.overrides.Set, "set", nil, "set a parameter: `name=value`")
	flags.StringVar(&f.overrides.Seed, "seed", "", "use seed `N` (default 1)")
	flags.Int64Var(&f.rep, "rep", 0, "perform rep `N`, counted from 0")
	flags.StringVar(&f.study, "study", "", "with a results folder: the `NAME` of the study")
	flags.BoolVar(&f.asJSON, "json", false, "print one JSON object, keyed by column name")
	if a.scheduling != nil {
		flags.BoolVar(&f.perTask, "per-task", false,
			"add each task's jobs, misses and response times, and the test's bound")
		flags.StringVar(&f.gantt, "gantt", "", "draw the schedule in `FILE`: .svg, .pdf or .png")
		flags.StringVar(&f.window, "window", "",
			"draw only `FROM:TO`, in ms (default: as much as stays readable, from 0 or about the first miss)")
		flags.StringVar(&f.trace, "trace", "",
			"write the events to `FILE`: .parquet, .arrow, .csv, or .json for Perfetto")
		flags.StringVar(&f.tasks, "write-tasks", "", "write the task set to `FILE`, as CSV")
	}
}

// perform returns the row of a run, and shows what its scripts print.
func (a *app) perform(ctx context.Context, run *sweep.Replay) (*output.Batch, error) {
	if a.scheduling == nil {
		return run.Run(ctx, nil)
	}
	return a.scheduling.RunPrinting(ctx, run, a.stderr)
}

// check checks the names of the files to write, and parses the window.
func (f *simFlags) check() error {
	anyName := func(string) error { return nil }
	for _, target := range []struct {
		path      string
		checkName func(string) error
	}{{f.gantt, report.CheckFigureName}, {f.trace, experiments.CheckTraceName}, {f.tasks, anyName}} {
		if target.path == "" {
			continue
		}
		if err := checkTarget(target.path, target.checkName); err != nil {
			return err
		}
	}
	if f.window == "" {
		return nil
	}
	from, to, _ := strings.Cut(f.window, ":")
	var fromErr, toErr error
	f.fromMs, fromErr = strconv.ParseFloat(from, 64)
	f.toMs, toErr = strconv.ParseFloat(to, 64)
	if cmp.Or(fromErr, toErr) != nil || !(f.fromMs >= 0 && f.toMs > f.fromMs) || f.gantt == "" {
		return usagef("--window %s: it goes with --gantt, and takes FROM:TO in ms, such as 100:250", f.window)
	}
	return nil
}

// findRun returns the one run that the command line asks for, and its plan.
func (a *app) findRun(ctx context.Context, source string, f *simFlags) (*sweep.Plan, *sweep.Replay, error) {
	plan, settings, err := a.planOf(ctx, source, f.overrides)
	if err != nil {
		return nil, nil, err
	}
	a.showNotes(plan)
	for _, target := range []string{f.gantt, f.trace, f.tasks} {
		if err := checkNotInput(target, plan.Manifest()); err != nil {
			return nil, nil, err
		}
	}
	run, err := plan.Find(f.study, settings, f.rep)
	if err == nil && isDir(source) {
		a.warnIfReplayIsCorrected(ctx, source, run)
		a.noteEditedInputs(source, plan.Manifest(), run)
	}
	return plan, run, err
}

// noteEditedInputs tells of a file that has been edited since a folder copied it. A replay takes the copy, so a user
// who has just added a print to a script would wait for it in vain.
func (a *app) noteEditedInputs(dir string, m *output.Manifest, run *sweep.Replay) {
	command := run.Command()
	var edited []string
	for _, name := range slices.Sorted(maps.Keys(m.Inputs)) {
		copyPath := output.Folder{Dir: dir}.InputPath(m, name)
		if strings.Contains(command, copyPath) && differs(name, m.Inputs[name]) {
			command = strings.ReplaceAll(command, copyPath, name)
			edited = append(edited, name)
		}
	}
	if edited != nil {
		a.say("note: the folder's copy of %s is used, and yours differs; for the same run with yours: %s",
			strings.Join(edited, " and "), command)
	}
}

// differs reports whether there is a plain file at a path, whose content does not have some hash.
func differs(path, hash string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxInputBytes {
		return false
	}
	content, err := os.ReadFile(path)
	return err == nil && output.HashOf(content) != hash
}

// planOf returns the plan for a source, which is a results folder, a task file,
// the spec of a --command or "". It also returns the settings that pick one run
// out of that plan.
func (a *app) planOf(ctx context.Context, source string, overrides sweep.Overrides) (*sweep.Plan, []string, error) {
	switch {
	case isDir(source):
		// The separator makes Load take the folder, even if a built-in spec has
		// the same name.
		plan, err := sweep.Load(ctx, a.model, source+string(os.PathSeparator), sweep.Overrides{Seed: overrides.Seed})
		return plan, overrides.Set, err
	case source != "" && a.runsCommand():
		plan, err := sweep.Load(ctx, a.model, source, overrides)
		return plan, nil, err
	case source != "" && a.scheduling == nil:
		return nil, nil, usagef("%s is not a results folder", source)
	case source != "":
		if _, err := os.Stat(source); err != nil {
			return nil, nil, usageError{err}
		}
		overrides.Set = append(overrides.Set, "task_file="+source)
	}
	plan, err := sweep.Parse(ctx, a.model, "", []byte("{}"), overrides)
	return plan, nil, err
}

// writeViews writes the files that --gantt, --write-tasks and --trace ask for.
func (a *app) writeViews(ctx context.Context, run *sweep.Replay, f *simFlags) error {
	if f.gantt != "" {
		chart, err := a.scheduling.Gantt(ctx, run, f.fromMs, f.toMs)
		if err == nil {
			err = chart.Save(f.gantt)
		}
		if err != nil {
			return err
		}
		if note := chart.Note(f.gantt); note != "" {
			a.say("note: %s", note)
		}
	}
	if f.tasks != "" {
		if err := a.scheduling.WriteTasks(run, f.tasks); err != nil {
			return err
		}
	}
	if f.trace != "" {
		return a.scheduling.WriteTrace(ctx, run, f.trace)
	}
	return nil
}
