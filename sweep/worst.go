package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/query"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// An Extreme is one of the worst runs.
type Extreme struct {
	Value float64 `json:"value"`
	Study string  `json:"study"`
	// Point lists the values that vary in the study, as "name=value".
	Point string `json:"point"`
	Rep   int64  `json:"rep"`
	// Command is the command line that simulates the run again.
	Command string `json:"command"`
}

// maxExtremes limits the runs that one search may return.
const maxExtremes = 10_000

// Worst returns the top runs with the greatest values of a measure, or with the lowest. A measure is a metric, a
// derived metric, or the ratio of either. For a Bool that declares a Trouble, the worst value is false, and lowest
// asks for true. For schedulable and no_miss_seen of the built-in model, false comes first either way.
func (r *Results) Worst(ctx context.Context, measure string, top int, lowest bool) ([]Extreme, error) {
	extremes, _, err := r.WorstWithNotes(ctx, measure, top, lowest)
	return extremes, err
}

// WorstWithNotes is [Results.Worst], with notes that count the runs passed over for a null or an infinite value.
func (r *Results) WorstWithNotes(ctx context.Context, measure string, top int,
	lowest bool) ([]Extreme, []string, error) {
	if top < 1 || top > maxExtremes {
		return nil, nil, usererr.Place("--top").Errorf("it is %d, and must be from 1 to %d", top, maxExtremes)
	}
	if err := cmp.Or(r.Sound(), r.checkMeasure(measure)); err != nil {
		return nil, nil, err
	}
	runs, notes, err := query.FindWorst(ctx, &r.folder.Source, measure, top, lowest)
	if err != nil {
		return nil, nil, err
	}
	caveats, err := r.Caveats(ctx)
	notes = slices.Concat(query.DirectionNotes(r.Manifest, measure, lowest, "--lowest"), notes, caveats)
	extremes := []Extreme{}
	for _, run := range runs {
		command := r.folder.ReplayCommand(run.Study, run.Settings, run.Rep)
		extremes = append(extremes, Extreme{run.Value, run.Study, strings.Join(run.Settings, " "), run.Rep, command})
	}
	return extremes, notes, err
}

// NumbersOf returns the value of a numeric parameter in each of some runs, whether or not their studies vary it. The
// value is NaN for a run that does not have the parameter.
func (r *Results) NumbersOf(ctx context.Context, param string, runs []Extreme) ([]float64, error) {
	type point struct{ study, settings string }
	numberAt := map[point]float64{}
	for _, run := range runs {
		numberAt[point{run.Study, run.Point}] = math.NaN()
	}
	err := r.folder.EachPoint(ctx, func(listed *stored.ListedPoint) error {
		at := point{listed.Study.Name, strings.Join(listed.Settings("null"), " ")}
		if _, isWanted := numberAt[at]; isWanted {
			if column := listed.Table.Index(param); column >= 0 {
				numberAt[at] = listed.Table.Cell(listed.Row, column).Number
			}
		}
		return nil
	})
	var numbers []float64
	for _, run := range runs {
		numbers = append(numbers, numberAt[point{run.Study, run.Point}])
	}
	return numbers, err
}
