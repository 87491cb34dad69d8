package sweep

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
)

func TestBriefSummaryOfASmallModelWithFailures(t *testing.T) {
	model := toy{hook: func(_ context.Context, p *Point, _ uint64) error {
		if p.Int(toySize) == 2 {
			return errors.New("too large")
		}
		return nil
	}}
	dir := t.TempDir()
	spec := "{reps: 4, params: {size: [1, 2, 3], rate: auto}}"
	_, _ = parse(t, model, spec).Run(t.Context(), dir, Options{KeepGoing: true}) // n_failed is checked below.
	results := openDir(t, dir)
	whole, err := results.Tabulate(t.Context(), "")
	must(t, err)
	table, err := results.BriefSummary(t.Context())
	must(t, err)
	brief := output.NewBatch(table.Columns)
	must(t, table.Batches(func(b *output.Batch) error {
		brief.AppendBatch(b)
		return nil
	}))

	// The rate differs too, but only because it follows from the size.
	want := strings.Fields("size n n_failed cost_mean cost_ci95 count_mean count_ci95 " +
		"ok_mean ok_wilson_low ok_wilson_high sparse_mean sparse_ci95")
	var got []string
	for column, c := range brief.Columns {
		got = append(got, c.Name)
		for row := range whole.Table.Rows() {
			if own, full := brief.Format(row, column), whole.Table.Format(row, whole.Table.Index(c.Name)); own != full {
				t.Errorf("row %d has %s = %s, and the whole summary has %s", row, c.Name, own, full)
			}
		}
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the columns are %v, want %v", got, want)
	}
	if failed := brief.Numbers[2]; !slices.Equal(failed, []float64{0, 4, 0}) {
		t.Errorf("n_failed is %v", failed)
	}
}
