package app

import (
	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) exportCommand() *cobra.Command {
	var path string
	var summary, brief, paired, costs bool
	var measures []string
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
			case summary && paired:
				err = usagef("--paired is for runs, not for --summary")
			case brief && !summary:
				err = usagef("--brief goes with --summary")
			case measures != nil && !paired && !brief:
				err = usagef("--y goes with --paired or --brief")
			case costs && (summary || paired):
				err = usagef("--costs goes with neither --summary nor --paired")
			case costs:
				table, err = results.RunsWithCosts(ctx)
			case brief:
				table, err = results.BriefSummary(ctx, measures...)
			case summary:
				table, err = results.SummaryTable(ctx)
			case paired:
				table, err = results.PairedRuns(ctx, measures...)
			default:
				table, err = results.Runs(ctx)
			}
			if err != nil {
				return err
			}
			a.warnIfNotFinal(results)
			return table.Save(path)
		},
	}
	command.Flags().StringVarP(&path, "output", "o", "", "the `FILE` to write: .parquet, .arrow or .csv")
	command.Flags().BoolVar(&summary, "summary", false, "write the summary in place of the runs")
	command.Flags().BoolVar(&brief, "brief", false, "with --summary, keep the varied parameters and the main metrics")
	command.Flags().BoolVar(&paired, "paired", false, "add each run's ratios to its baseline, and the id of its point")
	command.Flags().BoolVar(&costs, "costs", false, "add the wall time, CPU time, peak memory and host of a --command")
	command.Flags().StringArrayVar(&measures, "y", nil,
		"with --brief, show this `METRIC`; with --paired, add this METRIC_ratio too")
	_ = command.MarkFlagRequired("output") // It fails only for an unknown flag.
	return command
}
