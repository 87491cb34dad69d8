package app

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) statusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "status DIR", Short: "Count the runs that are done, and list what is missing", Args: oneArg("DIR"),
		Long: "Count the runs that are done, and list what is missing or outdated.\n" +
			"The exit code is 1 only if a part is damaged or does not belong.",
		Example: "  sweep status results/paper\n  sweep status results/paper --json",
		RunE: a.onFolder(func(_ context.Context, results *sweep.Results) error {
			if !asJSON {
				return cmp.Or(a.printStatus(results), results.Sound())
			}
			a.warnIfOutdated(results)
			return cmp.Or(a.printJSON(results.Status), results.Sound())
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return command
}

func (a *app) printStatus(results *sweep.Results) error {
	s := &results.Status
	w := a.columns()
	state := "complete"
	if !s.Complete {
		state = "incomplete"
	}
	fmt.Fprintf(w, "%s: %d of %d runs done, %s\n", results.Dir(), s.Done, s.Total, state)
	for _, study := range s.Studies {
		fmt.Fprintf(w, "  %s\t%d of %d\n", study.Name, study.Done, study.Total)
	}
	if note := cappedNote(s.Capped); note != "" {
		printRow(w, note)
	}
	if s.Missing > 0 {
		printGaps(w, results)
	}
	printOutdated(w, results)
	return w.Flush()
}

func printGaps(w io.Writer, results *sweep.Results) {
	s := &results.Status
	fmt.Fprintf(w, "%d runs are missing:\n", s.Missing)
	unlisted := s.Missing
	for _, gap := range s.Gaps {
		fmt.Fprintf(w, "  %s\t%s\treps %s\n", gap.Study, gap.Point, gap.Reps)
		unlisted -= gap.Missing
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "  and %d runs of later points\n", unlisted)
	}
	fmt.Fprintln(w, resumeAdvice(results))
}

func (a *app) exportCommand() *cobra.Command {
	var path string
	var summary, paired bool
	var ratios []string
	command := &cobra.Command{
		Use: "export DIR -o FILE", Args: oneArg("DIR"),
		Short:   "Write the runs or the summary as one Parquet, Arrow or CSV file",
		Example: "  sweep export results/paper -o paper.csv\n  sweep export results/paper --summary -o summary.arrow",
		RunE: func(command *cobra.Command, args []string) error {
			if err := checkTarget(path, output.CheckTableName); err != nil {
				return err
			}
			results, err := sweep.Open(command.Context(), a.model, args[0])
			if err != nil {
				return err
			}
			if err := checkNotInput(path, results.Manifest); err != nil {
				return err
			}
			var table output.Table
			switch ctx := command.Context(); {
			case summary && paired || ratios != nil && !paired:
				err = usagef("--paired is for runs, not for --summary, and --y goes with it")
			case summary:
				table, err = results.SummaryTable(ctx)
			case paired:
				table, err = results.PairedRuns(ctx, ratios...)
			default:
				table, err = results.Runs(ctx)
			}
			if err != nil {
				return err
			}
			if s := results.Status; !s.Complete {
				a.warn(fmt.Sprintf("the sweep is incomplete: %d of %d runs are done", s.Done, s.Total))
			}
			a.warnIfOutdated(results)
			return table.Save(path)
		},
	}
	command.Flags().StringVarP(&path, "output", "o", "", "the `FILE` to write: .parquet, .arrow or .csv")
	command.Flags().BoolVar(&summary, "summary", false, "write the summary in place of the runs")
	command.Flags().BoolVar(&paired, "paired", false, "add each run's ratios to its baseline, and the id of its point")
	command.Flags().StringArrayVar(&ratios, "y", nil, "with --paired, add this `METRIC_ratio` too")
	_ = command.MarkFlagRequired("output") // It fails only for an unknown flag.
	return command
}
