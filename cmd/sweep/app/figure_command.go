package app

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) figureCommand() *cobra.Command {
	var keys string
	var paths []string
	command := &cobra.Command{
		Use: "figure DIR [NAME] -o FILE", Short: "Draw one figure into a file of your own", Args: cobra.RangeArgs(1, 2),
		Long: "Draw a figure that the spec names, or that of a study, with any of its keys changed. The results\n" +
			"folder's report and figures stay as they are.",
		Example: `  sweep figure results/paper fig3 --keys '{y: wakeups, y_scale: log, legend: top-left}' -o wakeups.pdf`,
		RunE: func(command *cobra.Command, args []string) error {
			if len(paths) == 0 {
				return usagef("-o takes the name of a file for the figure")
			}
			ctx := command.Context()
			results, err := sweep.Open(ctx, a.model, args[0])
			if err != nil {
				return err
			}
			figure, err := results.Figure(append(args, "")[1], keys)
			if err != nil {
				return err
			}
			study, err := figureSource{ctx, results}.studyOf(figure)
			if err != nil {
				return err
			}
			shown, err := summarizeForFigures(ctx, study, figure.Y)
			if err != nil {
				return err
			}
			a.warnIfOutdated(results)
			if status := study.Status; !status.Complete {
				a.say("warning: the figure has only %d of the %d runs of its study", status.Done, status.Total)
			}
			addReaders(ctx, results, shown)
			shown.Warn = func(note string) { a.say("note: %s", note) }
			err = report.SaveFigure(shown, figure, paths...)
			if refusal, isRefused := errors.AsType[report.Refusal](err); isRefused {
				return usagef("%w", refusal)
			}
			return err
		},
	}
	command.Flags().StringVar(&keys, "keys", "", "add these `keys` of a figure, written as in a spec")
	command.Flags().StringArrayVarP(&paths, "output", "o", nil,
		"write this `file`: .svg, .pdf or .png, or .csv for the numbers and .json for their description; repeatable")
	return command
}
