package app

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep"
)

// warnIfOutdated gives a one-line warning of outdated runs. It is for commands
// that print a folder's numbers and have no room for the whole notice.
func (a *app) warnIfOutdated(results *sweep.Results) {
	if outdated := results.Status.Outdated; outdated != nil {
		a.warn(outdated.Warning(results.Dir()))
	}
}

// warnIfReplayIsCorrected says that a replay may not give the numbers that its folder has stored.
func (a *app) warnIfReplayIsCorrected(ctx context.Context, dir string, run *sweep.Replay) {
	concerns := func(c sweep.Correction) bool { return c.Concerns(run.Point()) }
	if !slices.ContainsFunc(a.model.Describe().Corrections, concerns) {
		return
	}
	// A replay needs only the spec, so it goes on even if the stored runs cannot be read.
	if results, err := sweep.Open(ctx, a.model, dir); err == nil && results.Status.Outdated != nil {
		a.warn("a correction concerns this run, so the stored row may differ from what follows")
		a.warnIfOutdated(results)
	}
}

// printOutdated names the outdated points and the reasons, and says what to do.
func printOutdated(w io.Writer, results *sweep.Results) {
	if notice := results.Status.Outdated.Notice(); notice != nil {
		fmt.Fprintf(w, "WARNING: %s\n", strings.Map(harmless, strings.Join(notice, "\n")))
	}
	for _, warning := range results.Status.NewWarnings {
		fmt.Fprintln(w, strings.Map(harmless, warning))
	}
}

// resumeAdvice says how to get the missing runs. A folder with outdated runs
// may refuse to take new ones, so it must be upgraded first.
func resumeAdvice(results *sweep.Results) string {
	if results.Status.Outdated != nil {
		return "to run them, upgrade the folder first, and then run the copy"
	}
	return "to run them: " + results.ResumeCommand()
}
