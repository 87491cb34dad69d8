package experiments

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// breakdownScale is the formula of Lehoczky, Sha and Ding (1989), in exact arithmetic. A task bears the greatest
// t / demand(t) over its scheduling points t, and the set bears the least of those.
func breakdownScale(tasks []taskset.Task) float64 {
	tasks = slices.Clone(tasks)
	slices.SortStableFunc(tasks, func(a, b taskset.Task) int { return int(a.Period - b.Period) })
	least := math.Inf(1)
	for i, own := range tasks {
		greatest := 0.0
		for _, other := range tasks[:i+1] {
			for at := other.Period; at <= own.Period; at += other.Period {
				demandMs := new(big.Rat)
				for _, t := range tasks[:i+1] {
					jobs := big.NewRat(int64((at+t.Period-1)/t.Period), 1)
					demandMs.Add(demandMs, jobs.Mul(jobs, new(big.Rat).SetFloat64(t.WCETMs)))
				}
				scale, _ := demandMs.Quo(big.NewRat(int64(at), int64(taskset.Millisecond)), demandMs).Float64()
				greatest = max(greatest, scale)
			}
		}
		least = min(least, greatest)
	}
	return least
}

func TestBreakdownLoadsUnderRMAgreeWithTheExactFormula(t *testing.T) {
	const sets = `
reps: 1000
params: {cores: 1, tasks: 6, utilization: 0.5, scheduler: rm, policy: full-speed, exec_ratio: 1}
`
	plain, err := sweep.Parse(t.Context(), New(), "s.yaml", []byte(sets), sweep.Overrides{})
	must(t, err)
	var exact []float64
	for rep := range int64(1000) {
		run, err := plain.Find("", nil, rep)
		must(t, err)
		exact = append(exact, breakdownScale(tasksOf(run)))
	}
	const tolerance = 1e-4
	// All tasks start together, so the first job of each shows the worst case, and 101 ms cover the longest period.
	plan, err := sweep.Parse(t.Context(), New(), "s.yaml", []byte(sets+`
studies:
  by_test:
    params: {test: rta, horizon_ms: 0}
    threshold: {param: wcet_scale, from: 0.1, to: 10, holds: schedulable, tolerance: 0.0001}
  by_simulation:
    params: {horizon_ms: 101}
    threshold: {param: wcet_scale, from: 0.1, to: 10, holds: deadline_misses == 0, tolerance: 0.0001}
`), sweep.Overrides{})
	must(t, err)
	table, err := runPlan(t, plan).Runs(t.Context())
	must(t, err)
	rows := output.NewBatch(table.Columns)
	must(t, table.Batches(func(b *output.Batch) error {
		rows.AppendBatch(b)
		return nil
	}))
	if rows.Rows() != 2*len(exact) {
		t.Fatalf("%d rows", rows.Rows())
	}
	// The engine counts in nanoseconds, which blurs a scale by about 10^-7.
	const blur = 1e-6
	for row, found := range rows.Numbers[rows.Index("threshold")] {
		want := exact[int(rows.Numbers[rows.Index("rep")][row])]
		if !(found <= want+blur && found >= want-tolerance-blur) || rows.Format(row, rows.Index("threshold_monotone")) != "true" {
			t.Errorf("%s: the breakdown scale is %v", rows.RowJSON(row), want)
		}
	}
}
