package app

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// A figureSource computes the numbers of named figures from the runs. It lives as long as one command.
type figureSource struct {
	ctx     context.Context
	results *sweep.Results
}

func (s figureSource) Table(figure *output.Figure, measures []string) (*report.Sweep, error) {
	own, err := s.pointsOf(figure)
	if err != nil {
		return nil, s.asRefusal(err)
	}
	options := sweep.TableOptions{Measures: measures, Only: true, Over: figure.Over, Weight: figure.Weight}
	summary, err := own.TabulateWith(s.ctx, options)
	if err != nil {
		return nil, s.asRefusal(err)
	}
	shown := &report.Sweep{
		Manifest: summary.Manifest, Summary: summary.Table, Weight: summary.Weight, Extremes: summary.Extremes,
		Done: own.Status.Done, Total: own.Status.Total, Failed: own.Status.Failed,
	}
	notes := own.Narrowing.Notes
	if before := s.results.Narrowing; before != nil {
		notes = notes[len(before.Notes):]
	}
	if figure.ShowsRuns() && figure.Over != "" {
		summary.Notes = summary.Notes[1:] // The first is about intervals, and such a figure has none.
	}
	for _, note := range append(notes, summary.Notes...) {
		shown.Notes = append(shown.Notes, flagsAsKeys.Replace(note))
	}
	return shown, nil
}

func (s figureSource) Distributions(figure *output.Figure, measure string) ([][]output.Step, error) {
	own, err := s.pointsOf(figure)
	if err != nil {
		return nil, err
	}
	return own.Distributions(s.ctx, measure, figure.Over)
}

func (s figureSource) studyOf(figure *output.Figure) (*sweep.Results, error) {
	return s.results.Where(s.ctx, "study == "+strconv.Quote(figure.Study))
}

func (s figureSource) pointsOf(figure *output.Figure) (*sweep.Results, error) {
	study, err := s.studyOf(figure)
	if err != nil {
		return nil, err
	}
	return study.Where(s.ctx, figure.Where)
}

// flagsAsKeys rewords a message about flags for the keys of a figure that mean the same.
var flagsAsKeys = strings.NewReplacer("--where", "where", "--over", "over", "--weight", "weight")

// asRefusal turns bad input into the reason why a figure is not drawn.
func (s figureSource) asRefusal(err error) error {
	if !errors.Is(err, sweep.ErrBadInput) {
		return err
	}
	return report.Refusal(flagsAsKeys.Replace(strings.TrimPrefix(err.Error(), s.results.Dir()+": ")))
}

// checkFigures tries a spec's figures on its points, so that a fault in one is known before anything is run. With
// --set it is only a note, since that flag may fix a parameter for a quick look.
func (a *app) checkFigures(ctx context.Context, plan *sweep.Plan, source string, overrides sweep.Overrides) error {
	if isDir(source) || plan.Points() > sweep.MaxTablePoints {
		return nil // A folder must always resume, and so large a sweep has no report.
	}
	if source == "-" {
		source = "spec"
	}
	preview := plan.Preview(ctx)
	shown := &report.Sweep{Manifest: preview.Manifest, Source: figureSource{ctx, preview}}
	for _, fault := range shown.CheckFigures() {
		switch _, isRefusal := errors.AsType[report.Refusal](fault); {
		case !isRefusal:
			return fault
		case len(overrides.Set) == 0:
			return usagef("%s: %w", source, fault)
		}
		a.say("note: %s; so it will not be drawn", fault)
	}
	return nil
}
