package app

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

func addStudies(command *cobra.Command, studies *[]string) {
	command.Flags().StringArrayVar(studies, "study", nil, "take only the runs of the study `NAME`; repeat it for several")
}

// loadStudies is like load, but the plan runs only the named studies, if there are any.
func (a *app) loadStudies(ctx context.Context, source string, overrides sweep.Overrides,
	studies []string) (*sweep.Plan, error) {
	plan, err := a.load(ctx, source, overrides)
	if err != nil {
		return nil, err
	}
	return plan.Only(studies...)
}

// partOf names some studies of a sweep or a folder, as the subject of a sentence in the singular.
func partOf(whole string, studies []string) string {
	switch len(studies) {
	case 0:
		return whole
	case 1:
		return fmt.Sprintf("study %s of %s", studies[0], whole)
	}
	return fmt.Sprintf("the part of %s with studies %s", whole, strings.Join(studies, ", "))
}

// ownPart narrows a folder's results, and what is shown of them, to the studies that a plan runs.
func ownPart(ctx context.Context, plan *sweep.Plan, results *sweep.Results,
	shown *report.Sweep) (*sweep.Results, *report.Sweep, error) {
	if plan.OnlyStudies() == nil {
		return results, shown, nil
	}
	own, err := results.Where(ctx, plan.OnlyWhere())
	if err != nil {
		return nil, nil, err
	}
	shown, err = summarizeResults(ctx, own)
	return own, shown, err
}

// otherStudiesLeft returns the studies that lack runs, except for the named ones.
func otherStudiesLeft(results *sweep.Results, named []string) []sweep.StudyStatus {
	left := []sweep.StudyStatus{}
	for _, study := range results.Status.Studies {
		if study.Done < study.Total && !slices.Contains(named, study.Name) {
			left = append(left, study)
		}
	}
	return left
}

func hasUntriedRuns(study sweep.StudyStatus) bool { return study.Done+study.Failed < study.Total }

func (a *app) sayWhatIsLeft(results *sweep.Results, left []sweep.StudyStatus) {
	const mostNamed = 8
	if len(left) == 0 {
		a.say("note: the other studies are complete")
		return
	}
	var lacks []string
	for _, study := range left[:min(len(left), mostNamed)] {
		lacks = append(lacks, fmt.Sprintf("%s lacks %d of %d runs", study.Name, study.Total-study.Done, study.Total))
	}
	if len(left) > mostNamed {
		lacks = append(lacks, fmt.Sprintf("and %d more are incomplete", len(left)-mostNamed))
	}
	a.say("note: of the other studies, %s; to run them: %s", strings.Join(lacks, ", "), results.ResumeCommand())
}
