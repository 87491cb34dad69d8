package execute

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/rtsweep/rtsweep/sweep/internal/model/modeltest"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/spec"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

func parse(t *testing.T, text string, set ...string) *plan.Plan {
	t.Helper()
	s, err := spec.Parse(modeltest.Toy{}, "s.yaml", []byte(text), spec.Overrides{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.New(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestShardsAreEvenInCost(t *testing.T) {
	for _, reps := range []int{1, 3, 100} {
		p := parse(t, fmt.Sprint("reps: ", reps,
			"\nparams: {method: [a, b], size: {from: 20, to: 20000, count: 200, log: true}}"))
		for _, count := range []int{2, 7, 16} {
			split, costs, runs := NewSplit(p, count), make([]float64, count), int64(0)
			for own := range costs {
				for b := range split.Missing(own, &stored.Inventory{}) {
					costs[own], runs = costs[own]+b.Seconds(p), runs+b.Runs()
				}
			}
			// No shard is off by more than one rep of the dearest workload.
			if mean, dearest := stat.Mean(costs, nil), 2*20000e-7; runs != p.Runs() ||
				slices.Max(costs) > mean+dearest || slices.Min(costs) < mean-dearest {
				t.Errorf("%d reps in %d shards: %d runs, costs %v", reps, count, runs, costs)
			}
		}
	}
}

func shares(p *plan.Plan, count int) (shares []map[string]int) {
	for own, split := 0, NewSplit(p, count); own < count; own++ {
		shares = append(shares, map[string]int{})
		for b := range split.Missing(own, &stored.Inventory{}) {
			for _, index := range b.Points() {
				shares[own][fmt.Sprint(p.Entries[index].ID, b.FirstRep)] = int(b.Reps)
			}
		}
	}
	return shares
}

func TestOrderInTheSpecDoesNotMoveShards(t *testing.T) {
	a := parse(t, "reps: 11\nparams: {method: b, gain: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]}\nstudies: {x: "+
		"{params: {size: [1, 2, 3]}}, y: {}}")
	b := parse(t, "reps: 11\nparams: {gain: [11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1], method: b}\nstudies: {y: {}, "+
		"x: {params: {size: [3, 1, 2]}}}")
	if !reflect.DeepEqual(shares(a, 2), shares(b, 2)) {
		t.Error("the shares differ")
	}
}

func TestLargeSplitIsEvenWithFewSpans(t *testing.T) {
	const count = 300
	p := parse(t, "reps: 1001\nparams: {method: [a, b], size: {from: 20, to: 2019, step: 1}}")
	split, costs, next, spans := NewSplit(p, count), make([]float64, count), make([][][2]int64,
		len(p.Entries)), 0
	for own := range costs {
		for b := range split.Missing(own, &stored.Inventory{}) {
			costs[own], spans = costs[own]+b.Seconds(p), spans+len(b.Points())
			for _, index := range b.Points() {
				next[index] = append(next[index], [2]int64{b.FirstRep, b.FirstRep + b.Reps})
			}
		}
	}
	for index, ranges := range next {
		slices.SortFunc(ranges, func(a, b [2]int64) int { return int(a[0] - b[0]) })
		for i, r := range append(ranges, [2]int64{1001}) {
			if i == 0 && r[0] != 0 || i > 0 && r[0] != ranges[i-1][1] {
				t.Fatalf("point %d has the reps %v", index, ranges)
			}
		}
	}
	if slices.Max(costs) > 1.01*slices.Min(costs) || spans > 4*len(p.Entries) {
		t.Errorf("costs from %v to %v, in %d spans", slices.Min(costs), slices.Max(costs), spans)
	}
}

// This is the example in the comment of Split.
func TestSpareRepsGoByTheirMiddle(t *testing.T) {
	p := parse(t, "reps: 5\nparams: {size: [1, 3]}")
	for shard, want := range []string{"A0+2 B0+2 A4+1", "A2+2 B2+2 B4+1"} {
		var got []string
		for b := range NewSplit(p, 2).Missing(shard, &stored.Inventory{}) {
			got = append(got, fmt.Sprintf("%c%d+%d", 'A'+b.Points()[0], b.FirstRep, b.Reps))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("shard %d has %v, want %s", shard, got, want)
		}
	}
}
