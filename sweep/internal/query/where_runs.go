package query

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A runChoice gathers the runs that a filter keeps.
type runChoice struct {
	filter *expression.RowFilter
	inputs *filterInputs
	// measured has, for each measure that is read, its place among the inputs. repPlace is that of rep, or -1.
	measured []int
	repPlace int

	runs      stored.RunSet
	kept, all int64
	nulls     nullTally
}

// chooseRuns narrows the results to the runs that a filter keeps. It reads only the columns that the filter names.
func (r *Results) chooseRuns(ctx context.Context, filter *expression.RowFilter) error {
	c := &runChoice{filter: filter, inputs: newFilterInputs(r.Manifest, filter), repPlace: -1, runs: stored.RunSet{}}
	var names []string
	for place, column := range filter.Uses {
		if column.Name == repColumn {
			c.repPlace = place
		} else if column.OfRun {
			names = append(names, column.Name)
			c.measured = append(c.measured, place)
		}
	}
	reader, err := stored.NewReader(ctx, &r.Source, names...)
	if err != nil {
		return err
	}
	hasBaseline := func(s output.Study) bool { return len(s.Baseline) > 0 }
	for _, m := range reader.Measures {
		if m.IsRatio && !slices.ContainsFunc(r.Whole().Manifest.Studies, hasBaseline) {
			return filter.Errorf("%s is a ratio, and the spec has no baseline", m.Name)
		}
	}
	err = r.EachBatch(ctx, func(_ *output.Batch, points []stored.ListedPoint) error {
		var failure error
		err := reader.Read(ctx, r.Requests(points), points, func(w *stored.Request, values [][]float64) {
			c.inputs.turnTo(&points[w.Tag])
			for span := range r.KeptOf(w.Span) {
				if failure == nil {
					failure = c.judge(span, values, span.FirstRep-w.FirstRep)
				}
			}
		})
		return cmp.Or(err, failure)
	})
	switch {
	case err != nil:
		return err
	case c.kept == 0 && c.nulls.count > 0:
		return filter.Errorf("it keeps none of %s, and is null for %d of them",
			usererr.Counted(c.all, "run"), c.nulls.count)
	case c.kept == 0:
		return filter.Errorf("it keeps none of %s", usererr.Counted(c.all, "run"))
	}
	r.Narrowing.Notes = append(r.Narrowing.Notes, c.nulls.notes("runs")...)
	r.KeepRuns(c.runs)
	return nil
}

// judge applies the filter to a span of the current point. The span's values start at the index first.
func (c *runChoice) judge(span stored.Span, values [][]float64, first int64) error {
	inputs := c.inputs.inputs
	for k, place := range c.measured {
		inputs[place].Values = values[k][first:][:span.Reps]
	}
	if c.repPlace >= 0 {
		reps := inputs[c.repPlace].Values[:0]
		for rep := span.FirstRep; rep < span.EndRep(); rep++ {
			reps = append(reps, float64(rep))
		}
		inputs[c.repPlace].Values = reps
	}
	answers, err := c.filter.OfRuns(inputs, int(span.Reps))
	for run, answer := range answers {
		if math.IsNaN(answer) {
			c.nulls.add(c.inputs, run)
		}
	}
	c.all += span.Reps
	c.kept += c.runs.Add(span, answers)
	return err
}
