package app

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/slurm"
)

func (a *app) submitCommand() *cobra.Command {
	var (
		overrides  sweep.Overrides
		options    slurm.Options
		run        sweep.Options
		studies    []string
		dir        string
		dryRun     bool
		endedRound int
	)
	command := &cobra.Command{
		Use: "submit SPEC -o DIR --shards N [-- sbatch options]", Short: "Run a sweep as a Slurm job array",
		Long: "Submit a job array for the runs that DIR lacks, and a last job that checks the sweep and writes " +
			"its summary.\nDIR must be on a file system that the nodes share.\n\n" + a.specHelp(),
		Example: "  sweep submit paper -o results/paper --shards 8 --dry-run\n" +
			"  sweep submit mine.yaml -o results/mine --shards 100 -- --cpus-per-task=16 --time=2:00:00",
		Args: func(command *cobra.Command, args []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return oneArg("SPEC")(command, args)
		},
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			if options.Shards < 1 {
				return usagef("--shards is %d; it must be at least 1", options.Shards)
			}
			if command.Flags().Changed("max-running") && options.MaxRunning < 1 {
				return usagef("--max-running is %d; it must be at least 1", options.MaxRunning)
			}
			if err := checkTolerance(&run); err != nil {
				return err
			}
			options.CPUsPerRun = a.cpusPerRun
			options.KeepGoing, options.Retries = run.KeepGoing, run.Retries
			// The failed runs of a round were tried by this very submission.
			options.SkipFailed = run.SkipFailed || endedRound > 0 && run.KeepGoing
			plan, err := a.loadStudies(ctx, args[0], overrides, studies)
			if err != nil {
				return err
			}
			dir = a.resultsDir(dir, args[0], plan)
			options.SbatchArgs, options.Warn = args[1:], a.warn
			submission, err := slurm.New(ctx, plan, dir, options)
			switch {
			case err != nil:
				return err
			case endedRound > 0 && !dryRun:
				return a.relay(ctx, submission, args[0], endedRound)
			case submission.Runs == 0:
				state := "is complete"
				if options.SkipFailed {
					state = "has no run that was not tried"
				}
				fmt.Fprintf(a.stderr, "%s %s; nothing to submit\n", partOf(dir, plan.OnlyStudies()), state)
				if dryRun {
					return nil
				}
				if err = plan.Prepare(ctx, dir, sweep.Options{Warn: a.warn}); err == nil {
					_, _, err = a.summarize(ctx, dir)
				}
				return err
			case dryRun:
				fmt.Fprint(a.stdout, submission)
				return nil
			}
			ids, err := submission.Submit(ctx)
			if err != nil {
				return err
			}
			arrays, finishing := strings.Join(ids[:len(ids)-1], ", "), ids[len(ids)-1]
			fmt.Fprintf(a.stdout, "array job %s: %s in %d of %d shards\nfinishing job %s\nlogs: %s\n",
				arrays, counted(submission.Runs, "run"), len(submission.Shards), options.Shards, finishing, submission.Dir)
			if submission.RelayJob != "" {
				fmt.Fprintf(a.stdout, "relay job %s will queue the next round\n", submission.RelayJob)
			}
			return nil
		},
	}
	addOverrides(command, &overrides)
	addStudies(command, &studies)
	addTolerance(command, &run)
	flags := command.Flags()
	flags.StringVarP(&dir, "output", "o", "", "keep the results in `DIR` (default results/NAME)")
	flags.IntVar(&options.Shards, "shards", 0, "split the sweep into `N` array tasks")
	flags.IntVar(&options.MaxRunning, "max-running", 0, "run at most `N` tasks at once")
	flags.BoolVar(&dryRun, "dry-run", false, "print the scripts and the sbatch commands, and change nothing")
	flags.IntVar(&endedRound, slurm.RelayFlag, 0, "act as the relay job that follows round `N` of a precision")
	// These two calls fail only for an unknown flag.
	_ = flags.MarkHidden(slurm.RelayFlag)
	_ = command.MarkFlagRequired("shards")
	return command
}

// relay queues the next round of a sweep with a precision. dir holds the
// scripts of the submission that this continues.
func (a *app) relay(ctx context.Context, next *slurm.Submission, dir string, endedRound int) error {
	ids, err := next.Relay(ctx, dir, endedRound)
	switch {
	case err != nil:
		return fmt.Errorf("round %d was not queued; if the finishing job still waits, it takes over: %w",
			endedRound+1, err)
	case len(ids) == 0:
		fmt.Fprintf(a.stdout, "round %d was the last; %s left to the finishing job\n",
			endedRound, runsThat(next.Runs, "is", "are"))
	default:
		fmt.Fprintf(a.stdout, "round %d: %s in %s, as jobs %s\n",
			endedRound+1, counted(next.Runs, "run"), counted(len(next.Shards), "shard"), strings.Join(ids, ", "))
	}
	return nil
}
