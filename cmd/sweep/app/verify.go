package app

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// warnIfSeedless warns if all reps of each point give the same results. The
// program may then be ignoring its seed. This is only a warning, because a
// program that draws no random numbers rightly behaves so.
func (a *app) warnIfSeedless(ctx context.Context, results *sweep.Results) error {
	table, err := results.SummaryTable(ctx)
	if err != nil {
		return err
	}
	repeats, varies := false, false
	err = table.Batches(func(b *output.Batch) error {
		runs := b.Numbers[b.Index(output.RunCountColumn)]
		repeats = repeats || slices.ContainsFunc(runs, func(count float64) bool { return count > 1 })
		for i, c := range b.Columns {
			if strings.HasSuffix(c.Name, output.CI95Suffix) {
				varies = varies || slices.ContainsFunc(b.Numbers[i], func(width float64) bool { return width > 0 })
			}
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
		Long: "Check the hash of every file, that no run is missing or stored twice, and that a sample of the runs\n" +
			"comes out the same, bit for bit. Check that each figure shows the numbers that the rows give.\n" +
			"Outdated runs, which a correction concerns, are named and are not simulated.\n" +
			"The exit code is 1 if any check fails, or if there are such runs.",
		Example: "  sweep verify results/paper\n  sweep verify results/paper --all",
		RunE: a.onFolder(func(ctx context.Context, results *sweep.Results) error {
			// A changed file is named first, since it may be why the runs cannot be simulated again.
			unrecorded, filesErr := a.verifyFiles(results)
			filesErr = errors.Join(filesErr, a.verifyFigures(ctx, results, unrecorded))
			if err := a.verifyRuns(ctx, results, all, workers); err != nil {
				return errors.Join(filesErr, err)
			}
			return errors.Join(filesErr, a.verifyComplete(results), a.verifyCurrent(results))
		}),
	}
	a.addWorkers(command, &workers)
	command.Flags().BoolVar(&all, "all", false, "simulate every run again, not a sample")
	return command
}

// verifyFiles checks the hashes of all files but the parts. It returns the paths of those that have no hash.
func (a *app) verifyFiles(results *sweep.Results) ([]string, error) {
	const mostNamed = 5
	intact, unrecorded, err := results.CheckFiles()
	// A figure needs no hash if it can be drawn again, and compared.
	drawn := drawingOf(results)
	unchecked := slices.DeleteFunc(slices.Clone(unrecorded), func(path string) bool {
		_, hasSource := drawn.Sources[figureNameOf(path)]
		return hasSource && filepath.Dir(path) == filepath.Join(results.Dir(), "figures") && filepath.Ext(path) != ".json"
	})
	if len(unchecked) > 0 {
		names := strings.Join(unchecked[:min(len(unchecked), mostNamed)], ", ")
		if more := len(unchecked) - mostNamed; more > 0 {
			names += fmt.Sprintf(" and %d more", more)
		}
		a.say("note: an edit of these files would go unnoticed, as no hash was recorded when they were written: %s",
			names)
	}
	if err == nil {
		fmt.Fprintf(a.stdout, "ok: every file beside the parts matches its recorded hash (%d checked)\n", intact)
	}
	return unrecorded, err
}

// verifyRuns checks the parts, and simulates some or all of their runs again.
func (a *app) verifyRuns(ctx context.Context, results *sweep.Results, all bool, workers int) error {
	if err := results.Sound(); err != nil {
		return err
	}
	fmt.Fprintln(a.stdout, "ok: every part matches its hash, and no run is stored twice")
	if outdated := results.Status.Outdated; outdated != nil && outdated.Runs == results.Status.Done {
		return nil
	}
	count, err := results.Rerun(ctx, a.model, all, workers)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stdout, "ok: %d of %d runs were simulated again, with the same bits\n", count, results.Status.Done)
	if volatile := results.Manifest.VolatileMetrics(); volatile != nil {
		a.say("note: these metrics are volatile, and were not compared: %s", strings.Join(volatile, ", "))
	}
	if results.Manifest.IsProgram {
		return a.warnIfSeedless(ctx, results)
	}
	return nil
}

func (a *app) verifyComplete(results *sweep.Results) error {
	if s := &results.Status; !s.Complete {
		return fmt.Errorf("the sweep is incomplete: %d of %d runs are missing%s; %s",
			s.Missing, s.Total, failedAmong(s), resumeAdvice(results))
	}
	fmt.Fprintln(a.stdout, "ok: the sweep is complete")
	return nil
}

// verifyCurrent fails if any run is outdated. Such runs are not simulated
// again, and a script must not take their numbers for checked.
func (a *app) verifyCurrent(results *sweep.Results) error {
	outdated := results.Status.Outdated
	if outdated == nil {
		return nil
	}
	return fmt.Errorf("the parts in %s are intact, but a correction concerns some runs, which were not checked.\n%s",
		results.Dir(), strings.Join(outdated.Notice(), "\n"))
}
