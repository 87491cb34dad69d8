package app

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
)

// warnIfNotFinal warns if a folder's numbers are not final, because runs are
// missing or outdated.
func (a *app) warnIfNotFinal(results *sweep.Results) {
	if s := &results.Status; s.Missing > 0 {
		a.warn(fmt.Sprintf("%s is incomplete: %d of %d runs are done%s",
			nameOfResults(results), s.Done, s.Total, failedAmong(s)))
	}
	a.warnIfOutdated(results)
}

func (a *app) worstCommand() *cobra.Command {
	var (
		measure, where string
		top            int
		lowest, asJSON bool
	)
	command := &cobra.Command{
		Use: "worst DIR --y METRIC", Args: oneArg("DIR"),
		Short: "List the extreme runs, each with the command that draws it",
		Example: "  sweep worst results/paper --y energy_mj_ratio\n" +
			"  sweep worst results/paper --y sleep_ms --lowest --top 3",
		RunE: a.onFolder(func(ctx context.Context, results *sweep.Results) error {
			results, err := results.WhereRuns(ctx, where)
			if err != nil {
				return err
			}
			a.warnIfNotFinal(results)
			a.sayWhereNotes(results)
			measure = cmp.Or(measure, results.Headline())
			runs, notes, err := results.WorstWithNotes(ctx, measure, top, lowest)
			if err != nil {
				return err
			}
			if len(runs) == 0 {
				notes = append(notes, noValueNote(results.Manifest, measure))
			}
			a.sayNotes(notes)
			if err := a.addViews(ctx, results, runs); err != nil {
				return err
			}
			if asJSON {
				return a.printJSON(runs)
			}
			for _, run := range runs {
				printRow(a.stdout,
					fmt.Sprintf("%s %.6g: study %s, %s rep %d", measure, run.Value, run.Study, run.Point, run.Rep))
				fmt.Fprintf(a.stdout, "  %s\n", strings.Map(harmless, run.Command))
			}
			return nil
		}),
	}
	addMeasure(command, &measure)
	addWhere(command, &where, whereRunsHelp)
	command.Flags().IntVar(&top, "top", 10, "list `N` runs")
	command.Flags().BoolVar(&lowest, "lowest", false, "list the lowest values, not the greatest")
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON list")
	return command
}

// addViews makes each run's command draw its schedule, or list its tasks if nothing was simulated.
func (a *app) addViews(ctx context.Context, results *sweep.Results, runs []sweep.Extreme) error {
	if !a.canDrawRuns(results) {
		return nil
	}
	horizonsMs, err := results.NumbersOf(ctx, horizonParam, runs)
	for i, horizonMs := range horizonsMs {
		if horizonMs == 0 {
			runs[i].Command += listTasksFlag
		} else {
			runs[i].Command += fmt.Sprintf(" --gantt worst-%d.svg", i+1)
		}
	}
	return err
}

func addMeasure(command *cobra.Command, measure *string) {
	command.Flags().StringVar(measure, "y", "",
		"the `METRIC`, or METRIC_ratio (default: the one that the summary prints)")
}

func (a *app) effectsCommand() *cobra.Command {
	var measure, where string
	var asJSON bool
	command := &cobra.Command{
		Use: "effects DIR --y METRIC", Args: oneArg("DIR"),
		Short: "Say which parameters matter, by their Sobol indices",
		Long: "For each parameter, print the share of a metric's variance that it explains alone (first), " +
			"and with all its\n" +
			"interactions (total). A grid and \"sample: {method: saltelli}\" give both; " +
			"other samples give only the first.\n" +
			"Where missing points make holes in a study's design, there is no index, and a note says why.",
		Example: "  sweep effects results/mine --y energy_mj_ratio",
		RunE: a.onFolder(func(ctx context.Context, results *sweep.Results) error {
			results, err := results.Where(ctx, where)
			if err != nil {
				return err
			}
			a.warnIfNotFinal(results)
			a.sayWhereNotes(results)
			measure = cmp.Or(measure, results.Headline())
			effects, notes, err := results.EffectsWithNotes(ctx, measure)
			if err != nil {
				return err
			}
			a.sayNotes(notes)
			if len(effects) == 0 && len(notes) == 0 {
				a.say("note: in no study does %s vary with a parameter", measure)
			}
			if asJSON {
				return a.printJSON(effects)
			}
			return a.printEffects(measure, effects)
		}),
	}
	addMeasure(command, &measure)
	addWhere(command, &where, wherePointsHelp)
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON list")
	return command
}

func (a *app) printEffects(measure string, effects []sweep.Effect) error {
	index := func(value, halfWidth *float64) string {
		switch {
		case value == nil:
			return "-"
		case halfWidth == nil:
			return fmt.Sprintf("%.3f", *value)
		}
		return fmt.Sprintf("%.3f ± %.3f", *value, *halfWidth)
	}
	w := a.columns()
	for i, e := range effects {
		if i == 0 || e.Study != effects[i-1].Study || e.At != effects[i-1].At {
			printRow(w, fmt.Sprintf("%s: shares of the variance of %s", strings.TrimSpace(e.Study+" "+e.At), measure))
			printRow(w, "", "param", "first", "total")
		}
		printRow(w, "", e.Param, index(e.First, e.FirstCI95), index(e.Total, e.TotalCI95))
	}
	return w.Flush()
}
