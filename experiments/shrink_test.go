package experiments

import (
	"cmp"
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
)

var setsToShrink = flag.Int("shrink-sets", 1, "sets that TestShrinkFindsDhallsEffect shrinks")

func shrinkRun(t *testing.T, settings string, rep int64, formula string) *Shrunk {
	t.Helper()
	model := New()
	plan, err := planOf(t, model, settings)
	must(t, err)
	run, err := plan.Find("", nil, rep)
	must(t, err)
	condition, err := plan.Condition(formula)
	must(t, err)
	shrunk, err := model.Shrink(t.Context(), run, condition)
	must(t, err)
	return shrunk
}

// firstMissUnderGlobalEDF simulates tasks of whole numbers one ms at a time, and shares no code with the engine. It
// returns 0 if no deadline is missed.
func firstMissUnderGlobalEDF(tasks []taskset.Task, cores, horizonMs int) int {
	type job struct{ release, deadline, left int }
	var pending []job
	for now := range horizonMs + 1 {
		if slices.ContainsFunc(pending, func(j job) bool { return j.deadline == now }) {
			return now
		}
		for _, task := range tasks {
			if period := int(task.Period.Ms()); now%period == 0 {
				pending = append(pending, job{now, now + period, int(task.WCETMs)})
			}
		}
		slices.SortStableFunc(pending, func(a, b job) int { return cmp.Or(a.deadline-b.deadline, a.release-b.release) })
		for i := range min(cores, len(pending)) {
			pending[i].left--
		}
		pending = slices.DeleteFunc(pending, func(j job) bool { return j.left == 0 })
	}
	return 0
}

func TestShrinkFindsDhallsEffect(t *testing.T) {
	const settings = "tasks=8 cores=2 utilization=0.69 placement=global exec_ratio=1"
	plan, err := planOf(t, New(), settings)
	must(t, err)
	s := New().newSimulator()
	// Rep 519 is the first that misses.
	for rep, found := int64(519), 0; found < *setsToShrink; rep++ {
		run, err := plan.Find("", nil, rep)
		must(t, err)
		if metricsText(t, s, run); s.outcome.DeadlineMisses == 0 {
			continue
		}
		found++
		shrunk := shrinkRun(t, settings, rep, "deadline_misses > 0")
		t.Logf("rep %d, %d runs: %s", rep, shrunk.Runs, strings.Fields(string(shrunk.Table))[1:])
		utilization := 0.0
		for _, task := range shrunk.Tasks {
			utilization += task.WCETMs / task.Period.Ms()
			isWhole := task.Period%taskset.Millisecond == 0 && task.WCETMs == float64(int(task.WCETMs))
			if !isWhole || task.Period.Ms() > 12 || task.Density() > 1 {
				t.Errorf("rep %d: %+v", rep, task)
			}
		}
		hasPlainHeader := strings.HasPrefix(string(shrunk.Table), "name,period_ms,wcet_ms\n")
		if len(shrunk.Tasks) > 4 || utilization > 2*0.69*1.05 || !hasPlainHeader {
			t.Errorf("rep %d: a utilization of %v in\n%s", rep, utilization, shrunk.Table)
		}
		missMs := firstMissUnderGlobalEDF(shrunk.Tasks, 2, 1000)
		if missMs == 0 || !slices.Contains(shrunk.Settings, fmt.Sprint("horizon_ms=", missMs)) {
			t.Errorf("rep %d: the first miss is at %d ms, and the settings are %v", rep, missMs, shrunk.Settings)
		}
	}
}

func TestShrinkIsRepeatableAndFoldsInTheScale(t *testing.T) {
	const settings = "cores=1 tasks=6 utilization=0.45 wcet_scale=2 scheduler=rm test=liu-layland horizon_ms=500"
	const formula = "not schedulable and no_miss_seen"
	shrunk := shrinkRun(t, settings, 1, formula)
	// The bound for two tasks is 0.828, and these have 0.833. Every job takes its WCET, and the horizon stays.
	const table = "name,period_ms,wcet_ms,job_work_ms\nT1,2,1,1\nT2,3,1,1\n"
	const kept = "policy=full-speed cores=1 scheduler=rm test=liu-layland horizon_ms=500"
	if string(shrunk.Table) != table || strings.Join(shrunk.Settings, " ") != kept || shrunk.Rep != 1 {
		t.Errorf("got %v and\n%s", shrunk.Settings, shrunk.Table)
	}
	if again := shrinkRun(t, settings, 1, formula); !reflect.DeepEqual(again, shrunk) {
		t.Errorf("a second search gives %+v, not %+v", again, shrunk)
	}
}
