package app

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/sweep"
)

func (a *app) statusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "status DIR", Short: "Count the runs that are done, and list what is missing", Args: oneArg("DIR"),
		Long: "Count the runs that are done, and list what is missing or outdated.\n" +
			"The exit code is 1 only if a part is damaged or does not belong.",
		Example: "  sweep status results/paper\n  sweep status results/paper --json",
		RunE: a.onFolder(func(_ context.Context, results *sweep.Results) error {
			if !asJSON {
				return cmp.Or(a.printStatus(results), results.Sound())
			}
			a.warnIfOutdated(results)
			return cmp.Or(a.printJSON(results.Status), results.Sound())
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return command
}

func (a *app) printStatus(results *sweep.Results) error {
	s := &results.Status
	w := a.columns()
	state := "complete"
	if !s.Complete {
		state = "incomplete"
	}
	fmt.Fprintf(w, "%s: %d of %d runs done, %s\n", results.Dir(), s.Done, s.Total, state)
	for _, study := range s.Studies {
		fmt.Fprintf(w, "  %s\t%d of %d\n", study.Name, study.Done, study.Total)
	}
	if note := cappedNote(s.Capped); note != "" {
		printRow(w, note)
	}
	if s.Missing > 0 {
		printGaps(w, results)
	}
	if s.Failed > 0 {
		printRow(w, fmt.Sprintf("%d of the missing runs have failed; %s", s.Failed, a.failuresAdvice(results.Dir())))
	}
	printOutdated(w, results)
	return w.Flush()
}

func printGaps(w io.Writer, results *sweep.Results) {
	s := &results.Status
	fmt.Fprintf(w, "%s missing:\n", runsThat(s.Missing, "is", "are"))
	unlisted := s.Missing
	for _, gap := range s.Gaps {
		fmt.Fprintf(w, "  %s\t%s\treps %s\n", gap.Study, gap.Point, gap.Reps)
		unlisted -= gap.Missing
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "  and %s of later points\n", counted(unlisted, "run"))
	}
	fmt.Fprintln(w, resumeAdvice(results))
}
