package engine_test

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/power"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// This file runs the cases of testdata/timelines, whose README.md describes their form.

var update = flag.Bool("update", false, "rewrite the timelines in testdata/timelines")

// A timelineCase is the input of one run.
type timelineCase struct {
	engine.Platform
	engine.Workload
	policy string
}

func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		panic(err)
	}
	return value
}

func timeOf(text string) taskset.Time { return taskset.FromMs(number(text)) }

// settings is by key. A key that takes only one value is listed with that value.
var settings = map[string]func(c *timelineCase, value string){
	"horizon":         func(c *timelineCase, v string) { c.Horizon = timeOf(v) },
	"policy":          func(c *timelineCase, v string) { c.policy = v },
	"scheduler":       func(c *timelineCase, v string) { c.Scheduling.Scheduler = schedulers[v]() },
	"cores":           func(c *timelineCase, v string) { c.Cores = int(number(v)) },
	"group":           func(c *timelineCase, v string) { c.Scheduling.GroupCores = int(number(v)) },
	"partition=given": func(c *timelineCase, _ string) { c.Partition = engine.AsGiven },
	"preemption=none": func(c *timelineCase, _ string) { c.Scheduling.NonPreemptive = true },
	"on_miss=abort":   func(c *timelineCase, _ string) { c.Scheduling.Aborts = true },
	"preemption_cost": func(c *timelineCase, v string) { c.Scheduling.PreemptionCostMs = number(v) },
	"migration_cost":  func(c *timelineCase, v string) { c.Scheduling.MigrationCostMs = number(v) },
	"threshold":       func(c *timelineCase, v string) { c.SleepThresholdMs = number(v) },
	"wake_latency":    func(c *timelineCase, v string) { c.WakeLatencyMs = number(v) },
	"wake=late":       func(c *timelineCase, _ string) { c.WakesLate = true },
	"speed_change":    func(c *timelineCase, v string) { c.SpeedChangeMs = number(v) },
	"speeds": func(c *timelineCase, v string) {
		var points []power.OperatingPoint
		for speed := range strings.SplitSeq(v, ",") {
			points = append(points, power.OperatingPoint{Frequency: number(speed), ActiveW: math.Pow(number(speed), 3)})
		}
		c.Power, _ = power.FromTable(points)
	},
}

var columns = map[string]func(task *taskset.Task, cell string){
	"task":     func(t *taskset.Task, v string) { t.Name = v },
	"period":   func(t *taskset.Task, v string) { t.Period = timeOf(v) },
	"wcet":     func(t *taskset.Task, v string) { t.WCETMs = number(v) },
	"deadline": func(t *taskset.Task, v string) { t.Deadline = timeOf(v) },
	"offset":   func(t *taskset.Task, v string) { t.Offset = timeOf(v) },
	"jitter":   func(t *taskset.Task, v string) { t.Jitter = timeOf(v) },
	"stall":    func(t *taskset.Task, v string) { t.Stall = number(v) },
	"priority": func(t *taskset.Task, v string) { t.Priority, t.HasPriority = number(v), true },
	"core":     func(t *taskset.Task, v string) { t.Core, t.HasCore = int(number(v)), true },
	"arrivals": func(t *taskset.Task, v string) {
		for at := range strings.SplitSeq(v, ",") {
			jobsOf(t).Arrivals = append(jobsOf(t).Arrivals, timeOf(at))
		}
		t.Jobs.Listed = true
	},
	"work": func(t *taskset.Task, v string) {
		for work := range strings.SplitSeq(v, ",") {
			jobsOf(t).WorkMs = append(jobsOf(t).WorkMs, number(work))
		}
	},
}

func jobsOf(t *taskset.Task) *taskset.Jobs {
	if t.Jobs == nil {
		t.Jobs = new(taskset.Jobs)
	}
	return t.Jobs
}

func parseCase(t *testing.T, input string) *timelineCase {
	var rows [][]string
	for line := range strings.Lines(input) {
		if !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Fields(line))
		}
	}
	c := &timelineCase{defaultPlatform(1), atWCET(0), "full-speed"}
	for _, setting := range rows[0] {
		key, value, _ := strings.Cut(setting, "=")
		if settings[setting] != nil {
			key = setting
		}
		if settings[key] == nil {
			t.Fatalf("there is no setting %s", setting)
		}
		settings[key](c, value)
	}
	header := rows[1]
	for _, row := range rows[2:] {
		var task taskset.Task
		for i, column := range header {
			if columns[column] == nil || len(row) != len(header) {
				t.Fatalf("cannot read the column %s of the row %v", column, row)
			}
			if row[i] != "-" {
				columns[column](&task, row[i])
			}
		}
		c.Tasks = append(c.Tasks, task)
	}
	return c
}

const charsPerMs = 2

func rounded(ms float64) float64 { return math.Round(ms*1e6) / 1e6 }

// symbolOf returns the character for an interval of a core, or 0 for any other event.
func (c *timelineCase) symbolOf(e engine.Event) byte {
	if e.Kind != engine.EventRun {
		return map[engine.EventKind]byte{engine.EventIdle: '.', engine.EventSleep: '_', engine.EventWaking: '^'}[e.Kind]
	}
	name := c.Tasks[e.Task].Name
	if e.Job%2 == 1 {
		name = strings.ToLower(name)
	}
	return name[0]
}

// draw runs a case with a trace, and returns its timeline.
func (c *timelineCase) draw(t *testing.T, p engine.Platform) (string, engine.Result) {
	var events []engine.Event
	s := engine.Simulator{Trace: func(e engine.Event) { events = append(events, e) }}
	result := run(t, &s, p, c.Workload, policyNamed(c.policy))
	slices.SortStableFunc(events, func(a, b engine.Event) int { return int(taskset.FromMs(a.StartMs - b.StartMs)) })

	chart := make([][]byte, c.Cores)
	lists := map[string][]string{}
	speed := 1.0
	for _, e := range events {
		atMs := rounded(e.StartMs)
		switch symbol := c.symbolOf(e); {
		case symbol != 0:
			width := int(math.Round(e.EndMs*charsPerMs)) - len(chart[e.Core])
			chart[e.Core] = append(chart[e.Core], bytes.Repeat([]byte{symbol}, width)...)
			if math.Mod(atMs*charsPerMs, 1) != 0 {
				lists["off the grid"] = append(lists["off the grid"], fmt.Sprint(atMs))
			}
			if rounded(e.Speed) != speed && rounded(e.EndMs) > atMs {
				speed = rounded(e.Speed)
				lists[" speed"] = append(lists[" speed"], fmt.Sprint(speed, " from ", atMs))
			}
		case e.Task < 0, e.Kind == engine.EventFinish, e.Kind == engine.EventRelease && e.StartMs == e.ArrivalMs:
			// The chart shows these already.
		default:
			lists[string(e.Kind)] = append(lists[string(e.Kind)], fmt.Sprint(c.Tasks[e.Task].Name, " at ", atMs))
		}
	}

	text := "ms      "
	for atMs := 0; atMs <= int(c.Horizon.Ms()); atMs += 2 {
		text += fmt.Sprintf("%-*d", 2*charsPerMs, atMs)
	}
	text = strings.TrimSpace(text)
	for core, row := range chart {
		text += fmt.Sprintf("\ncore %d  %s", core, row)
	}
	for _, name := range slices.Sorted(maps.Keys(lists)) { // the space puts the speeds first
		text += fmt.Sprintf("\n%s: %s", strings.TrimSpace(name), strings.Join(lists[name], ", "))
	}
	return text, result
}

// timeline returns a case's timeline, and checks that the other loops which can perform the run agree with it.
func (c *timelineCase) timeline(t *testing.T) string {
	platforms := []engine.Platform{c.Platform}
	if c.Scheduling.Scheduler == nil {
		platforms = append(platforms, onKernel(c.Platform))
	}
	want, _ := c.draw(t, c.Platform)
	for _, p := range platforms {
		got, traced := c.draw(t, p)
		if got != want {
			t.Errorf("the kernel gives\n%s\nand the fast path\n%s", got, want)
		}
		// Only a run with no trace can take the lazy loop, or one of the kernel's lean loops.
		untraced := run(t, new(engine.Simulator), p, c.Workload, policyNamed(c.policy))
		if found := differences(untraced, traced, 1e-9); found != nil {
			t.Errorf("without a trace, the run of\n%s\nhas %v", want, found)
		}
	}
	return want
}

func TestTimelines(t *testing.T) {
	paths, _ := filepath.Glob("testdata/timelines/*.txt")
	if len(paths) == 0 {
		t.Fatal("there are no timelines")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			cases := strings.Split(strings.TrimSpace(string(data)), "\n\n")
			for i, text := range cases {
				input, want, _ := strings.Cut(text, "\n----")
				got := parseCase(t, input).timeline(t)
				if got != strings.TrimSpace(want) && !*update {
					t.Errorf("\n%s\n---- got\n%s\n---- want%s", input, got, want)
				}
				cases[i] = input + "\n----\n" + got
			}
			if !*update {
				return
			}
			if err := os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o644); err != nil {
				t.Fatal(err)
			}
		})
	}
}
