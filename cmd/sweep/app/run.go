package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// A report of more points or studies takes over a few seconds, so run does not
// draw it.
const (
	quickReportPoints  = 2000
	quickReportStudies = 16
)

const maxWorkers = 4096

// addWorkers adds the flag -j. Before the command runs, it checks the flag's
// value or fills in the default, and divides it by --cpus-per-run.
func (a *app) addWorkers(command *cobra.Command, workers *int) {
	command.Flags().IntVarP(workers, "workers", "j", 0, "use `N` workers (default: all CPUs that this process may use)")
	command.PreRunE = func(*cobra.Command, []string) error {
		if !command.Flags().Changed("workers") {
			*workers = sweep.DefaultWorkers()
		} else if *workers < 1 || *workers > maxWorkers {
			return usagef("-j is %d; it must be from 1 to %d", *workers, maxWorkers)
		}
		*workers = a.runsAtOnce(*workers)
		return nil
	}
}

func (a *app) runCommand() *cobra.Command {
	var (
		overrides            sweep.Overrides
		options              sweep.Options
		studies              []string
		dir, shard           string
		noReport             bool
		asJSON, progressJSON bool
	)
	command := &cobra.Command{
		Use: "run SPEC", Short: "Run, resume or extend a sweep", Args: oneArg("SPEC"),
		Long: "Simulate the runs of a spec that the results folder lacks, print the summary, and draw the report.\n\n" +
			a.specHelp(),
		Example: `  sweep run paper
  sweep run paper --reps 200                              add reps to the same folder
  sweep run paper --set generator=fill -o results/fill
  sweep run paper --study fig3                            one study now, the others later
  sweep run mine.yaml --shard 0/4                         a quarter of the work
  sweep run mine.yaml --keep-going --retries 2            go on past failed runs
  sweep run queue.yaml --command './sim --load {load}'    sweep a command of your own`,
		RunE: func(command *cobra.Command, args []string) (err error) {
			ctx := command.Context()
			if command.Flags().Changed("checkpoint") && options.Checkpoint <= 0 {
				return usagef("--checkpoint is %v; it must be above 0, such as 30s", options.Checkpoint)
			}
			if err := checkTolerance(&options); err != nil {
				return err
			}
			if command.Flags().Changed("shard") {
				if options.Shard, err = sweep.ParseShard(shard); err != nil {
					return err
				}
			}
			plan, err := a.loadStudies(ctx, args[0], overrides, studies)
			if err != nil {
				return err
			}
			o := newOutcome(plan, a.resultsDir(dir, args[0], plan), options.Shard)
			bar := newProgress(a.stderr)
			bar.asJSON = progressJSON
			err = a.simulate(ctx, plan, o, options, bar)
			if o.triedAll && o.Shard == "" {
				err = cmp.Or(a.conclude(ctx, plan, o, options.Workers, !noReport, asJSON), err)
			}
			o.FolderTaken = errors.Is(err, sweep.ErrFolderTaken)
			if !asJSON || errors.Is(err, sweep.ErrBadInput) && !o.FolderTaken {
				return err
			}
			o.endWith(err)
			return cmp.Or(err, a.printJSON(o))
		},
	}
	addOverrides(command, &overrides)
	addStudies(command, &studies)
	a.addWorkers(command, &options.Workers)
	addTolerance(command, &options)
	flags := command.Flags()
	flags.StringVarP(&dir, "output", "o", "", "keep the results in `DIR` (default results/NAME)")
	flags.StringVar(&shard, "shard", "", "run only share `I/N` of the sweep; I counts from 0")
	flags.DurationVar(&options.Checkpoint, "checkpoint", 0,
		"save finished runs every `DUR` (default: 5s, growing to 10m)")
	flags.BoolVar(&noReport, "no-report", false, "do not draw the report")
	flags.BoolVar(&asJSON, "json", false, "print the outcome as one JSON object, in place of the summary")
	flags.BoolVar(&progressJSON, "progress-json", false, "print progress to stderr as lines of JSON")
	return command
}

// simulate performs the missing runs while it shows their progress, and records
// the counts in the outcome.
func (a *app) simulate(ctx context.Context, plan *sweep.Plan, o *outcome, options sweep.Options, bar *progress) error {
	began := time.Now()
	a.withBar(func() { a.bar = bar })
	options.Progress = func(now sweep.Progress) {
		saving.Store(true)
		a.withBar(func() { bar.show(now) })
	}
	options.Warn = func(message string) { a.interject("warning: " + message) }
	stored, err := plan.Run(ctx, o.Dir, options)
	saving.Store(false)
	a.withBar(bar.clear)
	o.Complete = err == nil
	o.Total, o.Done, o.New = stored.Total, stored.Found+stored.New, stored.New
	o.Failed = stored.Failed
	o.triedAll = err == nil || errors.Is(err, sweep.ErrFailedRuns)
	o.Seconds = time.Since(began).Seconds()
	if o.triedAll || !bar.began.IsZero() {
		o.tell(a.stderr, plan.Rounds() > 1)
	}
	if errors.Is(err, sweep.ErrFailedRuns) {
		return fmt.Errorf("%w; %s", err, a.failuresAdvice(o.Dir))
	}
	return err
}

// conclude summarizes a sweep that has tried all its runs. It also draws the
// report, unless the folder has one that is up to date, or other studies have
// runs yet to try.
func (a *app) conclude(ctx context.Context, plan *sweep.Plan, o *outcome, workers int, draw, asJSON bool) error {
	results, shown, err := a.summarize(ctx, o.Dir)
	if err != nil {
		return err
	}
	own, ownShown, err := ownPart(ctx, plan, results, shown)
	if err != nil {
		return err
	}
	o.Notes = append(o.Notes, ownShown.Notes...)
	o.Capped = append(o.Capped, own.Status.Capped...)
	if !asJSON {
		if err := report.WriteText(a.stdout, ownShown); err != nil {
			return err
		}
	}
	if o.Studies != nil {
		o.Left = otherStudiesLeft(results, o.Studies)
		a.sayWhatIsLeft(results, o.Left)
	}
	switch {
	case !draw, slices.ContainsFunc(o.Left, hasUntriedRuns):
		return nil
	case shown.Failed == 0 && (output.Folder{FS: output.OS(), Dir: o.Dir}).HasReportOf(shown.Done):
	case shown.Summary == nil, shown.Summary.Rows() > quickReportPoints,
		len(shown.Manifest.Studies) > quickReportStudies:
		a.say("note: the sweep is too large to draw quickly, so there is no report; see %s report --help", a.program)
		return nil
	default:
		if err := a.draw(ctx, results, shown, report.Options{Workers: workers}); err != nil {
			return err
		}
	}
	o.Report = reportPath(o.Dir)
	return nil
}
