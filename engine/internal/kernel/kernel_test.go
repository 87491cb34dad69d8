package kernel

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/rtsweep/rtsweep/engine/hardware"
	"github.com/rtsweep/rtsweep/engine/internal/state"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const ms = taskset.Millisecond

// edf ranks by deadline. It neither expires nor assigns.
type edf struct{}

func (edf) Rank(j *Job) (first, second int64)            { return int64(j.Deadline()), int64(j.Arrival()) }
func (edf) Expiry(*Job) taskset.Time                     { return state.Never }
func (edf) Assign(_ int, ready []*Job) ([]*Job, float64) { return ready, math.Inf(1) }
func (edf) JobReady(int, *Job)                           {}
func (edf) JobGone(int, *Job)                            {}
func (edf) Dispatch(int) (_, _ []*Job, _ float64)        { return nil, nil, math.Inf(1) }

// started returns a kernel that is ready to run, with one group of cores at full speed. Its tasks are
// pairs of a period and a WCET in ms, and its horizon is 12 ms.
func started(cores int, features state.Features, tasks ...[2]float64) *Kernel {
	cluster := hardware.Cluster{Cores: cores, Power: power.Default(), TopSpeed: 1}
	setup := Setup{
		Workload:   state.Workload{Execution: taskset.Execution{Ratio: 1}, Horizon: 12 * ms},
		Islands:    []state.Island{{Cores: cores, Cluster: &cluster}},
		GroupSizes: []int{cores},
	}
	for _, task := range tasks {
		setup.Tasks = append(setup.Tasks, taskset.Task{Period: taskset.FromMs(task[0]), WCETMs: task[1]})
	}
	var chip state.Chip
	k := new(Kernel)
	k.Reset(&chip, &setup)
	for _, task := range chip.Tasks {
		chip.Cores[0].Adopt(task)
	}
	rules := state.Rules{Features: features, Floor: state.WholeShare, Ceiling: state.WholeShare}
	k.Start(&rules, Scheduler{Calls: edf{}}, nil)
	return k
}

func TestARunTakesTheLeanestLoopThatSupportsIt(t *testing.T) {
	for name, c := range map[string]struct {
		cores    int
		features state.Features
		want     func(*Kernel, context.Context) error
	}{
		"one core":                   {1, state.IrregularJobs, (*Kernel).runLone},
		"one core, no preemption":    {1, state.NonPreemption, (*Kernel).runSteady},
		"a group":                    {2, state.OtherScheduling, (*Kernel).runSteady},
		"a group with aborts":        {2, state.Aborts, (*Kernel).runSole},
		"one core, an unknown field": {1, state.Unlisted, (*Kernel).runGeneral},
		"a group, an unknown field":  {2, state.Unlisted, (*Kernel).runGeneral},
	} {
		k := started(c.cores, c.features, [2]float64{4, 1})
		k.enter(&k.subsystems[0])
		got := k.chooseLoop()
		if reflect.ValueOf(got).Pointer() != reflect.ValueOf(c.want).Pointer() {
			t.Errorf("%s: it takes another loop", name)
		}
	}
}

// A is (4, 1) and B is (12, 6). A runs from 0, 4 and 8. B runs from 1 to 4, is preempted, and runs from 5 to 8.
func TestEachLoopGivesTheSameSchedule(t *testing.T) {
	for _, features := range []state.Features{0, state.NonPreemption, state.Aborts, state.Unlisted} {
		got, err := started(1, features, [2]float64{4, 1}, [2]float64{12, 6}).Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		isTimed := math.Abs(got.BusyMs-9)+math.Abs(got.IdleMs-3)+math.Abs(got.SumResponseMs-11) < 1e-9
		if !isTimed || got.Finished != 4 || got.Preemptions != 1 || got.Misses != 0 {
			t.Errorf("with the features %b: %+v", features, got)
		}
	}
}
