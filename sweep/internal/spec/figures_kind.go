package spec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
)

// This file checks the keys that say which numbers a figure has. What depends on the points of the study, such as a
// where that keeps none of them, is known only once there is a plan.

// checkFigureData checks a figure's kind, its x, and its over and weight against each other and against the study.
func (r *reader) checkFigureData(f *output.Figure, study *Study, e entry) error {
	if err := cmp.Or(r.checkKind(f, study), r.checkPooling(f)); err != nil {
		return e.At.Errorf("%s: %w", called(f), err)
	}
	return nil
}

// checkFigureX checks the key x, which is a parameter except in a Pareto front.
func (r *reader) checkFigureX(f *output.Figure, field entry) error {
	plain, _ := r.measures().CutStatistic(f.X)
	_, _, isMeasure := r.measures().FindMeasure(plain)
	isParam := slices.Contains(r.Catalog.Names, f.X)
	switch {
	case f.Kind == output.CDFKind:
		return field.At.Errorf("%s: a cdf has no key x; its metric is y, and is drawn from left to right", called(f))
	case f.Kind == output.ParetoKind && isParam && !isMeasure:
		return field.At.Errorf("%s: x is the parameter %s, and a pareto has a metric on each axis", called(f), f.X)
	case f.Kind == output.ParetoKind:
		return r.checkMeasure(plain, field.Value)
	case isMeasure && !isParam:
		return field.At.Errorf("%s: x is the metric %s, and must be a parameter unless the kind is pareto",
			called(f), f.X)
	}
	_, err := r.Catalog.Find(f.X, field.At)
	return err
}

func (r *reader) checkKind(f *output.Figure, study *Study) error {
	measures := r.measures()
	y, statistic := measures.CutStatistic(f.Y)
	metric, isRatio, _ := measures.FindMeasure(y)
	switch {
	case f.Kind == output.ParetoKind:
		return r.checkPareto(f, study)
	case f.Highest != "":
		return errors.New("highest says what is better in a Pareto front, so it needs the kind pareto")
	case !f.ShowsRuns():
	case statistic != "":
		return fmt.Errorf("a %s shows all the runs, and %s is one number for each point; name %s itself", f.Kind, f.Y, y)
	case metric.Type == output.Bool && !isRatio:
		return fmt.Errorf("%s is true or false, so a %s has nothing to show; a bar or a line shows its share", y, f.Kind)
	case f.Weight != "":
		return fmt.Errorf("a weight is for a mean, and in a %s each run counts once", f.Kind)
	}
	return nil
}

func (r *reader) checkPareto(f *output.Figure, study *Study) error {
	measures := r.measures()
	x, _ := measures.CutStatistic(f.X)
	_, isRatio, _ := measures.FindMeasure(x)
	switch {
	case f.X == "" || f.Y == "":
		return errors.New("a pareto needs both x and y, each a metric")
	case measures.StatisticColumn(f.X) == measures.StatisticColumn(f.Y):
		return fmt.Errorf("%s cannot be both x and y", f.X)
	case isRatio && len(study.Baseline) == 0:
		return fmt.Errorf("x is %s, and study %s has no baseline", f.X, f.Study)
	}
	return nil
}

func (r *reader) checkPooling(f *output.Figure) error {
	switch {
	case f.Over == "" && f.Weight != "":
		return errors.New("weight needs over, which names the parameter to take the mean over")
	case f.Over != "" && slices.Contains(append(f.SeriesNames(), f.XParam(), f.Panels), f.Over):
		return fmt.Errorf("over pools the values of %s, so that cannot also be x, the series or the panels", f.Over)
	case f.Weight == "":
		return nil
	}
	if _, err := expression.CompileFormula(f.Weight, r.columns()); err != nil {
		return fmt.Errorf("weight %.200q: %w", f.Weight, err)
	}
	return nil
}
