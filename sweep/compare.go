package sweep

import (
	"cmp"
	"context"

	"github.com/rtsweep/rtsweep/sweep/internal/query"
)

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
	if err := cmp.Or(r.Sound(), other.Sound(), r.folder.NeedWholePoints(), other.folder.NeedWholePoints()); err != nil {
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
