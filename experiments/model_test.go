package experiments

import (
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

var update = flag.Bool("update", false, "rewrite the generated tables in docs/, and add new golden columns")

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func runSpec(t *testing.T, source string, overrides sweep.Overrides) *sweep.Results {
	t.Helper()
	plan, err := sweep.Load(t.Context(), New(), source, overrides)
	must(t, err)
	return runPlan(t, plan)
}

func runPlan(t *testing.T, plan *sweep.Plan) *sweep.Results {
	t.Helper()
	dir := t.TempDir()
	_, err := plan.Run(t.Context(), dir, sweep.Options{})
	must(t, err)
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	return results
}

func hashOf(t *testing.T, table func(context.Context) (output.Table, error)) string {
	t.Helper()
	rows, err := table(t.Context())
	must(t, err)
	path := filepath.Join(t.TempDir(), "t.csv")
	must(t, rows.Save(path))
	text, err := os.ReadFile(path)
	must(t, err)
	return fmt.Sprintf("%.8x", sha256.Sum256(text))
}

// Every release must open this folder, whole. Never make it again.
func TestOpensFormat1(t *testing.T) {
	results, err := sweep.Open(t.Context(), nil, "testdata/format-1")
	must(t, err)
	if s := results.Status; !s.Complete || s.Done != 48 {
		t.Errorf("%+v", s)
	}
	releasedSummary := func(ctx context.Context) (output.Table, error) {
		summary, err := results.Tabulate(ctx, "")
		must(t, err)
		b := summary.Table
		b.Columns = b.Columns[:b.Index("energy_mj_max")] // This is the first column that a later release added.
		return b.Table(), nil
	}
	const want = "fe9146f2ce417816 5915ba08472e7ef0"
	if got := hashOf(t, results.Runs) + " " + hashOf(t, releasedSummary); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	// Its rows are of model version 1, whose last bits differ.
	_, err = results.Rerun(t.Context(), New(), true, 1)
	if err == nil || !strings.Contains(err.Error(), "version 1") {
		t.Errorf("got %v, want a refusal that names the version", err)
	}
}

func oneRun(t *testing.T, settings ...string) *sweep.Replay {
	t.Helper()
	plan, err := sweep.Parse(t.Context(), New(), "", []byte("{}"), sweep.Overrides{Set: settings})
	must(t, err)
	run, err := plan.Find("", nil, 0)
	must(t, err)
	return run
}

func TestNoAllocations(t *testing.T) {
	model := New()
	values := make([]float64, len(model.Describe().Metrics))
	all := []string{
		"scheduler=rm test=rta partition=first-fit jitter_ratio=0.1 arrival_spread=1 preemption=none",
		"test=qpa deadline_spread=0.5 generator=automotive",
		"wcet_scale=0.5", "wcet_scale=5 jitter_ratio=0.1", "wcet_scale=1.5 task_file=testdata/listed-work.csv",
		"test=global-rta placement=clustered cores=4 cluster_cores=2 migration_cost_ms=0.1 policy=race-to-idle",
	}
	for _, policy := range model.plugins.Policies.Names {
		for _, workload := range []string{
			"cores=2", "cores=50", "generator=fill", "period_menu_ms=5,10,50", "task_file=testdata/mixed.csv",
			"chip=hikey960 partition=efficient", "wake_latency_ms=1 wake_timing=late", "response_times=on",
			"stall_ratio=0.4 power_spread=0.5 generator=fill",
			"core_resistance_k_per_w=10", "chip=hikey960 core_resistance_k_per_w=100 throttle_c=47",
		} {
			all = append(all, workload+" policy="+policy+map[string]string{"cc-rm": " scheduler=rm"}[policy])
		}
	}
	for _, scheduler := range []string{"edf", "rm", "dm", "edzl", "llf", "pd2", "run"} {
		all = append(all, "cores=4 utilization=0.9 scheduler="+scheduler)
		all = append(all, "cores=4 utilization=1 placement=global on_miss=abort scheduler="+scheduler)
		all = append(all, "cores=4 placement=global core_resistance_k_per_w=10 throttle_c=50 scheduler="+scheduler)
	}
	for _, settings := range all {
		point := oneRun(t, strings.Fields(settings+" horizon_ms=100")...).Point()
		s := model.NewSimulator()
		var seed uint64
		// Count the total of twenty runs, because an average would round rare allocations away. Take the least of three
		// counts, because the runtime fills its cache of type assertions at a random moment.
		twenty := func() {
			for range 20 {
				seed++
				must(t, s.Run(context.Background(), point, seed, values))
			}
		}
		count := func() float64 { return testing.AllocsPerRun(1, twenty) }
		if allocations := min(count(), count(), count()); allocations != 0 {
			t.Errorf("%s: %v allocations in 20 runs", settings, allocations)
		}
	}
}

func TestImpossiblePoints(t *testing.T) {
	for _, c := range []struct{ spec, want string }{
		{"params:\n  utilization: 0.9\n  tasks: 3\n  cores: [2, 4]",
			"s:3: impossible point: utilization 0.9 × 4 cores is more than 3 tasks"},
		{"params:\n  period_min_ms: 200", "s:2: no multiple of period_step_ms"},
		{"params:\n  horizon_ms: 1e11",
			"s:2: a run of 1e+11 ms would release about 5.2e+10 jobs, past the limit of 10^10"},
		{"params: {generator: fill, max_task_utilization: 1e-5}", "limit of 10,000 tasks"},
		{"params: {cores: 1025}", "[1, 1024]"},
		{"params: {policy: la-reallo}", `the nearest is "la-realloc"`},
		{"params: {horizon: 5}", `the nearest is "horizon_ms"`},
		{"params: {power_model: cmos-7nm}", "give a file or cmos-70nm"},
	} {
		_, err := sweep.Parse(t.Context(), New(), "s", []byte(c.spec), sweep.Overrides{})
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.spec, err, c.want)
		}
	}
}

func TestGantt(t *testing.T) {
	const tasks = "task_file=../docs/examples/three-tasks.csv"
	run := oneRun(t, tasks, "exec_ratio=1", "sleep_threshold_ms=2", "horizon_ms=8")
	chart, err := New().Gantt(t.Context(), run, 1.75, 4.5)
	must(t, err)
	var got []string
	for _, bar := range chart.Bars {
		got = append(got, fmt.Sprintf("%d:%d:%.3g-%.3g", bar.Lane, bar.Shade, bar.From, bar.To))
	}
	// As in the paper's figure 2: T3 joins T1 at 2, and the other core sleeps until 4.
	const want = "0:1:1.5-2 1:1:1.5-2 0:0:2-3.5 0:0:3.5-4 1:2:2-4 1:0:4-5 0:0:4-5.5"
	deadlines := len(chart.Marks)
	chart.Marks = slices.DeleteFunc(chart.Marks, func(m report.Mark) bool { return m.Shape == report.Tick })
	if deadlines -= len(chart.Marks); deadlines != 5 {
		t.Errorf("%d deadlines are marked", deadlines)
	}
	marks := chart.Marks
	if strings.Join(got, " ") != want || len(marks) != 6 || marks[2].FromLane != 1 || marks[2].Owner != 2 {
		t.Errorf("bars %v\nmarks %+v", got, chart.Marks)
	}
}
