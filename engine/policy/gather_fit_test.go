package policy

import (
	"math/rand/v2"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// onStart is a policy that only lends its chip to a test.
type onStart func(*engine.Chip)

func (use onStart) Start(chip *engine.Chip) engine.Rules {
	use(chip)
	return engine.Rules{}
}

func TestTreeFindsTheCoresThatAScanDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 31))
	workload := engine.Workload{Execution: taskset.Execution{Ratio: 1}, Horizon: taskset.Millisecond}
	for range 300 { // Round sizes make many ties.
		workload.Tasks = append(workload.Tasks, taskset.Task{Period: 10 * taskset.Millisecond, WCETMs: float64(1+r.IntN(9)) / 10})
	}
	compared := 0
	compare := func(chip *engine.Chip) {
		var cores []*engine.Core
		var tree, scan fitter
		for i := range chip.CoreCount() {
			cores = append(cores, chip.Core(i))
			tree.reset(cores)
			scan.reset(cores)
			scan.hasTree = false
			for k := 0; k < chip.TaskCount() && tree.hasTree; k++ {
				task, limit := chip.Task(k), float64(r.IntN(12))/20
				fit, emptiest := scan.firstWithin(task, limit), scan.emptiest(task)
				if tree.firstWithin(task, limit) != fit || tree.emptiest(task) != emptiest {
					t.Fatalf("task %d on %d cores: the tree does not find the cores %d and %d", k, len(cores), fit, emptiest)
				}
				place := max(fit, emptiest)
				load := scan.loads[place] + task.Utilization()
				tree.setLoad(place, load)
				scan.setLoad(place, load)
				compared++
			}
		}
	}
	platform := engine.Platform{Cores: 40, Power: power.Default()}
	if _, err := new(engine.Simulator).Run(t.Context(), &platform, &workload, onStart(compare)); err != nil || compared == 0 {
		t.Errorf("compared %d searches, with the error %v", compared, err)
	}
}
