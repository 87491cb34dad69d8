package query

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/stats"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A Pooling is a summary in which some points share a row.
type Pooling struct {
	// Manifest no longer counts the pooled parameters as varied.
	Manifest *output.Manifest
	Table    *output.Batch

	results *Results
	param   string
	// summary has a row for each of points. groups has the points of each row of Table.
	summary *output.Batch
	points  []stored.ListedPoint
	groups  [][]int
}

// PoolOver pools the points of the results' summary that differ only in one parameter, or in those that move with it.
// The summary must have no percentiles, since those cannot be pooled; see [Pooling.AddPercentiles].
//
// Say that a study has three task files with 100 runs each. The pooled mean is the mean of the three files' means,
// and its interval comes from those three numbers and not from the 300 runs. More runs of one file would say
// nothing about how files differ.
func (r *Results) PoolOver(ctx context.Context, summary *output.Batch, param string) (*Pooling, error) {
	pooled, err := PooledManifest(r.Manifest, param)
	if err != nil {
		return nil, err
	}
	p := &Pooling{Manifest: pooled, Table: output.NewBatch(summary.Columns), results: r, param: param, summary: summary}
	var calculator stats.Calculator
	for _, study := range pooled.Studies {
		for _, rows := range groupsOf(&study, summary) {
			appendPooled(p.Table, summary, rows, study.Pooled != "", &calculator)
			p.groups = append(p.groups, rows)
		}
	}
	p.points = make([]stored.ListedPoint, 0, summary.Rows())
	return p, r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		p.points = append(p.points, *point)
		return nil
	})
}

// pools reports whether a point's study varies the pooled parameter.
func (p *Pooling) pools(point int) bool {
	return p.Manifest.Studies[p.points[point].StudyIndex].Pooled != ""
}

// PooledManifest returns a manifest without a parameter, and without those that move with it. It is an error if no
// study varies the parameter.
func PooledManifest(m *output.Manifest, param string) (*output.Manifest, error) {
	pooled := *m
	pooled.Studies = slices.Clone(m.Studies)
	var varying []string
	for i := range pooled.Studies {
		s := &pooled.Studies[i]
		varying = append(varying, s.Varying()...)
		if slices.Contains(s.Varying(), param) {
			s.Pooled = param
		}
		hasParam := func(names []string) bool { return slices.Contains(names, param) }
		s.Varied = slices.DeleteFunc(slices.Clone(s.Varied), hasParam)
		if slices.Contains(s.Sampled, param) {
			s.Sampled = nil
		}
	}
	if !slices.Contains(varying, param) {
		return nil, usererr.Place("--over").Errorf("no study varies it: %s",
			usererr.Unknown("parameter", param, slices.Compact(slices.Sorted(slices.Values(varying)))))
	}
	return &pooled, nil
}

// SpreadNote says what the intervals of [Results.PoolOver] mean.
func (p *Pooling) SpreadNote() string {
	return fmt.Sprintf("each point counts once in a mean over %[1]s, and the interval comes from the "+
		"spread between the values of %[1]s. It is not the sampling error of the runs, "+
		"and stays wide with any number of reps if those values matter", p.param)
}

// StudyNotes names the studies that pool nothing, and those whose rows do not pool the same values.
func (p *Pooling) StudyNotes() (notes []string) {
	pooled, summary, param := p.Manifest, p.summary, p.param
	column := summary.Index(param)
	valuesOf := func(rows []int) (values []string) {
		for _, row := range rows {
			values = append(values, summary.Format(row, column))
		}
		return slices.Sorted(slices.Values(values))
	}
	for _, study := range pooled.Studies {
		if study.Pooled == "" {
			notes = append(notes, fmt.Sprintf("study %s does not vary %s, so its intervals are those of the runs, "+
				"and nothing in it is pooled", study.Name, param))
			continue
		}
		groups := groupsOf(&study, summary)
		differs := func(rows []int) bool { return !slices.Equal(valuesOf(rows), valuesOf(groups[0])) }
		if slices.ContainsFunc(groups, differs) {
			notes = append(notes, fmt.Sprintf("study %s: not all means are over the same values of %s, "+
				"so a difference between two may be due to that", study.Name, param))
		}
	}
	return notes
}

// groupsOf returns the rows of a study, grouped by the values that still vary after pooling.
func groupsOf(study *output.Study, summary *output.Batch) (groups [][]int) {
	places := map[string]int{}
	for row, name := range summary.Texts[0] {
		if name != study.Name {
			continue
		}
		key := strings.Join(stored.Settings(study, summary, row, ""), "\x00")
		if _, known := places[key]; !known || study.Pooled == "" {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], row)
	}
	return groups
}

// appendPooled adds one row for a group. A parameter keeps its value if the rows agree on it. Counts are added up,
// a greatest value is the greatest of all, and a Wilson interval becomes null.
func appendPooled(out, summary *output.Batch, rows []int, pools bool, calculator *stats.Calculator) {
	valuesOf := func(column int) (values []float64) {
		for _, row := range rows {
			if value := summary.Numbers[column][row]; !math.IsNaN(value) {
				values = append(values, value)
			}
		}
		return values
	}
	interval := func(column int) (mean, halfWidth float64) {
		var moments stats.Moments
		calculator.Add(&moments, valuesOf(column))
		return calculator.Interval(&moments)
	}
	count := summary.Index(output.RunCountColumn)
	for column, c := range summary.Columns {
		cell := output.Null()
		differs := func(row int) bool { return summary.Format(row, column) != summary.Format(rows[0], column) }
		switch {
		case !pools || column < count && !slices.ContainsFunc(rows, differs):
			cell = summary.Cell(rows[0], column)
		case column < count || strings.Contains(c.Name, output.WilsonInfix):
		case c.Type == output.Int:
			cell.Number = 0
			for _, value := range valuesOf(column) {
				cell.Number += value
			}
		case strings.HasSuffix(c.Name, output.CI95Suffix):
			_, cell.Number = interval(column - 1)
		case !strings.HasSuffix(c.Name, output.MaxSuffix):
			cell.Number, _ = interval(column)
		case len(valuesOf(column)) > 0:
			cell.Number = slices.Max(valuesOf(column))
		}
		out.Append(column, cell, 1)
	}
}
