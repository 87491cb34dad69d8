package partition

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A plainChooser is a heuristic with no short cut. It looks at every bin, and gives each to the test.
type plainChooser struct {
	*Placer
	rule Rule
}

func (c plainChooser) GroupFor(t *state.Task) int {
	chosen, most := -1, state.Share(0)
	for i := range c.bins {
		load := c.bins[i].loadWith(t)
		isBetter := chosen < 0 || c.rule.Heuristic == BestFit && load > most+state.ToleranceShare
		if c.rule.Heuristic != WorstFit && isBetter && c.hasRoom(&c.bins[i], t, load) {
			chosen, most = i, load
		}
	}
	return chosen
}

func (c plainChooser) hasRoom(b *bin, t *state.Task, load state.Share) bool {
	isWithin := load <= state.ShareOf(c.rule.Capacity)+state.ToleranceShare
	if c.rule.Test == analysis.None || !isWithin && c.rule.Capacity < 1 {
		return isWithin
	}
	system := analysis.System{Cores: b.cores, Speed: 1, Order: c.rule.Order}
	for _, other := range c.chip.Tasks {
		if other == t || other.Home() == b.home {
			system.Tasks = append(system.Tasks, *other.Spec())
		}
	}
	return c.analyzer.Passes(c.rule.Test, &system)
}

func TestShortCutsChangeNoHome(t *testing.T) {
	var quick, plain Placer
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		rule := []Rule{
			{}, {}, {Test: analysis.RTA, Order: analysis.RM}, {Test: analysis.QPA, Order: analysis.EDF},
			{Test: analysis.GlobalRTA, Order: analysis.DM},
		}[seed%5]
		rule.Heuristic, rule.Capacity = Heuristic(seed%3), []float64{1, 0.7}[r.IntN(2)]
		groupSizes := slices.Repeat([]int{1}, 1+r.IntN(70))
		if rule.Test == analysis.GlobalRTA {
			groupSizes = slices.Repeat([]int{2}, 1+r.IntN(8))
		}
		// The loads are tenths, and some are off by less or more than the tolerance.
		tasks := make([]taskset.Task, 1+r.IntN(5*len(groupSizes)))
		for i := range tasks {
			period := taskset.Time(2+r.IntN(20)) * ms
			load := float64(1+r.IntN(6))/10 + float64(r.IntN(4))*0.4e-9
			tasks[i] = taskset.Task{Period: period, WCETMs: load * period.Ms(), Deadline: period - taskset.Time(seed%2)*ms}
		}
		got := place(t, &quick, rule, groupSizes, tasks)
		want := place(t, &plain, Rule{Chooser: plainChooser{&plain, rule}}, groupSizes, tasks)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
