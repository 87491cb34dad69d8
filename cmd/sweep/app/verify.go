package app

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// warnIfSeedless speaks up if no rep differs from another. That is right for a program that draws nothing.
func (a *app) warnIfSeedless(ctx context.Context, results *sweep.Results) error {
	table, err := results.SummaryTable(ctx)
	if err != nil {
		return err
	}
	repeats, varies := false, false
	err = table.Batches(func(b *output.Batch) error {
		repeats = repeats || slices.ContainsFunc(b.Numbers[b.Index("n")], func(runs float64) bool { return runs > 1 })
		for i, c := range b.Columns {
			varies = varies || strings.HasSuffix(c.Name, "_ci95") && slices.ContainsFunc(b.Numbers[i], func(width float64) bool { return width > 0 })
		}
		return nil
	})
	if repeats && !varies {
		a.warn("all reps of each point are alike: the program draws no random numbers, or ignores its seed")
	}
	return err
}

func (a *app) verifyCommand() *cobra.Command {
	var all bool
	var workers int
	command := &cobra.Command{
		Use: "verify DIR", Short: "Check the stored results, and simulate them again bit for bit", Args: oneArg("DIR"),
		Long:    "Check the hash of every part, that no run is missing or stored twice, and that a sample of the runs comes out the same, bit for bit.",
		Example: "  sweep verify results/paper\n  sweep verify results/paper --all",
		RunE: func(command *cobra.Command, args []string) error {
			results, err := sweep.Open(command.Context(), a.model, args[0])
			if err == nil {
				err = results.Sound()
			}
			if err != nil {
				return err
			}
			fmt.Fprintln(a.stdout, "ok: every part matches its hash, and no run is stored twice")
			count, err := results.Rerun(command.Context(), a.model, all, workers)
			if err != nil {
				return err
			}
			s := results.Status
			fmt.Fprintf(a.stdout, "ok: %d of %d runs were simulated again, with the same bits\n", count, s.Done)
			if results.Manifest.IsProgram {
				if err := a.warnIfSeedless(command.Context(), results); err != nil {
					return err
				}
			}
			if !s.Complete {
				return fmt.Errorf("the sweep is incomplete: %d of %d runs are missing; to run them: %s", s.Missing, s.Total, results.ResumeCommand())
			}
			fmt.Fprintln(a.stdout, "ok: the sweep is complete")
			return nil
		},
	}
	addWorkers(command, &workers)
	command.Flags().BoolVar(&all, "all", false, "simulate every run again, not a sample")
	return command
}
