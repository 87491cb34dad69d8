package experiments

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output/report"
	"github.com/rtsweep/rtsweep/sweep"
)

// warmRun returns a run with heat, and its peak temperature.
func warmRun(t *testing.T, settings string) (*sweep.Replay, float64) {
	t.Helper()
	run := oneRun(t, strings.Fields("core_resistance_k_per_w=20 core_time_constant_ms=3 "+settings)...)
	row, err := run.Run(t.Context(), nil)
	must(t, err)
	return run, row.Cell(0, row.Index("peak_temperature_c")).Number
}

func writtenTrace(t *testing.T, run *sweep.Replay, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, New().WriteTrace(t.Context(), run, path))
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

func TestATraceTableHasTheTemperatures(t *testing.T) {
	run, peakC := warmRun(t, "horizon_ms=20.5 ambient_c=-3")
	records, err := csv.NewReader(bytes.NewReader(writtenTrace(t, run, "trace.csv"))).ReadAll()
	must(t, err)
	last := len(records[0]) - 1
	var temperaturesC []float64
	for _, record := range records[1:] {
		temperatureC, err := strconv.ParseFloat(record[last], 64)
		if (err == nil) != (record[0] == "temperature") {
			t.Fatalf("a row is %q", record)
		} else if err == nil {
			temperaturesC = append(temperaturesC, temperatureC)
		}
	}
	if records[0][last] != "temperature_c" || len(temperaturesC) != 2*21 || slices.Max(temperaturesC) != peakC {
		t.Errorf("%s is %v, and the peak is %v", records[0][last], temperaturesC, peakC)
	}
}

func TestPerfettoHasACounterForEachCore(t *testing.T) {
	run, peakC := warmRun(t, "horizon_ms=20.5")
	var trace struct{ TraceEvents []traceEvent }
	must(t, json.Unmarshal(writtenTrace(t, run, "trace.json"), &trace))
	counters := map[string][]float64{}
	for _, e := range trace.TraceEvents {
		if strings.HasPrefix(e.Name, "temperature") && e.Phase != "C" {
			t.Fatalf("%+v is no counter", e)
		}
		for core, value := range e.Args {
			if e.Name == "temperature_c" {
				counters[core] = append(counters[core], value.(float64))
			}
		}
	}
	first, second := counters["core 0"], counters["core 1"]
	if len(first) != 22 || len(second) != 22 || first[0] != 45 || max(slices.Max(first), slices.Max(second)) != peakC {
		t.Errorf("the counters are %v, and the peak is %v", counters, peakC)
	}
}

func TestAChartKeepsItsPeakWithFewItems(t *testing.T) {
	for settings, curves := range map[string]int{
		"cores=2": 2, "cores=2 heat_step_ms=0.002": 2, "cores=40 tasks=60 heat_step_ms=0.03 throttle_c=200": 3,
	} {
		run, peakC := warmRun(t, settings+" horizon_ms=100 policy=race-to-idle")
		chart, err := New().Gantt(t.Context(), run, 0, 100)
		must(t, err)
		highestC := math.Inf(-1)
		for _, steps := range chart.Panel.Curves {
			reachedMs := 0.0
			for _, s := range steps {
				if s.From == reachedMs {
					reachedMs = s.To
				}
				highestC = max(highestC, s.Value)
			}
			if reachedMs != 100 || len(steps) > 2*panelSlices+2 {
				t.Errorf("%s: a curve of %d steps reaches %v ms", settings, len(steps), reachedMs)
			}
		}
		hasLimit := chart.Panel.Limit == 200 && chart.Panel.LimitLabel != ""
		if len(chart.Panel.Curves) != curves || highestC != peakC || hasLimit != strings.Contains(settings, "throttle") {
			t.Errorf("%s: %v reach %v °C, and the peak is %v °C", settings, chart.Panel.Names, highestC, peakC)
		}
		must(t, chart.Save(filepath.Join(t.TempDir(), "chart.svg")))
	}
}

func TestAChartIsAboveItsLineJustWhereItIsThrottled(t *testing.T) {
	run, _ := warmRun(t, "cores=1 tasks=3 utilization=0.9 policy=full-speed throttle_c=60 horizon_ms=50")
	chart, err := New().Gantt(t.Context(), run, 10.5, 30.5)
	must(t, err)
	for _, s := range chart.Panel.Curves[0] {
		at, _ := slices.BinarySearchFunc(chart.Curves[0], (s.From+s.To)/2, func(speed report.Step, ms float64) int {
			return cmp.Compare(speed.To, ms)
		})
		if speed := chart.Curves[0][at].Value; (speed < 1) != (s.Value > chart.Panel.Limit) || s.From < 10.5 || s.To > 30.5 {
			t.Errorf("in %+v the speed is %v", s, speed)
		}
	}
	if len(chart.Panel.Curves[0]) != 21 || len(chart.Curves[0]) < 5 {
		t.Errorf("the temperatures are %v, and the speeds %v", chart.Panel.Curves, chart.Curves)
	}

	run, _ = warmRun(t, "cores=1 tasks=3 utilization=0.9 policy=full-speed throttle_c=60 horizon_ms=50 heat_step_ms=0.0002")
	if _, err = New().Gantt(t.Context(), run, 0, 50); !errors.Is(err, sweep.ErrBadInput) {
		t.Errorf("a chart of countless changes of speed gives %v", err)
	}
}

func TestTheSummaryTellsOfHeat(t *testing.T) {
	spec := filepath.Join(t.TempDir(), "warm.yaml")
	must(t, os.WriteFile(spec, []byte(`
reps: 2
params: {horizon_ms: 100, policy: full-speed, core_time_constant_ms: 5}
studies:
  cool: {params: {core_resistance_k_per_w: [1, 2]}}
  hot: {params: {core_resistance_k_per_w: [1, 500]}}
  held: {params: {core_resistance_k_per_w: 2, throttle_c: [200, 46, 0]}}
`), 0o666))
	summary, err := runSpec(t, spec, sweep.Overrides{}).Summarize(t.Context())
	must(t, err)
	notes := Notes(summary.Manifest, summary.Table)
	for i, want := range []string{
		"study hot: a core passed 150 °C at 1 of 2 points, in up to 100% of the runs (core_resistance_k_per_w=500).",
		"study held: cores were throttled at 2 of 3 points, for up to 200 ms in the mean (throttle_c=0).",
	} {
		if len(notes) != 2 || !strings.HasPrefix(notes[i], want) {
			t.Fatalf("the notes are %q, want %q", notes, want)
		}
	}
}
