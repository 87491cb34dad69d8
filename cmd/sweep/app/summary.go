package app

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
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
	shown, err := summarizeResults(ctx, results)
	return results, shown, err
}

// summarizeResults is summarize for results that are open. If they are narrowed, it writes nothing.
func summarizeResults(ctx context.Context, results *sweep.Results) (*report.Sweep, error) {
	summary, err := results.Summarize(ctx)
	if err != nil {
		return nil, err
	}
	return shownOf(results, summary, true), nil
}

// shownOf gathers what a report or a table shows of a summary. isStandard says that the summary has a row for each
// point, and all the columns of summary.parquet.
func shownOf(results *sweep.Results, summary *sweep.Summary, isStandard bool) *report.Sweep {
	shown := &report.Sweep{
		Manifest: summary.Manifest, Summary: summary.Table, Troubled: summary.Troubled, Measured: summary.Measured,
		Done: results.Status.Done, Total: results.Status.Total, Failed: results.Status.Failed,
		Commands: results.ReproduceCommands(), Weight: summary.Weight,
	}
	if results.Status.Complete && isStandard {
		shown.Notes = experiments.Notes(results.Manifest, summary.Table)
	}
	if narrowing := results.Narrowing; narrowing != nil {
		shown.Where, shown.AllPoints = narrowing.Expression, narrowing.AllPoints
		shown.Notes = append(shown.Notes, narrowing.Notes...)
	} else if results.Status.Complete && isStandard {
		// The paper's claims are about all of its points.
		shown.Findings = experiments.Findings(results.Manifest, summary.Table)
	}
	shown.Notes = slices.Concat(summary.Searches, shown.Notes, summary.Notes)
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
	measures                    []string
	where, over, weight, format string
	requireComplete             bool
}

func (a *app) summaryCommand() *cobra.Command {
	var f summaryFlags
	command := &cobra.Command{
		Use: "summary DIR", Short: "Print the summary, or a table of chosen metrics", Args: oneArg("DIR"),
		Long: "Rebuild summary.parquet, and print it. " +
			"With --y, --where, --over or --format, only print a table, with all its rows.",
		Example: `  sweep summary results/paper
  sweep summary results/paper --y wakeups --y wakeups_ratio --format markdown
  sweep summary results/paper --y energy_mj_ratio_p95 --where 'study == "fig3"'
  sweep summary results/tests --y schedulable --over utilization --weight utilization
  sweep summary results/mine --over task_file --format latex > table.tex`,
		RunE: func(command *cobra.Command, args []string) error {
			var shown *report.Sweep
			var err error
			if command.Flags().Changed("weight") && strings.TrimSpace(f.weight) == "" {
				return usagef("--weight is empty; is a shell variable not set?")
			}
			if f.measures != nil || cmp.Or(f.where, f.over, f.weight) != "" || command.Flags().Changed("format") {
				shown, err = a.printTables(command.Context(), args[0], &f)
			} else {
				shown, err = a.printSummary(command.Context(), args[0])
			}
			if err == nil && f.requireComplete && shown.Done < shown.Total {
				err = fmt.Errorf("%s is incomplete: %d of %d runs are missing; run or submit it again to fill the gaps",
					nameOfPart(args[0], f.where), shown.Total-shown.Done, shown.Total)
				if shown.Failed > 0 {
					err = fmt.Errorf("%w\n%d of them have failed; %s", err, shown.Failed, a.failuresAdvice(args[0]))
				}
			}
			return err
		},
	}
	command.Flags().StringArrayVar(&f.measures, "y", nil,
		"show this `METRIC`, its METRIC_ratio, or the _max or a percentile (_p99) of either; repeat it for several")
	addWhere(command, &f.where, wherePointsHelp)
	command.Flags().StringVar(&f.over, "over", "", "pool the points that differ only in this `PARAM`")
	command.Flags().StringVar(&f.weight, "weight", "",
		"with --over, weight the mean by this `FORMULA` of parameters or metrics")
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

const largeTableGCPercent = 20

// printTables prints the tables that the flags ask for. All remarks go to
// stderr, so that stdout can be redirected into a file of a paper.
func (a *app) printTables(ctx context.Context, dir string, f *summaryFlags) (*report.Sweep, error) {
	if err := report.CheckFormat(f.format); err != nil {
		return nil, err
	}
	results, err := a.openWhere(ctx, dir, f.where)
	if err != nil {
		return nil, err
	}
	points := int64(0)
	for _, study := range results.Manifest.Studies {
		points += study.Points
	}
	if points > sweep.MaxTablePoints {
		// By default Go lets the heap grow to twice what is in use, and so large a table is most of that.
		defer debug.SetGCPercent(debug.SetGCPercent(largeTableGCPercent))
	}
	// The model's own notes need all the columns. They are given neither for pooled points nor for very many.
	isStandard := f.over == "" && (f.measures == nil || points <= sweep.MaxTablePoints)
	summary, err := results.TabulateWith(ctx,
		sweep.TableOptions{Measures: f.measures, Only: !isStandard, Over: f.over, Weight: f.weight})
	if err != nil {
		return nil, err
	}
	shown := shownOf(results, summary, isStandard)
	err = report.WriteTables(a.stdout, shown, f.measures, f.format)
	for _, remark := range shown.Remarks() {
		a.say("%s", remark)
	}
	return shown, err
}
