package app

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) upgradeCommand() *cobra.Command {
	var copyDir, source string
	var overrides sweep.Overrides
	var options sweep.UpgradeOptions
	command := &cobra.Command{
		Use: "upgrade DIR -o NEW", Args: oneArg("DIR"),
		Short: "Copy a results folder, with today's columns and corrections",
		Long: "Write a copy of a results folder in which the outdated runs, those that a correction concerns, are\n" +
			"simulated again. The other runs keep their bits. The copy has all of today's columns: in the copied\n" +
			"runs a new parameter has its default, and a new result column is null. DIR is not changed.",
		Example: "  sweep upgrade results/old -o results/new\n" +
			"  sweep upgrade results/old -o results/new --leave-missing    then run or submit results/new",
		RunE: func(command *cobra.Command, args []string) error {
			if err := a.planUpgrade(command.Context(), source, overrides, &options); err != nil {
				return err
			}
			bar := newProgress(a.stderr)
			options.Progress = bar.show
			options.Warn = func(message string) {
				bar.clear()
				a.warn(message)
			}
			done, err := sweep.UpgradeWith(command.Context(), a.model, args[0], copyDir, options)
			bar.clear()
			if err != nil {
				return err
			}
			a.printUpgraded(done, args[0], copyDir)
			results, _, err := a.summarize(command.Context(), copyDir)
			if err == nil && results.Status.Missing > 0 {
				s := &results.Status
				fmt.Fprintf(a.stdout, "%d of %d runs are missing; %s\n", s.Missing, s.Total, resumeAdvice(results))
			}
			return err
		},
	}
	a.addWorkers(command, &options.Workers)
	flags := command.Flags()
	flags.StringVarP(&copyDir, "output", "o", "", "write the copy to the folder `NEW`, which must be missing or empty")
	flags.BoolVar(&options.LeaveMissing, "leave-missing", false, "leave the outdated runs out, to run or submit later")
	flags.StringVar(&source, "spec", "", "add the parameters of the scripts in this `SPEC` as columns")
	flags.StringArrayVar(&overrides.Set, "set", nil, "add the parameters of a script as columns: `policy=FILE.star`")
	_ = command.MarkFlagRequired("output") // It fails only for an unknown flag.
	return command
}

// planUpgrade reads the spec and the scripts that the flags name, if they name any.
func (a *app) planUpgrade(ctx context.Context, source string, overrides sweep.Overrides,
	options *sweep.UpgradeOptions) (err error) {
	switch {
	case source != "":
		options.For, err = a.load(ctx, source, overrides)
	case overrides.Set != nil:
		options.For, err = sweep.Parse(ctx, a.model, "", []byte("{}"), overrides)
	}
	return err
}

func (a *app) printUpgraded(done *sweep.Upgraded, dir, copyDir string) {
	columns := "which has today's columns already"
	if len(done.Added) > 0 {
		columns = "with these new columns: " + strings.Join(done.Added, ", ")
	}
	fmt.Fprintf(a.stdout, "%s is a copy of %s, %s\n", copyDir, dir, columns)
	switch done.Outdated {
	case 0:
		fmt.Fprintf(a.stdout, "%s copied, and none was outdated\n", runsThat(done.Copied, "was", "were"))
	case done.Simulated:
		fmt.Fprintf(a.stdout, "%d of %d runs were outdated and were simulated again; %d were copied\n",
			done.Simulated, done.Simulated+done.Copied, done.Copied)
	default:
		fmt.Fprintf(a.stdout, "%s outdated and left out, %d were simulated in their place, and %d were copied\n",
			runsThat(done.Outdated, "was", "were"), done.Simulated, done.Copied)
	}
	if done.Surplus > 0 {
		fmt.Fprintf(a.stdout, "the copy leaves out %s, which the precision no longer asks for\n",
			counted(done.Surplus, "other run"))
	}
}
