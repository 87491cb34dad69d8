package app

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// summarize opens a folder and rebuilds its summary.parquet. It returns the
// folder, and what a report or a table shows of it.
func (a *app) summarize(ctx context.Context, dir string) (*sweep.Results, *report.Sweep, error) {
	results, err := sweep.Open(ctx, a.model, dir)
	if err != nil {
		return nil, nil, err
	}
	summary, err := results.Summarize(ctx)
	if err != nil {
		return nil, nil, err
	}
	return results, shownOf(results, summary), nil
}

// shownOf gathers what a report or a table shows of a summary.
func shownOf(results *sweep.Results, summary *sweep.Summary) *report.Sweep {
	shown := &report.Sweep{
		Manifest: summary.Manifest, Summary: summary.Table, Troubled: summary.Troubled, Measured: summary.Measured,
		Done: results.Status.Done, Total: results.Status.Total, Failed: results.Status.Failed,
		Commands: results.ReproduceCommands(),
	}
	if results.Status.Complete && summary.Manifest == results.Manifest {
		shown.Notes = experiments.Notes(results.Manifest, summary.Table)
		shown.Findings = experiments.Findings(results.Manifest, summary.Table)
	}
	shown.Notes = append(shown.Notes, summary.Notes...)
	if note := cappedNote(results.Status.Capped); note != "" {
		shown.Notes = append(shown.Notes, note)
	}
	return shown
}

// cappedNote names the points that reached max_reps. It returns "" if there are
// none.
func cappedNote(capped []string) string {
	const most = 20
	if len(capped) == 0 {
		return ""
	}
	named := strings.Join(capped[:min(len(capped), most)], "; ")
	note := "these points reached max_reps before their precision: " + named
	if len(capped) > most {
		note += fmt.Sprintf("; and %d more, which status --json lists", len(capped)-most)
	}
	return note
}

type summaryFlags struct {
	measures        []string
	over, format    string
	requireComplete bool
}

func (a *app) summaryCommand() *cobra.Command {
	var f summaryFlags
	command := &cobra.Command{
		Use: "summary DIR", Short: "Print the summary, or a table of chosen metrics", Args: oneArg("DIR"),
		Long: "Rebuild summary.parquet, and print it. " +
			"With --y, --over or --format, only print a table, with all its rows.",
		Example: `  sweep summary results/paper
  sweep summary results/paper --y wakeups --y wakeups_ratio --format markdown
  sweep summary results/mine --over task_file --format latex > table.tex`,
		RunE: func(command *cobra.Command, args []string) error {
			var shown *report.Sweep
			var err error
			if f.measures != nil || f.over != "" || command.Flags().Changed("format") {
				shown, err = a.printTables(command.Context(), args[0], &f)
			} else {
				shown, err = a.printSummary(command.Context(), args[0])
			}
			if err == nil && f.requireComplete && shown.Done < shown.Total {
				err = fmt.Errorf("%s is incomplete: %d of %d runs are missing; run or submit it again to fill the gaps",
					args[0], shown.Total-shown.Done, shown.Total)
				if shown.Failed > 0 {
					err = fmt.Errorf("%w\n%d of them have failed; %s", err, shown.Failed, a.failuresAdvice(args[0]))
				}
			}
			return err
		},
	}
	command.Flags().StringArrayVar(&f.measures, "y", nil,
		"show this `METRIC`, its METRIC_ratio, or the _max of either; repeat it for several")
	command.Flags().StringVar(&f.over, "over", "", "pool the points that differ only in this `PARAM`")
	command.Flags().StringVar(&f.format, "format", "text", "print as `FORMAT`: text, markdown, latex, csv or json")
	command.Flags().BoolVar(&f.requireComplete, "require-complete", false, "exit 1 if runs are missing")
	return command
}

func (a *app) printSummary(ctx context.Context, dir string) (*report.Sweep, error) {
	_, shown, err := a.summarize(ctx, dir)
	if err != nil {
		return nil, err
	}
	return shown, report.WriteText(a.stdout, shown)
}

// printTables prints the tables that the flags ask for. All remarks go to
// stderr, so that stdout can be redirected into a file of a paper.
func (a *app) printTables(ctx context.Context, dir string, f *summaryFlags) (*report.Sweep, error) {
	if err := report.CheckFormat(f.format); err != nil {
		return nil, err
	}
	results, err := sweep.Open(ctx, a.model, dir)
	if err != nil {
		return nil, err
	}
	summary, err := results.Tabulate(ctx, f.over, f.measures...)
	if err != nil {
		return nil, err
	}
	shown := shownOf(results, summary)
	err = report.WriteTables(a.stdout, shown, f.measures, f.format)
	for _, remark := range shown.Remarks() {
		a.say("%s", remark)
	}
	return shown, err
}
