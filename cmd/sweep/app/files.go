package app

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) filesCommand() *cobra.Command {
	var (
		study    string
		settings []string
		rep      int64
	)
	command := &cobra.Command{
		Use: "files DIR", Short: "Print the folder of the files that one run has kept", Args: oneArg("DIR"),
		Long: "Print the folder of the files that one run of a --command has kept, as the spec's keep asks.\n" +
			"A failed run has the files of its last attempt.",
		Example: "  sweep files results/queue --set load=0.9 --rep 3\n" +
			`  cat "$(sweep files results/queue --set load=0.9 --rep 3)/stdout"`,
		RunE: a.onFolder(func(ctx context.Context, results *sweep.Results) error {
			dir, err := results.KeptFiles(ctx, study, settings, rep)
			if err == nil {
				fmt.Fprintln(a.stdout, dir)
			}
			return err
		}),
	}
	flags := command.Flags()
	flags.StringArrayVar(&settings, "set", nil, "take the point that has this value: `name=value`")
	flags.StringVar(&study, "study", "", "take the point in the study with this `NAME`")
	flags.Int64Var(&rep, "rep", 0, "take rep `N`, counted from 0")
	return command
}
