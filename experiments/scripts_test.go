package experiments

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// rowsOf performs some reps of the one point of some settings.
func rowsOf(t *testing.T, settings string, reps int64) (rows []*output.Batch) {
	t.Helper()
	plan, err := planOf(t, New(), settings)
	must(t, err)
	var simulator sweep.Simulator
	for rep := range reps {
		run, err := plan.Find("", nil, rep)
		must(t, err)
		if simulator == nil {
			simulator = run.Model().NewSimulator()
		}
		row, err := run.Run(t.Context(), simulator)
		must(t, err)
		rows = append(rows, row)
	}
	return rows
}

// checkTwins compares every metric of two points, rep by rep. Counts and verdicts must be equal, and the rest must
// agree to 1e-9. So that the check can fail, one metric must vary over the reps.
func checkTwins(t *testing.T, common, builtIn, scripted, varying string, reps int64) {
	t.Helper()
	wanted, rows := rowsOf(t, common+" "+builtIn, reps), rowsOf(t, common+" "+scripted, reps)
	seen := map[float64]bool{}
	for rep, row := range rows {
		for _, metric := range New().Describe().Metrics {
			got := row.Cell(0, row.Index(metric.Name)).Number
			want := wanted[rep].Cell(0, wanted[rep].Index(metric.Name)).Number
			tolerance := 0.0
			if metric.Type == sweep.Float {
				tolerance = 1e-9 * max(1, math.Abs(want))
			}
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
				t.Fatalf("%s %s, rep %d: %s is %v, want %v", common, scripted, rep, metric.Name, got, want)
			}
		}
		seen[row.Cell(0, row.Index(varying)).Number] = true
	}
	if len(seen) < 2 {
		t.Errorf("%s %s: %s is the same in every run", common, scripted, varying)
	}
}

func TestTheExampleScriptsEqualTheBuiltIns(t *testing.T) {
	for _, c := range []struct{ param, name, common, varying string }{
		{"policy", "la-realloc", "cores=4 tasks=12 utilization=0.3 horizon_ms=100", "migrations"},
		{"policy", "la-realloc", "chip=juno-r0 tasks=12 horizon_ms=50", "migrations"},
		{"policy", "grub-pa", "placement=global cores=2 tasks=5 utilization=0.4 horizon_ms=60", "energy_mj"},
		{"scheduler", "edzl", "placement=global cores=4 tasks=6 utilization=1 exec_ratio=1 horizon_ms=200",
			"deadline_misses"},
		{"test", "liu-layland", "scheduler=rm cores=4 tasks=14 utilization=0.73 horizon_ms=0", "schedulable"},
		{"partition", "best-fit", "cores=4 tasks=8 utilization=0.9 policy=la-dvs horizon_ms=100", "feasible"},
		{"partition", "best-fit", "scheduler=rm test=rta cores=4 tasks=9 utilization=0.85 horizon_ms=0", "schedulable"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			scripted := c.param + "=../docs/examples/scripts/" + c.name + ".star"
			checkTwins(t, c.common, c.param+"="+c.name, scripted, c.varying, 1000)
		})
	}
}

func TestTheShortestScriptsEqualTheBuiltIns(t *testing.T) {
	const in = "=testdata/scripts/"
	// Under la-dvs an idle core asks for a speed too, which makes no difference only here.
	checkTwins(t, "cores=1 idle_speed=min utilization=0.6 horizon_ms=100", "policy=la-dvs",
		"policy"+in+"margin.star", "energy_mj", 50)
	checkTwins(t, "scheduler=rm utilization=0.76 tasks=6 horizon_ms=0", "test=hyperbolic", "test"+in+"hyperbolic.star",
		"schedulable", 50)
	checkTwins(t, "cores=4 utilization=0.6 horizon_ms=100", "partition=first-fit", "partition"+in+"first-fit.star",
		"energy_mj", 50)
}

// This is Dhall's set: global EDF starts the heavy task too late, and EDF-US puts it first.
func TestASchedulersKnobChangesTheSchedule(t *testing.T) {
	common := "placement=global exec_ratio=1 horizon_ms=12 scheduler=testdata/scripts/edf-us.star task_file=" +
		fileWith(t, "period,wcet\n10,2\n10,2\n11,10\n")
	for setting, want := range map[string]string{"": "0.5 0", " heavy=0.95": "0.95 1"} {
		if got := textOf(rowsOf(t, common+setting, 1)[0], 0, "heavy deadline_misses"); got != want {
			t.Errorf("%q: heavy and deadline_misses are %s, want %s", setting, got, want)
		}
	}
}

// inFolderWith makes a new working folder with some files, given as pairs of a name and a text.
func inFolderWith(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for pair := range slices.Chunk(files, 2) {
		must(t, os.WriteFile(filepath.Clean(pair[0]), []byte(pair[1]), 0o666))
	}
}

func fixedSpeed(params, speed string) string {
	return "PARAMS = " + params + "\ndef pace(core):\n    return " + speed + "\n"
}

func TestScriptsShareAKnobWithTheirOwnDefaults(t *testing.T) {
	inFolderWith(t, "one.csv", "period,wcet\n10,2\n",
		"half.star", fixedSpeed(`{"level": 0.5}`, "params.level"),
		"full.star", fixedSpeed(`{"level": param(1, min=0.8, max=1)}`, "params.level"),
		"whole.star", fixedSpeed(`{"level": param(1, type="int")}`, "params.level"),
		"typed.star", fixedSpeed(`{"fast": False, "mode": param("b", choices=["a", "b"])}`,
			`1 if params.fast else {"a": 0.4, "b": 0.8}[params.mode]`),
		"test.star", "PARAMS = {'level': 0.7}\ndef test(tasks, cores):\n    return True\n",
		"cores.star", fixedSpeed(`{"cores": 1}`, "1"), "metric.star", fixedSpeed(`{"energy_mj": 1}`, "1"),
		"seed.star", fixedSpeed(`{"seed": 1}`, "1"))
	const oneJob = "cores=1 exec_ratio=1 horizon_ms=10 task_file=one.csv "
	plan, err := planOf(t, New(), oneJob+"policy=la-dvs,half.star,full.star")
	must(t, err)
	for policy, want := range map[string]string{"la-dvs": "- 5", "half.star": "0.5 4", "full.star": "1 2"} {
		run, err := plan.Find("", []string{"policy=" + policy}, 0)
		must(t, err)
		row, err := run.Run(t.Context(), nil)
		must(t, err)
		if got := textOf(row, 0, "level busy_ms"); got != want {
			t.Errorf("%s: level and busy_ms are %s, want %s", policy, got, want)
		}
	}
	for settings, want := range map[string]string{"": "0 b 2.5", "mode=a": "0 a 5", "fast=true": "1 b 2"} {
		if got := textOf(rowsOf(t, oneJob+"policy=typed.star "+settings, 1)[0], 0, "fast mode busy_ms"); got != want {
			t.Errorf("%q: fast, mode and busy_ms are %s, want %s", settings, got, want)
		}
	}
	for settings, want := range map[string]string{
		"policy=half.star,full.star level=0.6": "level is 0.6, and full.star takes only 0.8 to 1",
		"policy=half.star,whole.star":          "whole.star:1: level is a float in half.star and an int in whole.star",
		"policy=half.star test=test.star":      "level is 0.5 by default in half.star and 0.7 in test.star",
		"policy=typed.star mode=c":             `unknown mode "c"`,
		"policy=cores.star":                    "cores.star:1: cores is a built-in parameter",
		"policy=metric.star":                   "metric.star:1: the results already use the name energy_mj",
		"policy=seed.star":                     "seed.star:1: the results already use the name seed",
		"policy=missing.star":                  "missing.star",
		"scheduler=half.star":                  "give it as a value of policy",
	} {
		_, err := planOf(t, New(), settings)
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", settings, err, want)
		}
	}
}

func TestARunAfterAFailedScriptIsAsIfItWereTheFirst(t *testing.T) {
	inFolderWith(t, "fails.star", "def pace(core):\n    return 1 / (0 if core.now_ms > 20 else 1)\n")
	plan, err := planOf(t, New(), "horizon_ms=100 policy=fails.star,la-realloc")
	must(t, err)
	failing, err := plan.Find("", []string{"policy=fails.star"}, 0)
	must(t, err)
	simulator := failing.Model().NewSimulator()
	if _, err = failing.Run(t.Context(), simulator); err == nil || !strings.Contains(err.Error(), "fails.star:2") {
		t.Fatalf("the error is %v", err)
	}
	next, err := plan.Find("", []string{"policy=la-realloc"}, 0)
	must(t, err)
	row, err := next.Run(t.Context(), simulator)
	must(t, err)
	if want := rowOf(t, "horizon_ms=100"); string(row.RowJSON(0)) != string(want.RowJSON(0)) {
		t.Errorf("got %s, want %s", row.RowJSON(0), want.RowJSON(0))
	}
}

// The manual shows each example whole, after a line that names its file.
func TestTheManualShowsTheExampleScripts(t *testing.T) {
	manual, err := os.ReadFile("../docs/scripts.md")
	must(t, err)
	paths, err := filepath.Glob("../docs/examples/scripts/*.star")
	must(t, err)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		must(t, err)
		if !strings.Contains(string(manual), filepath.Base(path)+" -->\n```python\n"+string(text)+"```") {
			t.Errorf("docs/scripts.md does not show %s as it is", path)
		}
	}
	if len(paths) == 0 {
		t.Error("there are no examples")
	}
}

func BenchmarkScripts(b *testing.B) {
	for _, c := range []struct{ param, name, common string }{
		{"policy", "la-realloc", "cores=4 utilization=0.7"},
		{"scheduler", "edzl", "cores=4 utilization=0.7 placement=global"},
		{"test", "liu-layland", "cores=4 utilization=0.7 scheduler=rm horizon_ms=0"},
		{"partition", "best-fit", "cores=4 utilization=0.7 policy=la-dvs"},
	} {
		for _, value := range []string{c.name, "../docs/examples/scripts/" + c.name + ".star"} {
			b.Run(filepath.Base(value), func(b *testing.B) {
				settings := sweep.Overrides{Set: strings.Fields(c.common + " " + c.param + "=" + value)}
				plan, err := sweep.Parse(b.Context(), New(), "", []byte("{}"), settings)
				must(b, err)
				run, err := plan.Find("", nil, 0)
				must(b, err)
				simulator, values := run.Model().NewSimulator(), make([]float64, len(plan.Manifest().Metrics))
				for seed := uint64(0); b.Loop(); seed++ {
					must(b, simulator.Run(b.Context(), run.Point(), seed, values))
				}
			})
		}
	}
}

func TestWhereSeesTheDefaultOfAKnob(t *testing.T) {
	inFolderWith(t, "a.star", fixedSpeed(`{"level": 0.5}`, "params.level"),
		"b.star", fixedSpeed(`{"level": 0.8}`, "params.level"))
	for where, want := range map[string]int64{"level == 0.5": 1, "level != 0.5": 2, "level == nil || level < 0.9": 3} {
		spec := "params: {policy: [la-dvs, a.star, b.star]}\nwhere: " + where
		plan, err := sweep.Parse(t.Context(), New(), "", []byte(spec), sweep.Overrides{})
		if must(t, err); plan.Points() != want {
			t.Errorf("%s keeps %d points, want %d", where, plan.Points(), want)
		}
	}
}

// Random sets never have a utilization that lies exactly on a threshold, but a table of tasks often has.
func TestAScriptSeesRoundUtilizationsAsTheyAre(t *testing.T) {
	common := "exec_ratio=1 horizon_ms=100 task_file="
	heavy := common + fileWith(t, "period,wcet\n10,5\n4,1\n") + " cores=1 scheduler=testdata/scripts/edf-us.star"
	if got := textOf(rowsOf(t, heavy, 1)[0], 0, "deadline_misses"); got != "0" {
		t.Errorf("a task of utilization 0.5 counts as above 0.5, and there are %s misses", got)
	}
	for _, tasks := range []string{"10,5\n4,2\n", "3,1\n6,2\n9,3\n"} {
		packed := common + fileWith(t, "period,wcet\n"+tasks) + " policy=la-dvs partition="
		got := textOf(rowsOf(t, packed+"testdata/scripts/first-fit.star", 1)[0], 0, "busy_ms")
		if got != "100" {
			t.Errorf("the tasks %q do not fill one core: busy_ms is %s", tasks, got)
		}
	}
}

func TestPassesGoesByTheSchedulingOfTheRun(t *testing.T) {
	inFolderWith(t, "rta.star", "def test(tasks, cores):\n    return passes('rta', tasks)\n")
	for _, scheduling := range []string{
		"scheduler=rm preemption=none utilization=0.3", "scheduler=dm deadline_spread=0.9 utilization=0.7",
		"scheduler=rm preemption_cost_ms=0.5 utilization=0.75",
	} {
		checkTwins(t, scheduling+" tasks=8 horizon_ms=0", "test=rta", "test=rta.star", "schedulable", 100)
	}
}
