package query

import (
	"context"
	"math"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/expression"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A field is the points of one study that varies the competing parameter.
type field struct {
	*lineup
	study *output.Study
	// contenders is in the order of the lineup's table.
	contenders []contender
}

// A contender is a point, with what its summary says.
type contender struct {
	point           stored.ListedPoint
	row             int
	mean, halfWidth float64
	// values counts those of the runs in which the measure is not null. The failed runs are not among the runs.
	runs, values, failed int64
	standing             standing
	// troubles lists the metrics by which some run is in trouble.
	troubles []*output.Metric
}

func (c *contender) competes() bool { return c.standing == qualifies && c.values > 0 }

// maxContenders limits the points that are in memory at once.
const maxContenders = 200_000

// valueAt returns a parameter's value in a row, which may be open.
func (f *field) valueAt(row, column int) any {
	if row == open {
		return nil
	}
	return f.table.Columns[column].Type.Value(f.table.Cell(row, column))
}

func numberOrNil(number float64) *float64 {
	if math.IsNaN(expression.Finite(number)) {
		return nil
	}
	return &number
}

// gatherFields lists the points of the studies that vary the question's parameter, and summarizes their runs.
func gatherFields(ctx context.Context, r *Results, q BestQuestion, measure *stored.Measure) ([]*field, error) {
	// A parameter that --where leaves with one value is still named in the answers.
	byStudy, err := emptyFields(r.Whole().Manifest, q.Over)
	if err != nil {
		return nil, err
	}
	condition, err := compileCondition(r.Whole().Manifest, q.SubjectTo)
	if err != nil {
		return nil, err
	}
	if err := listContenders(ctx, r, byStudy); err != nil {
		return nil, err
	}
	if err := summarizeContenders(ctx, r, byStudy, measure, condition); err != nil {
		return nil, err
	}
	var fields []*field
	for _, study := range r.Manifest.Studies {
		if f := byStudy[study.Name]; f != nil && len(f.contenders) > 0 {
			f.lineup = newLineup(f.study, f.table, q.Over)
			fields = append(fields, f)
		}
	}
	if fields == nil {
		return nil, usererr.Place("--over").Errorf("--where keeps no point of a study that varies %s", q.Over)
	}
	return fields, nil
}

// emptyFields returns a field for the name of each study that varies a parameter.
func emptyFields(m *output.Manifest, param string) (map[string]*field, error) {
	byStudy := map[string]*field{}
	var varying []string
	for i := range m.Studies {
		study := &m.Studies[i]
		own := study.Varying()
		varying = append(varying, own...)
		if slices.Contains(own, param) {
			isFixed := func(c output.Column) bool { return !slices.Contains(own, c.Name) }
			table := output.NewBatch(slices.DeleteFunc(m.ParamColumns(), isFixed))
			byStudy[study.Name] = &field{study: study, lineup: &lineup{table: table}}
		}
	}
	if len(byStudy) == 0 {
		return nil, usererr.Place("--over").Errorf("no study varies it: %s",
			usererr.Unknown("parameter", param, slices.Compact(slices.Sorted(slices.Values(varying)))))
	}
	return byStudy, nil
}

func listContenders(ctx context.Context, r *Results, byStudy map[string]*field) error {
	count := 0
	return r.EachPoint(ctx, func(point *stored.ListedPoint) error {
		f := byStudy[point.Study.Name]
		if f == nil {
			return nil
		}
		if count++; count > maxContenders {
			return usererr.Place(r.Dir()).Errorf("it is past the limit of %d points that can compete; "+
				"choose some with --where", maxContenders)
		}
		for column, c := range f.table.Columns {
			f.table.Append(column, point.Table.Cell(point.Row, point.Table.Index(c.Name)), 1)
		}
		f.contenders = append(f.contenders, contender{point: *point, row: len(f.contenders)})
		return nil
	})
}

// summarizeContenders fills in each contender from its row of the summary.
func summarizeContenders(ctx context.Context, r *Results, byStudy map[string]*field, measure *stored.Measure,
	condition *condition) error {
	names := append([]string{measure.Name}, condition.measures...)
	var troubles []*output.Metric
	for i, metric := range r.Manifest.Metrics {
		// A condition says which trouble the user accepts, but hardly that which spoils the numbers.
		if metric.Trouble != "" && condition.formula == nil || metric.TroubleIfTrue != "" {
			troubles = append(troubles, &r.Manifest.Metrics[i])
			names = append(names, metric.Name)
		}
	}
	summarizer, err := NewSummarizer(ctx, r, slices.Compact(slices.Sorted(slices.Values(names))))
	if err != nil {
		return err
	}
	filled := map[*field]int{}
	return summarizer.Table(ctx).Batches(func(summary *output.Batch) error {
		numbers := func(name string) []float64 { return summary.Numbers[summary.Index(name)] }
		means := numbers(meanColumn(measure.Name, measure.IsRatio))
		halfWidths := numbers(measure.Name + output.CI95Suffix)
		values := numbers(measure.Name + output.CountSuffix)
		runs := numbers(output.RunCountColumn)
		failed := numbers(r.Manifest.FailedCountColumn())
		standings := condition.judge(summary)
		troublesOf := troublesByRow(summary, troubles)
		for row, study := range summary.Texts[0] {
			f := byStudy[study]
			if f == nil {
				continue
			}
			c := &f.contenders[filled[f]]
			filled[f]++
			c.mean, c.halfWidth = means[row], halfWidths[row]
			c.runs, c.values, c.failed = int64(runs[row]), int64(values[row]), int64(failed[row])
			c.standing = standings[row]
			c.troubles = troublesOf[row]
		}
		return nil
	})
}

// meanColumn returns the name of the summary's column with a measure's mean.
func meanColumn(measure string, isRatio bool) string {
	if isRatio {
		return measure
	}
	return measure + output.MeanSuffix
}

// troublesByRow returns, for each row of a summary, those of some metrics by which any run is in trouble.
func troublesByRow(summary *output.Batch, metrics []*output.Metric) [][]*output.Metric {
	found := make([][]*output.Metric, summary.Rows())
	for _, metric := range metrics {
		means := summary.Numbers[summary.Index(metric.Name+output.MeanSuffix)]
		greatest := summary.Numbers[summary.Index(metric.Name+output.MaxSuffix)]
		falseIsTrouble := metric.FalseIsTrouble()
		for row := range found {
			if falseIsTrouble && means[row] < 1 || !falseIsTrouble && greatest[row] > 0 {
				found[row] = append(found[row], metric)
			}
		}
	}
	return found
}
