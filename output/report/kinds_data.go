package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// This file gets the numbers for a figure with a kind, a where or an over. Such a figure has a Sweep of its own, with
// only its points and its measures. kinds.go then fits the view of that Sweep to the kind.

// A FigureSource computes what the named figures need beyond the summary. If the fault is the figure's, it returns
// a [Refusal].
type FigureSource interface {
	// Table returns the points of a figure's study that its where keeps, pooled as its over and weight say. The
	// summary has at least the named measures, which may end in _max or in a percentile.
	Table(figure *output.Figure, measures []string) (*Sweep, error)
	// Distributions returns the steps of a measure's distribution, for each row of that summary.
	Distributions(figure *output.Figure, measure string) ([][]output.Step, error)
}

// A Refusal says why a figure does not suit its study. A report leaves such a figure out, with a note.
type Refusal string

func (r Refusal) Error() string { return string(r) }

func refusalf(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// sourceRowColumn numbers the rows of a figure's summary. It tells where a row came from, if a view repeats it.
const sourceRowColumn = "the source row"

// CheckFigures returns an error for each named figure that does not suit its study. It needs only the manifest and
// the Source, whose tables may have no runs.
func (s *Sweep) CheckFigures() (faults []error) {
	for i := range s.Manifest.Studies {
		for _, named := range s.Manifest.Figures {
			if named.Study != s.Manifest.Studies[i].Name || !hasOwnData(&named) {
				continue
			}
			if _, err := s.ownView(&s.Manifest.Studies[i], named); err != nil {
				faults = append(faults, fmt.Errorf("figure %s: %w", named.Name, err))
			}
		}
	}
	return faults
}

func hasOwnData(named *output.Figure) bool { return cmp.Or(named.Kind, named.Where, named.Over) != "" }

// figureView returns the view for a figure that the spec names. If the figure does not suit the study, it returns
// nil. It adds that, and whatever else a reader of the figure must know, to the section's notes.
func (s *Sweep) figureView(study *output.Study, named *output.Figure, own *section) (*view, error) {
	if !hasOwnData(named) {
		return s.namedView(study, named)
	}
	v, err := s.viewWithRuns(study, named)
	if refusal, isRefused := errors.AsType[Refusal](err); isRefused {
		note := printable(fmt.Sprintf("the figure %s is not drawn: %s", named.Name, refusal))
		own.notes = append(own.notes, note)
		own.refused = append(own.refused, named.Name)
		s.warn(note)
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	for _, note := range v.Notes {
		own.notes = append(own.notes, printable(fmt.Sprintf("figure %s: %s", named.Name, note)))
	}
	return v, nil
}

// viewWithRuns is ownView, with the distributions that only a drawing needs.
func (s *Sweep) viewWithRuns(study *output.Study, named *output.Figure) (*view, error) {
	v, err := s.ownView(study, *named)
	if err == nil && named.Kind == output.CDFKind {
		v.kind.distributions, err = s.Source.Distributions(named, v.kind.measure)
	}
	return v, err
}

// ownView returns the view of a figure's own table.
func (s *Sweep) ownView(study *output.Study, named output.Figure) (*view, error) {
	if s.Source == nil {
		return nil, Refusal("it needs the runs, and this report has only their summary")
	}
	named.Y = s.Manifest.StatisticColumn(cmp.Or(named.Y, s.headlineOf(study)))
	kind := &kindView{named: named, measure: named.Y}
	measures := []string{named.Y}
	switch named.Kind {
	case output.ParetoKind:
		measures = append(measures, named.X)
	case output.BoxKind:
		measures = convertAll(boxPercents, func(percent int) string { return s.percentileName(named.Y, percent) })
	case output.CDFKind:
		measures = []string{s.percentileName(named.Y, medianPercent)}
	}
	own, err := s.Source.Table(&named, measures)
	if err != nil {
		return nil, err
	}
	ownStudy := &own.Manifest.Studies[0]
	if x := named.XParam(); slices.Contains(study.Varying(), x) && !slices.Contains(ownStudy.Varying(), x) {
		return nil, refusalf("its x is %s, which its where or its over leaves with one value", x)
	}
	own.Summary = withSourceRows(own.Summary)
	kind.table = own.Summary

	named.X = named.XParam()
	if named.Kind == output.CDFKind {
		named.XLabel, named.YLabel = "", named.XLabel // The measure is along x.
	}
	v, err := own.namedView(ownStudy, &named)
	if err != nil {
		return nil, err
	}
	v.kind = kind
	return v, v.fitKind()
}

// headlineOf names the measure that a study's figures show unless they name one.
func (s *Sweep) headlineOf(study *output.Study) string {
	metric, _, _ := s.Manifest.FindMeasure(cmp.Or(study.Headline, s.Manifest.Headline().Name))
	return metric.Name + onlyIf(metric.Ratio && len(study.Baseline) > 0, output.RatioSuffix)
}

// percentileName returns a name such as wait_p50. If a metric or a parameter has that name, it returns wait_p50.0.
func (s *Sweep) percentileName(measure string, percent int) string {
	name := fmt.Sprintf("%s_p%d", measure, percent)
	_, _, isMeasure := s.Manifest.FindMeasure(name)
	isParam := slices.ContainsFunc(s.Manifest.Params, func(p output.Param) bool { return p.Name == name })
	return name + onlyIf(isMeasure || isParam, ".0")
}

func withSourceRows(table *output.Batch) *output.Batch {
	rows := make([]float64, table.Rows())
	for row := range rows {
		rows[row] = float64(row)
	}
	return &output.Batch{
		Columns: append(slices.Clip(table.Columns), output.Column{Name: sourceRowColumn, Type: output.Int}),
		Numbers: append(slices.Clip(table.Numbers), rows),
		Texts:   append(slices.Clip(table.Texts), nil),
	}
}

// sourceRow returns the row of the figure's own table that a row of the view shows.
func (v *view) sourceRow(row int) int { return int(v.column(sourceRowColumn)[row]) }
