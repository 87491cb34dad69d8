package engine_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// A diary writes down what it is told. It sets each task's timer to the deadline of its last job.
type diary struct{ lines []string }

func (*diary) Start(*engine.Chip) engine.Rules { return engine.Rules{SpeedFloor: 1} }

func (d *diary) note(task *engine.Task, what ...any) {
	nowMs := rounded(task.Core().NowMs())
	d.lines = append(d.lines, fmt.Sprintf("%g %s %s", nowMs, task.Spec().Name, fmt.Sprint(what...)))
}

func (d *diary) JobReleased(task *engine.Task, core *engine.Core) {
	d.note(task, "is released on ", core.Index())
}

func (d *diary) JobStarted(task *engine.Task, core *engine.Core) {
	d.note(task, "starts on ", core.Index())
}

func (d *diary) JobEnded(task *engine.Task, deadlineNs int64, workMs float64) int64 {
	d.note(task, "ends after ", workMs)
	return deadlineNs
}

func (d *diary) TimerExpired(task *engine.Task) { d.note(task, "expires") }

func TestAFollowerIsToldOfEveryJob(t *testing.T) {
	// B's work of 3.5 does not fit before its deadline. It is aborted, and the policy sees only its WCET.
	w := atWCET(5.5,
		taskset.Task{Name: "A", Period: 5 * ms, Deadline: 2 * ms, WCETMs: 2, Jobs: &taskset.Jobs{WorkMs: []float64{1}}},
		taskset.Task{Name: "B", Period: 5 * ms, Deadline: 3 * ms, WCETMs: 4, Jobs: &taskset.Jobs{WorkMs: []float64{3.5}}})
	p := defaultPlatform(2)
	p.Scheduling = engine.Scheduling{GroupCores: 2, Aborts: true}
	var d diary
	run(t, new(engine.Simulator), p, w, &d)
	const want = "0 A is released on 0, 0 B is released on 0, 0 A starts on 0, 0 B starts on 1, " +
		"1 A ends after 1, 2 A expires, 3 B ends after 4, 3 B expires, " +
		"5 A is released on 0, 5 B is released on 1, 5 A starts on 0, 5 B starts on 1"
	if got := strings.Join(d.lines, ", "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// An everAsking policy is pure-dvs, written as a governor.
type everAsking struct{}

func (everAsking) Start(*engine.Chip) engine.Rules { return engine.Rules{PacesIdleCores: true} }

func (everAsking) Pace(core *engine.Core) (speed, forMs float64) {
	return core.DynamicUtilization(), math.Inf(1)
}

func TestIdleCoresCanBePaced(t *testing.T) {
	var s engine.Simulator
	for seed := range uint64(50) {
		p, w := chipScenario(seed)
		if found := differences(run(t, &s, p, w, everAsking{}), run(t, &s, p, w, policy.PureDVS()), 1e-9); found != nil {
			t.Errorf("seed %d: %v", seed, found)
		}
	}
}
