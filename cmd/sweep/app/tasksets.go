package app

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) taskSetsCommand() *cobra.Command {
	var overrides sweep.Overrides
	var path string
	command := &cobra.Command{
		Use: "task-sets SPEC -o FILE", Args: oneArg("SPEC"),
		Short: "Write the task sets of a spec as one table, without simulating",
		Long: "Write a row for each task of each set that run would simulate.\n" +
			"A set that several policies or other treatments share is written once.\n\n" + a.specHelp(),
		Example: "  sweep task-sets mine.yaml -o sets.csv\n" +
			"  sweep task-sets mine.yaml --set utilization=0.5:0.9:0.1 --reps 10000 -o sets.parquet",
		RunE: func(command *cobra.Command, args []string) error {
			ctx := command.Context()
			if err := cmp.Or(refuseEmptyNames(command, args), checkTarget(path, output.CheckTableName)); err != nil {
				return err
			}
			plan, err := a.load(ctx, args[0], overrides)
			if err != nil {
				return err
			}
			if err := checkNotInput(path, plan.Manifest()); err != nil {
				return err
			}
			if plan.Rounds() > 1 {
				a.say("note: these are the sets of the first round; precision adds more reps, and so does --reps")
			}
			table, err := a.scheduling.TaskSets(ctx, plan)
			if err != nil {
				return err
			}
			return table.Save(path)
		},
	}
	addOverrides(command, &overrides)
	command.Flags().StringVarP(&path, "output", "o", "", "the `FILE` to write: .parquet, .arrow or .csv")
	_ = command.MarkFlagRequired("output") // It fails only for an unknown flag.
	return command
}
