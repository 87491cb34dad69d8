package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/badinput"
	"github.com/rtsweep/rtsweep/sweep/internal/compare"
	"github.com/rtsweep/rtsweep/sweep/internal/effects"
	"github.com/rtsweep/rtsweep/sweep/internal/measure"
	"github.com/rtsweep/rtsweep/sweep/internal/summary"
	"github.com/rtsweep/rtsweep/sweep/internal/worst"
)

// An Extreme is one of the worst runs.
type Extreme struct {
	Value float64 `json:"value"`
	Study string  `json:"study"`
	// Point lists the values that vary in the study, as "name=value".
	Point string `json:"point"`
	Rep   int64  `json:"rep"`
	// Command is the line that performs it again.
	Command string `json:"command"`
}

// maxExtremes bounds those of one search.
const maxExtremes = 10_000

// Worst returns the runs with the greatest values of a measure, or the lowest. Of a Bool
// whose being false is trouble, the worst is false.
func (r *Results) Worst(ctx context.Context, measure string, top int, lowest bool) ([]Extreme, error) {
	if top < 1 || top > maxExtremes {
		return nil, badinput.Place("--top").Errorf("it is %d, and must be from 1 to %d", top, maxExtremes)
	}
	if err := cmp.Or(r.Sound(), r.checkMeasure(measure)); err != nil {
		return nil, err
	}
	runs, err := worst.Find(ctx, &r.folder.Source, measure, top, lowest)
	extremes := []Extreme{}
	for _, run := range runs {
		args := []string{"sim", r.folder.AsSpec, "--study", run.Study}
		for _, setting := range run.Settings {
			args = append(args, "--set", setting)
		}
		command := r.folder.Command(append(args, "--rep", strconv.FormatInt(run.Rep, 10))...)
		extremes = append(extremes, Extreme{run.Value, run.Study, strings.Join(run.Settings, " "), run.Rep, command})
	}
	return extremes, err
}

// An Effect says how much a parameter matters, by its Sobol indices. What the study's design cannot give is nil.
type Effect struct {
	Study string `json:"study"`
	// At lists the values of the parameters that a Saltelli design is crossed with.
	At    string `json:"at,omitempty"`
	Param string `json:"param"`
	// First is the share of the variance that it explains alone, and Total that with all its interactions.
	First     *float64 `json:"first"`
	FirstCI95 *float64 `json:"first_ci95"`
	Total     *float64 `json:"total"`
	TotalCI95 *float64 `json:"total_ci95"`
}

// Effects returns those on a measure's mean, study by study, the largest first. For a ratio, the baseline's own points are left out.
func (r *Results) Effects(ctx context.Context, name string) ([]Effect, error) {
	if err := r.checkMeasure(name); err != nil {
		return nil, err
	}
	means, err := r.collect(ctx, []string{name})
	if err != nil {
		return nil, err
	}
	table := means.Table
	data := make([]effects.Data, len(r.Manifest.Studies))
	metric, isRatio, _ := r.Manifest.FindMeasure(name)
	row, mean := 0, table.Index("n")+1
	err = r.folder.EachBatch(ctx, func(_ *output.Batch, points []measure.Listed) error {
		for _, point := range points {
			d := &data[point.Study]
			d.Rows, d.Means = append(d.Rows, row), append(d.Means, table.Numbers[mean][row])
			d.HalfWidths = append(d.HalfWidths, table.Numbers[mean+1][row])
			if isRatio && metric.FloorOf == "" && point.Baseline == point.ID {
				d.Means[len(d.Means)-1] = math.NaN()
			}
			row++
		}
		return nil
	})
	found := []Effect{}
	for i := range data {
		data[i].Study, data[i].Table = &r.Manifest.Studies[i], table
		for _, e := range effects.Find(&data[i]) {
			found = append(found, Effect{e.Study, strings.Join(e.At, " "), e.Param, known(e.First), known(e.FirstCI95), known(e.Total), known(e.TotalCI95)})
		}
	}
	return found, err
}

func known(number float64) *float64 {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return nil
	}
	return &number
}

// A Comparison says how two folders differ.
type Comparison struct {
	// Same reports that the shared runs have the same bits.
	Same bool `json:"same"`
	// SharedRuns have the same study, seed, seeding, values and rep in both.
	SharedRuns int64              `json:"shared_runs"`
	OnlyInA    int64              `json:"only_in_a"`
	OnlyInB    int64              `json:"only_in_b"`
	Spec       []SpecDifference   `json:"spec"`
	Columns    []ColumnDifference `json:"columns"`
}

// A SpecDifference is a setting that differs. A side that lacks it has "".
type SpecDifference struct {
	Key string `json:"key"`
	A   string `json:"a"`
	B   string `json:"b"`
}

// A ColumnDifference is a metric that differs in some shared runs.
type ColumnDifference struct {
	Name string `json:"column"`
	// Runs differ in it, and in Nulls of those it is null on one side.
	Runs          int64   `json:"runs"`
	Nulls         int64   `json:"nulls"`
	MaxDifference float64 `json:"max_difference"`
	MaxRelative   float64 `json:"max_relative"`
}

// Compare compares the folder, as A, with another.
func (r *Results) Compare(ctx context.Context, other *Results) (*Comparison, error) {
	if err := cmp.Or(r.Sound(), other.Sound()); err != nil {
		return nil, err
	}
	shared, columns, err := compare.Runs(ctx, &r.folder.Source, &other.folder.Source)
	c := &Comparison{len(columns) == 0, shared, r.Status.Done - shared, other.Status.Done - shared, []SpecDifference{}, []ColumnDifference{}}
	for _, setting := range compare.Specs(r.Manifest, other.Manifest) {
		c.Spec = append(c.Spec, SpecDifference(setting))
	}
	for _, column := range columns {
		c.Columns = append(c.Columns, ColumnDifference(column))
	}
	return c, err
}

// PairedRuns is [Results.Runs] with each run's ratios to its baseline, and the id of its point.
// The ratios are those of the summary, and any more that are named.
func (r *Results) PairedRuns(ctx context.Context, more ...string) (output.Table, error) {
	names, err := r.withStandard(more)
	if err != nil {
		return output.Table{}, err
	}
	isRatio := func(name string) bool { return !slices.Contains(r.metricNames(), name) }
	ratios := slices.DeleteFunc(names, func(name string) bool { return !isRatio(name) })
	table, err := r.folder.Runs(ctx, append(r.metricNames(), ratios...), true)
	return table, cmp.Or(r.Sound(), err)
}

// Headline returns the measure that is shown first: the model's first ratio, if a study has a baseline.
func (r *Results) Headline() string {
	metric := r.Manifest.Headline()
	if metric.Ratio && r.hasBaseline() {
		return metric.Name + output.RatioSuffix
	}
	return cmp.Or(r.Manifest.Studies[0].Headline, metric.Name)
}

func (r *Results) hasBaseline() bool {
	return slices.ContainsFunc(r.Manifest.Studies, func(s output.Study) bool { return len(s.Baseline) > 0 })
}

func (r *Results) checkMeasure(name string) error {
	_, isRatio, found := r.Manifest.FindMeasure(name)
	switch {
	case !found:
		return badinput.Place(r.Dir()).Errorf("unknown metric %q (valid: %s)", name, r.Manifest.MetricNames())
	case isRatio && !r.hasBaseline():
		return badinput.Place(r.Dir()).Errorf("%s is a ratio, and the spec has no baseline; add one and run it again, which simulates nothing", name)
	}
	return nil
}

// withStandard returns the measures of summary.parquet, and any others that are named.
func (r *Results) withStandard(more []string) ([]string, error) {
	names := summary.Standard(r.Manifest)
	for _, name := range more {
		name, _ = r.Manifest.CutMax(name)
		if err := r.checkMeasure(name); err != nil {
			return nil, err
		}
		if _, isRatio, _ := r.Manifest.FindMeasure(name); isRatio && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names, nil
}

func (r *Results) metricNames() (names []string) {
	for _, metric := range r.Manifest.AllMetrics() {
		names = append(names, metric.Name)
	}
	return names
}
