package app

import (
	"cmp"
	"context"
	"errors"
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
		Weight: summary.Weight, Extremes: summary.Extremes,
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
	table               report.TableOptions
	where, over, weight string
	requireComplete     bool
}

// tableFlags has the flags with which only a table is printed.
var tableFlags = []string{"y", "format", "rows", "columns", "booktabs", "bold-best", "highest"}

func (a *app) summaryCommand() *cobra.Command {
	var f summaryFlags
	command := &cobra.Command{
		Use: "summary DIR", Short: "Print the summary, or a table of chosen metrics", Args: oneArg("DIR"),
		Long: "Rebuild summary.parquet, and print it. " +
			"With a flag that chooses or lays out a table, only print that, with all its rows.",
		Example: `  sweep summary results/paper
  sweep summary results/paper --y wakeups --y wakeups_ratio --format markdown
  sweep summary results/paper --y energy_mj_ratio_p95 --where 'study == "fig3"'
  sweep summary results/tests --y schedulable --over utilization --weight utilization
  sweep summary results/mine --over task_file --format latex > table.tex
  sweep summary results/mine --rows cores,utilization --columns policy --format latex --booktabs --bold-best`,
		RunE: func(command *cobra.Command, args []string) error {
			var shown *report.Sweep
			var err error
			if command.Flags().Changed("weight") && strings.TrimSpace(f.weight) == "" {
				return usagef("--weight is empty; is a shell variable not set?")
			}
			for _, measure := range f.table.Measures {
				if strings.Contains(measure, ",") {
					return usagef("--y: %q is not one name; repeat --y for each metric", measure)
				}
			}
			if cmp.Or(f.where, f.over, f.weight) != "" || slices.ContainsFunc(tableFlags, command.Flags().Changed) {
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
	command.Flags().StringArrayVar(&f.table.Measures, "y", nil,
		"show this `METRIC`, its METRIC_ratio, or the _max or a percentile (_p99) of either; repeat it for several")
	addWhere(command, &f.where, wherePointsHelp)
	command.Flags().StringVar(&f.over, "over", "", "pool the points that differ only in this `PARAM`")
	command.Flags().StringVar(&f.weight, "weight", "",
		"with --over, weight the mean by this `FORMULA` of parameters or metrics")
	command.Flags().StringVar(&f.table.Format, "format", "text", "print as `FORMAT`: text, markdown, latex, csv or json")
	command.Flags().Var((*namesFlag)(&f.table.Rows), "rows", "put these `PARAMS` down the side, as in cores,utilization")
	command.Flags().Var((*namesFlag)(&f.table.Columns), "columns", "put these `PARAMS` across the top")
	command.Flags().BoolVar(&f.table.Booktabs, "booktabs", false, "in LaTeX, draw the rules of the package booktabs")
	command.Flags().BoolVar(&f.table.BoldBest, "bold-best", false, "in LaTeX or Markdown, print each row's best in bold")
	command.Flags().BoolVar(&f.table.Highest, "highest", false, "take the highest value for the best, not the lowest")
	command.Flags().BoolVar(&f.requireComplete, "require-complete", false, "exit 1 if runs are missing")
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if err.Error() == "unknown flag: --study" {
			return fmt.Errorf(`%w; to choose a study, write --where 'study == "NAME"'`, err)
		}
		return err
	})
	return command
}

// A namesFlag takes names with commas between them, and may be repeated. It keeps an empty name, which is then refused.
type namesFlag []string

func (f *namesFlag) Set(text string) error {
	for name := range strings.SplitSeq(text, ",") {
		*f = append(*f, strings.TrimSpace(name))
	}
	return nil
}

func (f *namesFlag) String() string { return strings.Join(*f, ",") }

func (f *namesFlag) Type() string { return "strings" }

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
	if err := f.table.Check(); err != nil {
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
	isStandard := f.over == "" && (f.table.Measures == nil || points <= sweep.MaxTablePoints)
	summary, err := results.TabulateWith(ctx,
		sweep.TableOptions{Measures: f.table.Measures, Only: !isStandard, Over: f.over, Weight: f.weight})
	if err != nil {
		return nil, err
	}
	shown := shownOf(results, summary, isStandard)
	notes, err := report.WriteTablesWith(a.stdout, shown, f.table)
	if errors.Is(err, report.ErrOption) {
		return nil, err // Remarks on a table that is not printed would only bury the error.
	}
	for _, remark := range shown.Remarks() {
		a.say("%s", remark)
	}
	for _, note := range append(notes, noValueNotes(results.Manifest, summary.Table, f.table.Measures)...) {
		a.say("note: %s", note)
	}
	return shown, err
}
