package app

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// Beyond these, a report takes more than a few seconds.
const (
	quickReportPoints  = 2000
	quickReportStudies = 16
)

const maxWorkers = 4096

// addWorkers adds -j, which is checked or given its default before the command runs.
func addWorkers(command *cobra.Command, workers *int) {
	command.Flags().IntVarP(workers, "workers", "j", 0, "use `N` workers (default: all CPUs that this process may use)")
	command.PreRunE = func(*cobra.Command, []string) error {
		if !command.Flags().Changed("workers") {
			*workers = sweep.DefaultWorkers()
		} else if *workers < 1 || *workers > maxWorkers {
			return usagef("-j is %d; it must be from 1 to %d", *workers, maxWorkers)
		}
		return nil
	}
}

func (a *app) runCommand() *cobra.Command {
	var (
		overrides  sweep.Overrides
		options    sweep.Options
		dir, shard string
		noReport   bool
	)
	command := &cobra.Command{
		Use: "run SPEC", Short: "Run, resume or extend a sweep", Args: oneArg("SPEC"),
		Long: "Simulate the runs of a spec that the results folder lacks, print the summary, and draw the report.\n\n" + a.specHelp(),
		Example: `  sweep run paper
  sweep run paper --reps 200                              add reps to the same folder
  sweep run paper --set generator=fill -o results/fill
  sweep run mine.yaml --shard 0/4                         a quarter of the work`,
		RunE: func(command *cobra.Command, args []string) (err error) {
			ctx := command.Context()
			if command.Flags().Changed("checkpoint") && options.Checkpoint <= 0 {
				return usagef("--checkpoint is %v; it must be above 0, such as 30s", options.Checkpoint)
			}
			if command.Flags().Changed("shard") {
				if options.Shard, err = sweep.ParseShard(shard); err != nil {
					return err
				}
			}
			plan, err := a.load(ctx, args[0], overrides)
			if err != nil {
				return err
			}
			dir = a.resultsDir(dir, args[0], plan)
			if err := a.simulate(ctx, plan, dir, options); err != nil || options.Shard.Count > 1 {
				return err
			}
			return a.conclude(ctx, dir, options.Workers, !noReport)
		},
	}
	addOverrides(command, &overrides)
	addWorkers(command, &options.Workers)
	flags := command.Flags()
	flags.StringVarP(&dir, "output", "o", "", "keep the results in `DIR` (default results/NAME)")
	flags.StringVar(&shard, "shard", "", "run only share `I/N` of the sweep; I counts from 0")
	flags.DurationVar(&options.Checkpoint, "checkpoint", 0, "save finished runs every `DUR` (default: 5s, growing to 10m)")
	flags.BoolVar(&noReport, "no-report", false, "do not draw the report")
	return command
}

func (a *app) simulate(ctx context.Context, plan *sweep.Plan, dir string, options sweep.Options) error {
	bar, began := newProgress(a.stderr), time.Now()
	options.Progress = func(now sweep.Progress) { saving.Store(true); bar.show(now) }
	options.Warn = func(message string) { bar.clear(); a.warn(message) }
	stored, err := plan.Run(ctx, dir, options)
	saving.Store(false)
	bar.clear()
	what := dir
	if options.Shard.Count > 1 {
		what = fmt.Sprintf("shard %s of %s", options.Shard, dir)
	}
	switch {
	case err != nil && !bar.began.IsZero():
		fmt.Fprintf(a.stderr, "%s: %d of %d runs are saved; the same command goes on from there\n", what, stored.Found+stored.New, stored.Total)
	case err != nil:
	case stored.New == 0:
		fmt.Fprintf(a.stderr, "%s is complete (%d runs); nothing to run\n", what, stored.Total)
	default:
		fmt.Fprintf(a.stderr, "%s is complete (%d runs): %d new runs in %s\n", what, stored.Total, stored.New, roughTime(time.Since(began).Seconds()))
	}
	return err
}

// conclude prints the summary, and draws the report unless it is there and current.
func (a *app) conclude(ctx context.Context, dir string, workers int, draw bool) error {
	shown, err := a.summarize(ctx, dir)
	if err != nil {
		return err
	}
	if err := report.WriteText(a.stdout, shown); err != nil {
		return err
	}
	if !draw || (output.Folder{FS: output.OS(), Dir: dir}).HasReportOf(shown.Done) {
		return nil
	}
	if shown.Summary == nil || shown.Summary.Rows() > quickReportPoints || len(shown.Manifest.Studies) > quickReportStudies {
		a.say("note: the sweep is too large to draw quickly, so there is no report; see %s report --help", a.program)
		return nil
	}
	return a.draw(ctx, dir, shown, report.Options{Workers: workers})
}
