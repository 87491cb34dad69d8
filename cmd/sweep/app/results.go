package app

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// summarize rebuilds summary.parquet, and returns what there is to show.
func (a *app) summarize(ctx context.Context, dir string) (*report.Sweep, error) {
	results, err := sweep.Open(ctx, a.model, dir)
	if err != nil {
		return nil, err
	}
	summary, err := results.Summarize(ctx)
	if err != nil {
		return nil, err
	}
	shown := &report.Sweep{
		Manifest: results.Manifest, Summary: summary.Table, Troubled: summary.Troubled,
		Done: results.Status.Done, Total: results.Status.Total, Commands: results.ReproduceCommands(),
	}
	if results.Status.Complete {
		shown.Notes = experiments.Notes(results.Manifest, summary.Table)
		shown.Findings = experiments.Findings(results.Manifest, summary.Table)
	}
	return shown, nil
}

func (a *app) draw(ctx context.Context, dir string, shown *report.Sweep, options report.Options) error {
	if err := report.Write(ctx, dir, shown, options); err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "report: %s\n", filepath.Join(dir, "report.html"))
	return nil
}

func (a *app) summaryCommand() *cobra.Command {
	var requireComplete bool
	command := &cobra.Command{
		Use: "summary DIR", Short: "Rebuild and print the summary", Args: oneArg("DIR"), Example: "  sweep summary results/paper",
		RunE: func(command *cobra.Command, args []string) error {
			shown, err := a.summarize(command.Context(), args[0])
			if err == nil {
				err = report.WriteText(a.stdout, shown)
			}
			if err == nil && requireComplete && shown.Done < shown.Total {
				err = fmt.Errorf("%s is incomplete: %d of %d runs are missing; run or submit it again to fill the gaps", args[0], shown.Total-shown.Done, shown.Total)
			}
			return err
		},
	}
	command.Flags().BoolVar(&requireComplete, "require-complete", false, "exit 1 if runs are missing")
	return command
}

func (a *app) reportCommand() *cobra.Command {
	var options report.Options
	command := &cobra.Command{
		Use: "report DIR", Short: "Draw the figures and report.html", Args: oneArg("DIR"),
		Example: "  sweep report results/paper\n  sweep report results/paper --y wakeups",
		RunE: func(command *cobra.Command, args []string) error {
			shown, err := a.summarize(command.Context(), args[0])
			if err != nil {
				return err
			}
			if shown.Summary == nil {
				return usagef("%s is past the limit of %d points for a report; plot its summary.parquet instead", args[0], sweep.MaxTablePoints)
			}
			return a.draw(command.Context(), args[0], shown, options)
		},
	}
	addWorkers(command, &options.Workers)
	command.Flags().StringVar(&options.X, "x", "", "put this `parameter` on the x axis")
	command.Flags().StringVar(&options.Y, "y", "", "put this `metric`, or a METRIC_ratio, on the y axis")
	command.Flags().StringVar(&options.Series, "series", "", "draw a curve for each value of this `parameter`")
	return command
}

func (a *app) statusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "status DIR", Short: "Count the runs that are done, and list what is missing", Args: oneArg("DIR"),
		Long:    "Count the runs that are done, and list what is missing. The exit code is 1 only if a part is damaged or does not belong.",
		Example: "  sweep status results/paper\n  sweep status results/paper --json",
		RunE: func(command *cobra.Command, args []string) error {
			results, err := sweep.Open(command.Context(), a.model, args[0])
			switch {
			case err != nil:
			case asJSON:
				err = a.printJSON(results.Status)
			default:
				err = a.printStatus(results)
			}
			if err != nil {
				return err
			}
			return results.Sound()
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return command
}

func (a *app) printStatus(results *sweep.Results) error {
	s, w := &results.Status, a.columns()
	state := "complete"
	if !s.Complete {
		state = "incomplete"
	}
	fmt.Fprintf(w, "%s: %d of %d runs done, %s\n", results.Dir(), s.Done, s.Total, state)
	for _, study := range s.Studies {
		fmt.Fprintf(w, "  %s\t%d of %d\n", study.Name, study.Done, study.Total)
	}
	if s.Missing == 0 {
		return w.Flush()
	}
	fmt.Fprintf(w, "%d runs are missing:\n", s.Missing)
	unlisted := s.Missing
	for _, gap := range s.Gaps {
		fmt.Fprintf(w, "  %s\t%s\treps %s\n", gap.Study, gap.Point, gap.Reps)
		unlisted -= gap.Missing
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "  and %d runs of later points\n", unlisted)
	}
	fmt.Fprintf(w, "to run them: %s\n", results.ResumeCommand())
	return w.Flush()
}

func (a *app) exportCommand() *cobra.Command {
	var path string
	var summary bool
	command := &cobra.Command{
		Use: "export DIR -o FILE", Short: "Write the runs or the summary as one Parquet, Arrow or CSV file", Args: oneArg("DIR"),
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
			rows := results.Runs
			if summary {
				rows = results.SummaryTable
			}
			table, err := rows(command.Context())
			if err != nil {
				return err
			}
			if s := results.Status; !s.Complete {
				a.warn(fmt.Sprintf("the sweep is incomplete: %d of %d runs are done", s.Done, s.Total))
			}
			return table.Save(path)
		},
	}
	command.Flags().StringVarP(&path, "output", "o", "", "the `FILE` to write: .parquet, .arrow or .csv")
	command.Flags().BoolVar(&summary, "summary", false, "write the summary in place of the runs")
	_ = command.MarkFlagRequired("output") // it was just declared
	return command
}

func (a *app) verifyCommand() *cobra.Command {
	var all bool
	var workers int
	command := &cobra.Command{
		Use: "verify DIR", Short: "Check the stored results, and simulate them again bit for bit", Args: oneArg("DIR"),
		Long:    "Check the hash of every part, that no run is missing or stored twice, and that a sample of the runs comes out the same, bit for bit.",
		Example: "  sweep verify results/paper\n  sweep verify results/paper --all",
		RunE: func(command *cobra.Command, args []string) error {
			results, err := sweep.Open(command.Context(), a.model, args[0])
			if err == nil {
				err = results.Sound()
			}
			if err != nil {
				return err
			}
			fmt.Fprintln(a.stdout, "ok: every part matches its hash, and no run is stored twice")
			count, err := results.Rerun(command.Context(), a.model, all, workers)
			if err != nil {
				return err
			}
			s := results.Status
			fmt.Fprintf(a.stdout, "ok: %d of %d runs were simulated again, with the same bits\n", count, s.Done)
			if !s.Complete {
				return fmt.Errorf("the sweep is incomplete: %d of %d runs are missing; to run them: %s", s.Missing, s.Total, results.ResumeCommand())
			}
			fmt.Fprintln(a.stdout, "ok: the sweep is complete")
			return nil
		},
	}
	addWorkers(command, &workers)
	command.Flags().BoolVar(&all, "all", false, "simulate every run again, not a sample")
	return command
}
