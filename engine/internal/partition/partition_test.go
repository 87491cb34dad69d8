package partition

import (
	"slices"
	"testing"

	"github.com/rtsweep/rtsweep/engine/analysis"
	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

// place puts tasks on equal cores in groups of the given sizes, and returns each task's home.
func place(t *testing.T, p *Placer, rule Rule, groupSizes []int, tasks []taskset.Task) (homes []int) {
	island := state.Island{Cluster: &hardware.Cluster{TopSpeed: 1}}
	var chip state.Chip
	for _, size := range groupSizes {
		for range size {
			chip.Cores = append(chip.Cores, new(state.NewCore(len(chip.Cores), nil, &island)))
		}
	}
	for i := range tasks {
		chip.Tasks = append(chip.Tasks, new(state.NewTask(i, &tasks[i])))
	}
	p.Sort(tasks, false)
	if err := p.Place(&chip, groupSizes, &rule); err != nil {
		t.Fatal(err)
	}
	for _, task := range chip.Tasks {
		homes = append(homes, task.Home().Index())
	}
	return homes
}

func TestHeuristics(t *testing.T) {
	// They are placed in the order 0.7, 0.5, 0.4 and 0.1. Task i names core 3 - i.
	var tasks []taskset.Task
	for i, wcetMs := range []float64{1, 5, 7, 4} {
		tasks = append(tasks, taskset.Task{Period: 10 * ms, WCETMs: wcetMs, Core: 3 - i, HasCore: true})
	}
	for name, c := range map[string]struct {
		rule       Rule
		groupSizes []int
		want       []int
	}{
		"worst fit adds 0.1 to 0.4": {Rule{Heuristic: WorstFit}, []int{1, 1, 1}, []int{2, 1, 0, 2}},
		"first fit adds 0.1 to 0.7": {
			Rule{Heuristic: FirstFit, Capacity: 1}, []int{1, 1, 1}, []int{0, 1, 0, 1},
		},
		"best fit adds 0.1 to 0.9": {
			Rule{Heuristic: BestFit, Capacity: 1}, []int{1, 1, 1}, []int{1, 1, 0, 1},
		},
		"what fits nowhere goes to the least": {Rule{Heuristic: FirstFit}, []int{1, 1}, []int{0, 1, 0, 1}},
		"a group's load is for each core":     {Rule{Heuristic: WorstFit}, []int{1, 3}, []int{1, 1, 1, 0}},
		"a named core means its group":        {Rule{Heuristic: AsGiven}, []int{2, 2}, []int{2, 2, 0, 0}},
	} {
		if got := place(t, new(Placer), c.rule, c.groupSizes, tasks); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// Under RM on one core, the second task responds in 6 + 2 × 5 = 16, which is past its period.
func TestTheTestDecidesWhatFits(t *testing.T) {
	tasks := []taskset.Task{{Period: 10 * ms, WCETMs: 5}, {Period: 14 * ms, WCETMs: 6}}
	rule := Rule{Heuristic: FirstFit, Capacity: 1, Test: analysis.RTA, Order: analysis.RM}
	var p Placer
	if place(t, &p, rule, []int{1}, tasks); p.Passes() {
		t.Error("both pass on one core")
	}
	if homes := place(t, &p, rule, []int{1, 1}, tasks); !slices.Equal(homes, []int{0, 1}) || !p.Passes() {
		t.Fatalf("on two cores, the homes are %v", homes)
	}
	boundsMs := p.ResponseBoundsMs(func(*state.Core, int) float64 { return 0.5 })
	if !slices.Equal(boundsMs, []float64{10, 12}) {
		t.Errorf("at half speed, the bounds are %v", boundsMs)
	}
}
