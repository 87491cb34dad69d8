package app

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

type exportFlags struct {
	path, where string
	// Each of these asks for another table than that of the runs.
	summary, paired, costs, perTask, taskSets, jobs bool

	brief        bool
	measures     []string
	workers      int
	progressJSON bool
}

func (a *app) exportCommand() *cobra.Command {
	var f exportFlags
	command := &cobra.Command{
		Use: "export DIR -o FILE", Args: oneArg("DIR"),
		Short: "Write the runs, their tasks or jobs, or the summary as one Parquet, Arrow or CSV file",
		Long: "Write one table of a results folder. Without a flag, it has a row for each run.\n" +
			"--per-task, --task-sets and --jobs simulate the stored runs again, with the folder's inputs and scripts.",
		Example: `  sweep export results/paper -o paper.csv
  sweep export results/paper --summary -o summary.arrow
  sweep export results/paper --per-task -o tasks.parquet
  sweep export results/paper --jobs --where 'study == "fig6" and rep < 3' -o jobs.csv`,
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(f.check(command), checkTarget(f.path, output.CheckTableName)); err != nil {
				return err
			}
			return a.export(command.Context(), args[0], &f)
		},
	}
	flags := command.Flags()
	flags.StringVarP(&f.path, "output", "o", "", "the `FILE` to write: .parquet, .arrow or .csv")
	flags.BoolVar(&f.summary, "summary", false, "write the summary in place of the runs")
	flags.BoolVar(&f.brief, "brief", false, "with --summary, keep the varied parameters and the main metrics")
	flags.BoolVar(&f.paired, "paired", false, "add each run's ratios to its baseline, and the id of its point")
	flags.BoolVar(&f.costs, "costs", false, "add the wall time, CPU time, peak memory and host of a --command")
	flags.StringArrayVar(&f.measures, "y", nil,
		"with --brief, show this `METRIC`; with --paired, add this METRIC_ratio too")
	flags.BoolVar(&f.perTask, "per-task", false, "write each task's jobs, misses and response times, and its bound")
	flags.BoolVar(&f.taskSets, "task-sets", false, "write each task's period, WCET, deadline and so on")
	flags.BoolVar(&f.jobs, "jobs", false, "write each job's arrival, release, deadline, start and finish")
	flags.BoolVar(&f.progressJSON, "progress-json", false, "print the progress of a replay to stderr as lines of JSON")
	addWhere(command, &f.where, whereRunsHelp+", but with --summary only parameters")
	a.addWorkers(command, &f.workers)
	_ = command.MarkFlagRequired("output") // It fails only for an unknown flag.
	return command
}

// tablesAsked returns the flags that are given, of those that choose a table.
func (f *exportFlags) tablesAsked() (asked []string) {
	for _, table := range []struct {
		flag    string
		isGiven bool
	}{
		{"--summary", f.summary}, {"--paired", f.paired}, {"--costs", f.costs},
		{"--per-task", f.perTask}, {"--task-sets", f.taskSets}, {"--jobs", f.jobs},
	} {
		if table.isGiven {
			asked = append(asked, table.flag)
		}
	}
	return asked
}

func (f *exportFlags) replays() bool { return f.perTask || f.taskSets || f.jobs }

// check refuses flags that do not go together.
func (f *exportFlags) check(command *cobra.Command) error {
	switch asked := f.tablesAsked(); {
	case len(asked) > 1:
		return usagef("%s and %s ask for different tables; give one of them", asked[0], asked[1])
	case f.brief && !f.summary:
		return usagef("--brief goes with --summary")
	case f.measures != nil && !f.paired && !f.brief:
		return usagef("--y goes with --paired or --brief")
	case command.Flags().Changed("workers") && !f.replays():
		return usagef("-j goes with --per-task, --task-sets or --jobs")
	}
	return nil
}

func (a *app) export(ctx context.Context, dir string, f *exportFlags) error {
	results, err := sweep.Open(ctx, a.model, dir)
	if err != nil {
		return err
	}
	if err := checkNotInput(f.path, results.Manifest); err != nil {
		return err
	}
	if f.summary {
		results, err = results.Where(ctx, f.where)
	} else {
		results, err = results.WhereRuns(ctx, f.where)
	}
	if err != nil {
		return err
	}
	a.sayWhereNotes(results)
	if f.replays() {
		return a.exportReplayed(ctx, results, f)
	}
	table, err := storedTable(ctx, results, f)
	if err != nil {
		return err
	}
	a.warnIfNotFinal(results)
	if f.summary {
		if err := a.sayCaveats(ctx, results); err != nil {
			return err
		}
	}
	return table.Save(f.path)
}

// sayCaveats gives the notes on what the means of a summary hide.
func (a *app) sayCaveats(ctx context.Context, results *sweep.Results) error {
	notes, err := results.Caveats(ctx)
	if note := cappedNote(results.Status.Capped); note != "" {
		notes = append(notes, note)
	}
	a.sayNotes(notes)
	return err
}

// storedTable returns one of the tables that need no replay.
func storedTable(ctx context.Context, results *sweep.Results, f *exportFlags) (output.Table, error) {
	switch {
	case f.brief:
		return results.BriefSummary(ctx, f.measures...)
	case f.summary:
		return results.SummaryTable(ctx)
	case f.paired:
		return results.PairedRuns(ctx, f.measures...)
	case f.costs:
		return results.RunsWithCosts(ctx)
	}
	return results.Runs(ctx)
}
