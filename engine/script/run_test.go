package script

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	builtin "github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file has what the other tests share.

const ms = taskset.Millisecond

// A bench is the input of a run, and its simulator.
type bench struct {
	t         *testing.T
	simulator engine.Simulator
	host      Host
	platform  engine.Platform
	workload  engine.Workload
	policy    engine.Policy
}

// newBench returns a bench that runs some tasks for 40 ms, on cores with the speeds 0.5 and 1. Unless a task has an
// ACET, its jobs take its WCET.
func newBench(t *testing.T, cores int, tasks ...taskset.Task) *bench {
	model, err := power.FromTable([]power.OperatingPoint{
		{Frequency: 1, ActiveW: 1, IdleW: 0.25, HasIdle: true}, {Frequency: 2, ActiveW: 4, IdleW: 0.5, HasIdle: true},
	})
	if err != nil {
		t.Fatal(err)
	}
	return &bench{
		t: t, host: Host{KeepsPrints: true}, policy: builtin.FullSpeed(),
		platform: engine.Platform{Cores: cores, Power: model, PartitionCapacity: 1, SleepThresholdMs: 2},
		workload: engine.Workload{
			Tasks: tasks, Horizon: 40 * ms, Execution: taskset.Execution{Model: taskset.Fixed, Ratio: 1},
		},
	}
}

func task(periodMs, wcetMs float64) taskset.Task {
	return taskset.Task{Period: taskset.FromMs(periodMs), WCETMs: wcetMs}
}

// use loads a script, and makes it the bench's plug-in of its kind.
func (b *bench) use(kind Kind, source string) Plugin {
	b.t.Helper()
	loaded, err := Load(kind, "s.star", []byte(source))
	if err != nil {
		b.t.Fatal(err)
	}
	plugin := loaded.New()
	plugin.SetHost(&b.host)
	switch kind {
	case Policy:
		b.policy = plugin.(engine.Policy)
	case Scheduler:
		b.platform.Scheduling.Scheduler = plugin.(engine.Scheduler)
	case Test:
		b.platform.Scheduling.Tester = plugin.(engine.Tester)
	case Partition:
		b.platform.Partitioner = plugin.(engine.Partitioner)
	}
	return plugin
}

func (b *bench) try() (_ engine.Result, err error) {
	defer Recover(&err)
	return b.simulator.Run(cmp.Or(b.host.Context, context.Background()), &b.platform, &b.workload, b.policy)
}

func (b *bench) run() engine.Result {
	b.t.Helper()
	result, err := b.try()
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

// printed performs a run, and returns what its scripts print, without the places.
func (b *bench) printed() (texts []string) {
	b.t.Helper()
	b.run()
	for _, line := range b.host.TakePrints() {
		_, text, _ := strings.Cut(line, ": ")
		texts = append(texts, text)
	}
	return texts
}

// rounded drops the errors of rounding from a time or a speed.
func rounded(x float64) float64 { return math.Abs(math.Round(x*1e4) / 1e4) }

// wantError checks how an error starts, and that it has some further text.
func wantError(t *testing.T, err error, start, further string) {
	t.Helper()
	if got := fmt.Sprint(err); !strings.HasPrefix(got, start) || !strings.Contains(got, further) {
		t.Errorf("got the error %.600s\nwant one that starts with %q and has %q", got, start, further)
	}
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if got, want := strings.Join(got, "\n"), strings.Join(want, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
