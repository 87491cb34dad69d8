package query

import (
	"context"
	"slices"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// RunsWithCosts is [Results.Runs] with the costs of each run as the last columns.
func (r *Results) RunsWithCosts(ctx context.Context, names []string) (output.Table, error) {
	if r.Manifest.Command == nil {
		return output.Table{}, usererr.Place(r.Dir()).Errorf("it has no costs: they are measured only under " +
			"--command, where each run is a process of its own")
	}
	costs, err := r.Inventory.Costs()
	if err != nil {
		return output.Table{}, err
	}
	runs, err := r.Runs(ctx, names, true)
	if err != nil {
		return runs, err
	}
	j := costJoiner{costs: costs, idColumn: len(runs.Columns) - 1}
	j.found = output.NewBatch(r.Manifest.CostColumns()[plan.FirstParamColumn+len(r.Manifest.Params):])
	j.out = output.NewBatch(slices.Clone(runs.Columns[:j.idColumn]))
	for _, column := range j.found.Columns {
		for j.out.Index(column.Name) >= 0 {
			column.Name += "_" // a derived metric has the name
		}
		j.out = output.NewBatch(append(j.out.Columns, column))
	}
	return output.Table{Columns: j.out.Columns, Batches: func(yield func(*output.Batch) error) error {
		return runs.Batches(func(rows *output.Batch) error {
			if err := j.join(ctx, rows); err != nil {
				return err
			}
			return yield(j.out)
		})
	}}, nil
}

// A costJoiner turns rows that end with the id of their point into rows that end with their costs.
type costJoiner struct {
	costs      *stored.Inventory
	idColumn   int
	found, out *output.Batch
}

func (j *costJoiner) join(ctx context.Context, rows *output.Batch) error {
	copy(j.out.Numbers, rows.Numbers[:j.idColumn])
	copy(j.out.Texts, rows.Texts[:j.idColumn])
	numbers, texts := j.out.Numbers[j.idColumn:], j.out.Texts[j.idColumn:]
	for k := range j.found.Columns {
		numbers[k], texts[k] = numbers[k][:0], texts[k][:0]
		j.out.Append(j.idColumn+k, output.Null(), rows.Rows())
	}
	var requests []stored.Request
	reps := rows.Numbers[rows.Index("rep")]
	for row, text := range rows.Texts[j.idColumn] {
		id, _ := output.ParsePointID(text) // it was parsed when the rows were read
		for _, span := range j.costs.Clip(id, int64(reps[row]), int64(reps[row])+1) {
			requests = append(requests, stored.Request{Span: span, Tag: row})
		}
	}
	return j.costs.Read(ctx, requests, j.found, func(requests []stored.Request) error {
		for k, column := range j.found.Columns {
			for _, w := range requests {
				if column.Type == output.Text {
					texts[k][w.Tag] = j.found.Texts[k][w.Row]
				} else {
					numbers[k][w.Tag] = j.found.Numbers[k][w.Row]
				}
			}
		}
		return nil
	})
}
