package experiments

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/policy"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

func fileWith(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func rowOf(t *testing.T, settings ...string) *output.Batch {
	t.Helper()
	row, err := oneRun(t, settings...).Run(t.Context(), New().NewSimulator())
	must(t, err)
	return row
}

// textOf returns some cells of a row, separated by spaces. A null cell is written as "-".
func textOf(b *output.Batch, row int, columns string) string {
	var cells []string
	for name := range strings.FieldsSeq(columns) {
		cell := b.Cell(row, b.Index(name))
		text := cell.Text
		if b.Columns[b.Index(name)].Type != output.Text && !math.IsNaN(cell.Number) {
			text = fmt.Sprintf("%.9g", cell.Number)
		}
		cells = append(cells, cmp.Or(text, "-"))
	}
	return strings.Join(cells, " ")
}

// The cases were worked out in exact fractions.
func TestWorkedSchedules(t *testing.T) {
	data, err := os.ReadFile("testdata/schedulers.jsonl")
	must(t, err)
	ran := 0
	for line := range bytes.Lines(data) {
		var c struct {
			Name   string
			Tasks  []map[string]any
			Params map[string]any
			Want   map[string]*float64
		}
		must(t, json.Unmarshal(line, &c))
		table := "period,wcet,deadline,offset,priority,arrival_times,job_work\n"
		for _, k := range c.Tasks {
			table += fmt.Sprintf("%v,%v,%v,%v,%v,%v,%v\n",
				k["period"], k["wcet"], k["deadline"], k["offset"], k["priority"], k["arrival_times"], k["job_work"])
		}
		settings := []string{"task_file=" + fileWith(t, table)}
		for name, value := range c.Params {
			settings = append(settings, fmt.Sprint(name, "=", value))
		}
		row := rowOf(t, settings...)
		for name, want := range c.Want {
			got := row.Cell(0, row.Index(name)).Number
			if math.IsNaN(got) != (want == nil) || want != nil && math.Abs(got-*want) > 1e-6 {
				t.Errorf("%s: %s = %v in %s", c.Name, name, got, line)
			}
		}
		ran++
	}
	if ran != 60 {
		t.Errorf("ran %d cases, want 60", ran)
	}
}

func TestSenselessCombinationsAreRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"scheduler=rm policy=la-dvs":                  "only under preemptive partitioned EDF",
		"placement=global policy=la-realloc":          "the policy la-realloc cannot work with",
		"preemption=none policy=la-hybrid":            "preemption=none",
		"scheduler=pd2 preemption=none":               "by preempting jobs",
		"scheduler=run arrival_spread=0.1":            "needs periodic tasks",
		"scheduler=fp":                                "a priority for each task",
		"placement=clustered":                         "needs cluster_cores",
		"cluster_cores=2":                             "is for placement=clustered",
		"placement=clustered cores=6 cluster_cores=4": "do not divide",
		"test=rta":                                      "is for fixed priorities",
		"test=qpa placement=global":                     "one core at a time",
		"test=gfb scheduler=rm":                         "is for edf",
		"test=gfb preemption=none":                      "for preemptive scheduling",
		"test=hyperbolic scheduler=rm jitter_ratio=0.1": "use rta",
		"horizon_ms=0":                                  "needs the parameter test",
		"partition=file":                                "a core, from 0, for each task",
		"scheduler=llf quantum_ms=1e-6":                 "limit of 10^10 quanta × tasks",
		"chip=juno-r0 cores=6":                          "cores cannot be set with chip",
		"chip=juno-r0 sleep_power_w=0":                  "sleep_power_w cannot be set with chip",
		"chip=juno-r0 placement=global":                 "whose cores are unequal",
		"cores=6 cores_per_domain=4":                    "do not divide into islands",
		"cores_per_domain=1 dvs_domain=per-core":        "set one",
	} {
		_, err := sweep.Parse(t.Context(), New(), "", []byte("{}"), sweep.Overrides{Set: strings.Fields(settings)})
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}

func TestDefaultsFollowWhatIsSet(t *testing.T) {
	const columns = "policy response_times quantum_ms partition generator cores schedulable"
	for settings, want := range map[string]string{
		"cores=2":            "la-realloc off 1 worst-fit randfixedsum 2 -",
		"generator=uunifast": "la-realloc off 1 worst-fit randfixedsum 2 -",
		"scheduler=edf":      "full-speed on - worst-fit randfixedsum 2 -",
		"scheduler=edf policy=la-dvs response_times=off":    "la-dvs off 1 worst-fit randfixedsum 2 -",
		"on_miss=abort response_times=off":                  "la-realloc on - worst-fit randfixedsum 2 -",
		"scheduler=llf placement=global":                    "full-speed on 1 - randfixedsum 2 -",
		"test=qpa generator=automotive":                     "full-speed on - file automotive 2 1",
		"chip=juno-r0 placement=clustered utilization=0.01": "full-speed on - worst-fit randfixedsum - -",
	} {
		if got := textOf(rowOf(t, strings.Fields(settings+" horizon_ms=50")...), 0, columns); got != want {
			t.Errorf("%s: got %s, want %s", settings, got, want)
		}
	}
}

func TestATestRunsAlone(t *testing.T) {
	path := fileWith(t, "wcet,period\n1,4\n1,5\n3,9\n3,18\n")
	settings := []string{"scheduler=rm", "test=rta", "cores=1", "exec_ratio=1", "task_file=" + path}
	row := rowOf(t, append(settings, "horizon_ms=0")...)
	const columns = "schedulable feasible task_count energy_mj jobs_released no_miss_seen"
	if got := textOf(row, 0, columns); got != "1 1 4 - - -" {
		t.Errorf("got %s", got)
	}
	tasks, err := New().PerTask(t.Context(), oneRun(t, append(settings, "horizon_ms=180")...))
	must(t, err)
	if got := textOf(tasks, 3, "name jobs deadline_misses max_response_ms response_bound_ms"); got != "T4 10 0 18 18" {
		t.Errorf("got %s", got)
	}
}

func TestRTAppPrioritiesAndCPUs(t *testing.T) {
	thread := func(priority, cpu, periodUs int) string {
		return fmt.Sprintf(`{"policy": "SCHED_FIFO", "priority": %d, "cpus": [%d], "run": 4000, `+
			`"timer": {"ref": "unique", "period": %d}}`, priority, cpu, periodUs)
	}
	path := fileWith(t, fmt.Sprintf(`{"tasks": {"low": %s, "high": %s, "alone": %s}}`,
		thread(1, 1, 10000), thread(50, 1, 20000), thread(2, 0, 10000)))
	tasks, err := New().PerTask(t.Context(), oneRun(t, "task_file="+path))
	must(t, err)
	if got := tasks.Numbers[tasks.Index("max_response_ms")]; !slices.Equal(got, []float64{8, 4, 4}) {
		t.Errorf("the responses are %v", got)
	}
}

func TestAProgramMayKeepItsOwnPolicyOfALaterName(t *testing.T) {
	model := New(Policy{"full-speed", func() engine.Policy { return policy.LADVS() }})
	plan, err := sweep.Parse(t.Context(), model, "", []byte("params: {policy: full-speed}"), sweep.Overrides{})
	must(t, err)
	run, err := plan.Find("", nil, 0)
	must(t, err)
	row, err := run.Run(t.Context(), model.NewSimulator())
	must(t, err)
	const columns = "energy_mj response_times"
	if got, want := textOf(row, 0, columns), textOf(rowOf(t, "policy=la-dvs"), 0, columns); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestGanttShowsStatesAndTheFirstMiss(t *testing.T) {
	run := oneRun(t, "chip=juno-r0", "policy=la-dvs", "utilization=0.1", "horizon_ms=200")
	chart, err := New().Gantt(t.Context(), run, 0, 0)
	must(t, err)
	for _, shade := range []report.Shade{report.Solid, report.Thin, report.Rising, report.Dark} {
		if !slices.ContainsFunc(chart.Bars, func(b report.Bar) bool { return b.Shade == shade }) {
			t.Errorf("there is no bar of shade %d", shade)
		}
	}
	got := fmt.Sprint(chart.Lanes[5:], chart.CurveNames, chart.ShadeLabels[report.Thin])
	if got != "[core 5 A53 A57] [A53 A57]asleep: down" {
		t.Errorf("got %s", got)
	}
	late := fileWith(t, "period,wcet,offset\n10,6,0\n10,6,5000\n")
	run = oneRun(t, "task_file="+late, "cores=1", "exec_ratio=1", "on_miss=abort")
	chart, err = New().Gantt(t.Context(), run, 0, 0)
	must(t, err)
	for _, shape := range []report.Shape{report.Cross, report.Square} {
		if !slices.ContainsFunc(chart.Marks, func(m report.Mark) bool { return m.Shape == shape && m.At == 5010 }) {
			t.Errorf("the window from %v to %v has no mark %d at the first miss", chart.From, chart.To, shape)
		}
	}
}

func TestLaterBuiltInSpecsRun(t *testing.T) {
	for name, want := range map[string]string{
		"schedulability": "no miss seen",
		"chips":          "juno-r0: energy relative to la-dvs",
		"league":         "cc-rm",
		"heat":           "linux-chips: energy relative to la-dvs",
	} {
		results := runSpec(t, name, sweep.Overrides{Reps: "2", Set: []string{"horizon_ms=150"}})
		table, err := results.SummaryTable(t.Context())
		must(t, err)
		shown := &report.Sweep{Manifest: results.Manifest, Summary: output.NewBatch(table.Columns)}
		must(t, table.Batches(func(b *output.Batch) error {
			shown.Summary.AppendBatch(b)
			return nil
		}))
		var text strings.Builder
		must(t, report.WriteText(&text, shown))
		if !strings.Contains(text.String(), want) {
			t.Errorf("%s:\n%s", name, &text)
		}
	}
}

// One task runs for 1 ms in every 10, on a cluster of two cores. The spare core never wakes, so the cluster sleeps
// through all ten gaps. It is up for 10 ms at 0.5 W, and wakes nine times for 0.01 mJ each.
func TestAClusterSleepsThoughACoreSleptThroughARelease(t *testing.T) {
	chip := fileWith(t, `clusters:
  - name: a
    cores: 2
    points: [{speed: 1, active_w: 1, idle_w: 0.1, cluster_w: 0.5}]
    core_sleep: [{name: down, power_w: 0, wake_ms: 0, wake_mj: 0.01}]
    cluster_sleep: {power_w: 0, wake_ms: 0, wake_mj: 0.01}
`)
	for _, placement := range []string{"partitioned", "global"} {
		row := rowOf(t, "task_file="+fileWith(t, "period,wcet\n10,1\n"), "chip="+chip, "policy=race-to-idle",
			"exec_ratio=1", "horizon_ms=100", "placement="+placement)
		if got := textOf(row, 0, "energy_cluster_mj"); got != "5.09" {
			t.Errorf("under %s placement the cluster takes %s mJ, want 5.09", placement, got)
		}
	}
}
