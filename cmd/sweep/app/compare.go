package app

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) compareCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "compare A B", Short: "Say how two results folders differ", Args: cobra.ExactArgs(2),
		Long: "List what differs in two folders' specs, and in the runs that they share: those with the same study, " +
			"seed,\nvalues and rep. The exit code is 0 if the shared runs have the same bits, and otherwise 1.",
		Example: "  sweep compare results/laptop results/cluster",
		RunE: func(command *cobra.Command, args []string) error {
			var folders [2]*sweep.Results
			var opening errgroup.Group
			for i, dir := range args {
				opening.Go(func() (err error) {
					folders[i], err = sweep.Open(command.Context(), a.model, dir)
					return err
				})
			}
			if err := opening.Wait(); err != nil {
				return err
			}
			a.warnIfNotFinal(folders[0])
			a.warnIfNotFinal(folders[1])
			c, err := folders[0].Compare(command.Context(), folders[1])
			if err != nil {
				return err
			}
			a.sayNotes(c.Notes)
			if asJSON {
				err = a.printJSON(c)
			} else {
				err = a.printComparison(c, args[0], args[1])
			}
			switch {
			case err != nil:
				return err
			case !c.Same:
				return errors.New("the shared runs differ")
			case c.SharedRuns == 0:
				a.warn("the folders share no run, so no result was compared")
			}
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return command
}

func (a *app) printComparison(c *sweep.Comparison, first, second string) error {
	w := a.columns()
	if len(c.Spec) == 0 {
		printRow(w, "The specs are the same.")
	} else {
		printRow(w, "setting", first, second)
	}
	for _, d := range c.Spec {
		printRow(w, d.Key, fmt.Sprintf("%.70s", cmp.Or(d.A, "-")), fmt.Sprintf("%.70s", cmp.Or(d.B, "-")))
	}
	printRow(w)
	printRow(w, fmt.Sprintf("%s shared; %d are only in %s, and %d only in %s.",
		runsThat(c.SharedRuns, "is", "are"), c.OnlyInA, first, c.OnlyInB, second))
	if !c.Same {
		printRow(w, "column", "runs that differ", "null on one side", "greatest difference", "relative")
	} else if c.SharedRuns > 0 {
		printRow(w, "The shared runs have the same bits.")
	}
	for _, d := range c.Columns {
		difference, relative := fmt.Sprintf("%.4g", d.MaxDifference), fmt.Sprintf("%.2g", d.MaxRelative)
		if d.Nulls == d.Runs {
			// A null has no distance from a number, and a 0 would suggest that
			// the two agree.
			difference, relative = "-", "-"
		}
		printRow(w, d.Name, fmt.Sprint(d.Runs), fmt.Sprint(d.Nulls), difference, relative)
	}
	return w.Flush()
}
