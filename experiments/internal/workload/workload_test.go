package workload_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/experiments/internal/pointtest"
	"github.com/rtsweep/rtsweep/experiments/internal/workload"
)

func TestGeneratedSetsKeepTheirPromises(t *testing.T) {
	var maker workload.Maker
	for settings, wantLoad := range map[string]float64{
		"generator=automotive cores=3":                     3 * 0.9,
		"generator=automotive chip=juno-r0":                0.9 * (4*447 + 2*1023) / 1024,
		"chip=juno-r0 tasks=4 deadline_spread=1":           0.9 * (4*447 + 2*1023) / 1024,
		"deadline_spread=0.5 jitter_ratio=0.25 tasks=1000": 2 * 0.9,
	} {
		tasks := maker.Make(pointtest.Resolve(t, settings+" utilization=0.9"), 1).Tasks
		var load, shortened float64
		for _, task := range tasks {
			if err := task.Check(); err != nil {
				t.Fatal(err)
			}
			load += task.WCETMs / task.Period.Ms()
			roomMs := task.Period.Ms() - task.WCETMs
			shortened += (task.Period - task.RelativeDeadline()).Ms() / roomMs / float64(len(tasks))
			if task.Density() > 1 || len(tasks) == 1000 && task.Jitter != task.Period/4 {
				t.Errorf("%s: %+v", settings, task)
			}
		}
		if math.Abs(load-wantLoad) > 1e-9 || len(tasks) == 1000 && math.Abs(shortened-0.25) > 0.02 {
			t.Errorf("%s: a load of %v, and deadlines shortened by %v", settings, load, shortened)
		}
	}
}

// A Maker keeps its last set. That must never show in the next set that it makes.
func TestAUsedMakerMakesWhatANewOneDoes(t *testing.T) {
	var used workload.Maker
	for _, c := range []struct {
		settings string
		seed     uint64
	}{
		{"tasks=5", 1}, {"tasks=5", 2}, {"tasks=5 jitter_ratio=0.1", 2}, {"tasks=5", 2}, {"tasks=6", 2},
		{"period_menu_ms=5", 2}, {"period_menu_ms=7", 2},
	} {
		point := pointtest.Resolve(t, c.settings)
		got, want := used.Make(point, c.seed).Tasks, new(workload.Maker).Make(point, c.seed).Tasks
		if !slices.Equal(got, want) {
			t.Errorf("%s with seed %d: got %v, want %v", c.settings, c.seed, got, want)
		}
	}
}
