package app

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) upgradeCommand() *cobra.Command {
	var copyDir string
	command := &cobra.Command{
		Use: "upgrade DIR -o NEW", Short: "Copy a results folder, with today's columns", Args: oneArg("DIR"),
		Long: "Write a copy of a results folder that has all of today's columns, so that it can take runs that need them.\n" +
			"In the old runs a new parameter has its default, and a new result column is null. DIR is not changed.",
		Example: "  sweep upgrade results/old -o results/new",
		RunE: func(command *cobra.Command, args []string) error {
			added, err := sweep.Upgrade(command.Context(), a.model, args[0], copyDir)
			if err != nil {
				return err
			}
			if len(added) == 0 {
				fmt.Fprintf(a.stdout, "%s is a copy of %s, which has today's columns already\n", copyDir, args[0])
			} else {
				fmt.Fprintf(a.stdout, "%s is a copy of %s, with these new columns: %s\n", copyDir, args[0], strings.Join(added, ", "))
			}
			_, _, err = a.summarize(command.Context(), copyDir)
			return err
		},
	}
	command.Flags().StringVarP(&copyDir, "output", "o", "", "write the copy to the folder `NEW`, which must be missing or empty")
	_ = command.MarkFlagRequired("output") // it was just declared
	return command
}
