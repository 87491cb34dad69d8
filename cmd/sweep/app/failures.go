package app

import (
	"context"
	"fmt"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
	"github.com/rtsweep/rtsweep/sweep/slurm"
)

const maxRetries = 1000

// addTolerance adds the flags that say what to do about a failed run.
func addTolerance(command *cobra.Command, o *sweep.Options) {
	flags := command.Flags()
	flags.BoolVar(&o.KeepGoing, "keep-going", false, "go on past failed runs, and record them")
	flags.IntVar(&o.Retries, "retries", 0, "try a failed run `N` more times")
	flags.BoolVar(&o.SkipFailed, slurm.SkipFailedFlag, false, "do not try again the runs that failed in earlier sweeps")
}

func checkTolerance(o *sweep.Options) error {
	if o.Retries < 0 || o.Retries > maxRetries {
		return usagef("--retries is %d; it must be from 0 to %d", o.Retries, maxRetries)
	}
	return nil
}

func (a *app) failuresCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "failures DIR", Short: "List the failed runs by cause, with a command that replays one",
		Args:    oneArg("DIR"),
		Example: "  sweep failures results/mine\n  sweep failures results/mine --json",
		RunE: a.onFolder(func(ctx context.Context, results *sweep.Results) error {
			if !asJSON {
				return a.printFailures(ctx, results)
			}
			failures, err := results.Failures(ctx)
			if err != nil {
				return err
			}
			return a.printJSON(failures)
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print every failed run, as a JSON list")
	return command
}

func (a *app) printFailures(ctx context.Context, results *sweep.Results) error {
	groups, err := results.FailureGroups(ctx)
	if err != nil {
		return err
	}
	var text strings.Builder
	if len(groups) == 0 {
		fmt.Fprintf(&text, "%s: no run has failed\n", results.Dir())
	} else {
		s := &results.Status
		fmt.Fprintf(&text, "%s: %d of %d runs have failed\n", results.Dir(), s.Failed, s.Total)
	}
	for _, g := range groups {
		first := &g.First
		fmt.Fprintf(&text, "\n%s: %s of %s\n", first.Cause, counted(g.Runs, "run"), counted(g.Points, "point"))
		if len(g.Shared) > 0 {
			fmt.Fprintf(&text, "  all with %s\n", strings.Join(g.Shared, ", "))
		} else if g.Points > 1 {
			fmt.Fprintln(&text, "  they share no value")
		}
		place := strings.Join(strings.Fields("study "+first.Study+", "+first.Point), " ")
		attempts := counted(int(first.Attempts), "attempt")
		fmt.Fprintf(&text, "  the first is %s rep %d, after %s:\n", place, first.Rep, attempts)
		for line := range strings.SplitSeq(first.Message, "\n") {
			fmt.Fprintln(&text, strings.TrimRight("    "+line, " "))
		}
		fmt.Fprintf(&text, "  to replay it: %s\n", first.Command)
	}
	if len(groups) > 0 {
		fmt.Fprintf(&text, "\nto try them all again: %s\n", results.ResumeCommand())
	}
	fmt.Fprint(a.stdout, strings.Map(harmless, text.String()))
	return nil
}

func counted[N int | int64](count N, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// failuresAdvice tells the user where to look at the failed runs of a folder.
func (a *app) failuresAdvice(dir string) string {
	return "to see why: " + shellquote.Join(a.program, "failures", dir)
}

// failedAmong ends a remark on the missing runs with the number of those that failed, if any did.
func failedAmong(s *sweep.Status) string {
	if s.Failed == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d failed)", s.Failed)
}

// runsThat starts a sentence, as in "1 run was" and "2 runs were".
func runsThat[N int | int64](count N, verbOfOne, verbOfMany string) string {
	if count == 1 {
		return "1 run " + verbOfOne
	}
	return counted(count, "run") + " " + verbOfMany
}
