package sweep

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/output"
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
// derived metric, or the ratio of either. For a Bool that declares trouble, the worst value is false.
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
	extremes := []Extreme{}
	for _, run := range runs {
		args := []string{"sim", r.folder.AsSpec, "--study", run.Study}
		for _, setting := range run.Settings {
			args = append(args, "--set", setting)
		}
		command := r.folder.Command(append(args, "--rep", strconv.FormatInt(run.Rep, 10))...)
		extremes = append(extremes, Extreme{run.Value, run.Study, strings.Join(run.Settings, " "), run.Rep, command})
	}
	return extremes, notes, err
}

// An Effect says how much a parameter matters, by its Sobol indices. See [query.Effect] for its fields.
type Effect query.Effect

// Effects returns the effects of the parameters on a measure's mean, study by study, the largest first. For a
// ratio, the baseline's own points are left out. If missing points make holes in a study's design, its indices are
// nil.
func (r *Results) Effects(ctx context.Context, name string) ([]Effect, error) {
	found, _, err := r.EffectsWithNotes(ctx, name)
	return found, err
}

// EffectsWithNotes is [Results.Effects], with notes on the points that are left out and the indices that are nil.
func (r *Results) EffectsWithNotes(ctx context.Context, name string) (found []Effect, notes []string, err error) {
	studies, err := r.meansOf(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	found = []Effect{}
	for i := range studies {
		own, ownNotes := query.FindEffects(&studies[i])
		notes = append(notes, ownNotes...)
		for _, e := range own {
			found = append(found, Effect(e))
		}
	}
	return found, notes, nil
}

// meansOf summarizes a measure at each point of each study.
func (r *Results) meansOf(ctx context.Context, name string) ([]query.StudyMeans, error) {
	if err := r.checkMeasure(name); err != nil {
		return nil, err
	}
	means, err := r.collect(ctx, []string{name})
	if err != nil {
		return nil, err
	}
	table := means.Table
	studies := make([]query.StudyMeans, len(r.Manifest.Studies))
	for i := range studies {
		studies[i] = query.StudyMeans{Manifest: r.Manifest, Study: &r.Manifest.Studies[i], Measure: name, Table: table}
	}
	metric, isRatio, _ := r.Manifest.FindMeasure(name)
	// After n come the measure's mean, interval, greatest value and count.
	numbers := table.Numbers[table.Index(output.RunCountColumn):]
	row := 0
	return studies, r.folder.EachPoint(ctx, func(point *stored.ListedPoint) error {
		study := &studies[point.StudyIndex]
		study.Rows = append(study.Rows, row)
		study.Points = append(study.Points, query.PointMean{
			Runs: numbers[0][row], Mean: numbers[1][row], HalfWidth: numbers[2][row], Values: numbers[4][row],
			IsBaseline: isRatio && metric.FloorOf == "" && point.Baseline == point.ID,
		})
		row++
		return nil
	})
}

// A Comparison says how two folders differ.
type Comparison struct {
	// Same reports whether the shared runs have the same bits.
	Same bool `json:"same"`
	// SharedRuns counts the runs that have the same study, seed, seeding, values and rep in both folders.
	SharedRuns int64              `json:"shared_runs"`
	OnlyInA    int64              `json:"only_in_a"`
	OnlyInB    int64              `json:"only_in_b"`
	Spec       []SpecDifference   `json:"spec"`
	Columns    []ColumnDifference `json:"columns"`
	// Notes name the metrics that could not be compared, and the parameters in which paired points differ.
	Notes []string `json:"notes"`
}

// A SpecDifference is a setting that differs between two folders. See [query.SpecDifference] for its fields.
type SpecDifference query.SpecDifference

// A ColumnDifference is a metric that differs in some shared runs. See [query.ColumnDifference] for its fields.
type ColumnDifference query.ColumnDifference

// Compare compares the folder, as A, with another.
func (r *Results) Compare(ctx context.Context, other *Results) (*Comparison, error) {
	if err := cmp.Or(r.Sound(), other.Sound()); err != nil {
		return nil, err
	}
	outcome, err := query.CompareRuns(ctx, &r.folder.Source, &other.folder.Source)
	c := &Comparison{
		Same: len(outcome.Differing) == 0, SharedRuns: outcome.Shared,
		OnlyInA: r.Status.Done - outcome.Shared, OnlyInB: other.Status.Done - outcome.Shared,
		Spec: []SpecDifference{}, Columns: []ColumnDifference{}, Notes: append([]string{}, outcome.Notes...),
	}
	for _, setting := range query.CompareSpecs(r.Manifest, other.Manifest) {
		c.Spec = append(c.Spec, SpecDifference(setting))
	}
	for _, column := range outcome.Differing {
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
	metrics := r.metricNames()
	ratios := slices.DeleteFunc(names, func(name string) bool { return slices.Contains(metrics, name) })
	table, err := r.folder.Runs(ctx, append(metrics, ratios...), true)
	return table, cmp.Or(r.Sound(), err)
}

// Headline returns the measure that is shown first. If a study has a baseline, that is the model's first ratio.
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
	m, err := r.folder.FindMeasure(name)
	if err == nil && m.IsRatio && !r.hasBaseline() {
		return usererr.Place(r.Dir()).Errorf("%s is a ratio, and the spec has no baseline; add one and run it again, "+
			"which simulates nothing", name)
	}
	return err
}

// withStandard returns the measures of summary.parquet, and any others that are named.
func (r *Results) withStandard(more []string) ([]string, error) {
	names := query.StandardMeasures(r.Manifest)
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
