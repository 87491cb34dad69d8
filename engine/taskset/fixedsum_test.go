package taskset

import (
	"testing"

	"github.com/rtsweep/rtsweep/rng"
)

func TestOnlyTriesThatFailAreSkipped(t *testing.T) {
	skipped, accepted := 0, 0
	for seed := range uint64(1500) {
		tasks := make([]Task, []int{3, 20, 100, 2000}[seed%4])
		mean := []float64{0.5, 0.45, 0.3, 0.15, 0.11}[seed%5]
		total := mean * float64(len(tasks))
		rate, _ := rateForMean(mean, 1e-3, 1/mean, 24)
		quick, plain := rng.New(seed), rng.New(seed)
		skips, accepts := skipsHopelessTry(len(tasks), total, rate, &quick), tryTilted(tasks, total, rate, &plain)
		switch {
		case skips && (accepts || quick != plain), !skips && quick != rng.New(seed):
			t.Fatalf("seed %d: skipped is %v, accepted is %v, and the streams are %v, %v", seed, skips, accepts, quick, plain)
		case skips:
			skipped++
		case accepts:
			accepted++
		}
	}
	if skipped < 500 || accepted < 50 {
		t.Errorf("only %d tries were skipped, and %d accepted", skipped, accepted)
	}
}
