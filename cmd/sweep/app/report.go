package app

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) reportCommand() *cobra.Command {
	var options report.Options
	var where string
	command := &cobra.Command{
		Use: "report DIR", Short: "Draw the figures and report.html", Args: oneArg("DIR"),
		Example: `  sweep report results/paper
  sweep report results/paper --y wakeups_p95 --where 'cores <= 4'`,
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			results, err := a.openWhere(ctx, args[0], where)
			if err != nil {
				return err
			}
			shown, err := summarizeForFigures(ctx, results, options.Y)
			if err != nil {
				return err
			}
			if shown.Summary == nil {
				return usagef("%s is past the limit of %d points for a report; "+
					"choose fewer with --where, or plot its summary.parquet", nameOfResults(results), sweep.MaxTablePoints)
			}
			a.warnIfOutdated(results)
			return a.draw(ctx, results, shown, options)
		},
	}
	a.addWorkers(command, &options.Workers)
	command.Flags().StringVar(&options.X, "x", "", "put this `parameter` on the x axis")
	command.Flags().StringVar(&options.Y, "y", "",
		"put this `metric`, its METRIC_ratio, or the _max or a percentile (_p99) of either on the y axis")
	addWhere(command, &where, wherePointsHelp)
	command.Flags().StringVar(&options.Series, "series", "",
		"draw a curve for each value of this `parameter`, or of several, as in a,b")
	return command
}

// summarizeForFigures returns a summary that also has the named measure.
func summarizeForFigures(ctx context.Context, results *sweep.Results, name string) (*report.Sweep, error) {
	shown, err := summarizeResults(ctx, results)
	if err != nil || shown.Summary == nil {
		return shown, err
	}
	// The summary has only some ratios and percentiles. Any other is
	// computed from the runs.
	y, _ := results.Manifest.CutMax(name)
	_, isRatio, _ := results.Manifest.FindMeasure(y)
	_, _, isPercentile := results.Manifest.CutPercentile(name)
	if isPercentile || isRatio && shown.Summary.Index(y) < 0 {
		wider, err := results.Tabulate(ctx, "", name)
		if err != nil {
			return nil, err
		}
		shown.Summary, shown.Extremes = wider.Table, wider.Extremes
	}
	return shown, nil
}

func reportPath(dir string) string { return filepath.Join(dir, "report.html") }

// draw writes the report into the results folder, and prints its path.
func (a *app) draw(ctx context.Context, results *sweep.Results, shown *report.Sweep, options report.Options) error {
	a.addPageCommands(results, shown, options)
	addReaders(ctx, results, shown)
	shown.Warn = func(note string) { a.say("warning: %s", note) }
	if err := report.Write(ctx, results.Dir(), shown, options); err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "report: %s\n", reportPath(results.Dir()))
	return nil
}

// addReaders lets a report read what its figures need beside the summary.
func addReaders(ctx context.Context, results *sweep.Results, shown *report.Sweep) {
	shown.Explained = explainer(ctx, results)
	shown.Source = figureSource{ctx, results}
}

// explainer returns a function for report.Sweep.Explained, which reads the runs
// only once for each measure. If a parameter has several Sobol indices in a
// study, its share is their mean.
func explainer(ctx context.Context, results *sweep.Results) func(study, measure string) (map[string]float64, error) {
	known := map[string][]sweep.Effect{}
	return func(study, measure string) (shares map[string]float64, err error) {
		if known[measure] == nil {
			known[measure], err = results.Effects(ctx, measure)
		}
		shares, counts := map[string]float64{}, map[string]float64{}
		for _, e := range known[measure] {
			for param := range strings.SplitSeq(e.Param, ", ") {
				if e.Study == study && e.First != nil {
					counts[param]++
					shares[param] += (*e.First - shares[param]) / counts[param]
				}
			}
		}
		return shares, err
	}
}
