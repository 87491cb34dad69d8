package app

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/experiments"
	"github.com/rtsweep/rtsweep/sweep"
)

const marginScript = `PARAMS = {"margin": 0.1}
def pace(core):
    return core.dynamic_utilization + params.margin
`

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	must(t, os.WriteFile(name, []byte(text), 0o666))
}

// inScriptFolder makes a working folder with a script and a spec, and returns the words that run it into "out".
func inScriptFolder(t *testing.T) []string {
	t.Helper()
	t.Chdir(t.TempDir())
	writeFile(t, "margin.star", marginScript)
	writeFile(t, "spec.yaml", "reps: 2\nparams: {policy: [la-dvs, margin.star], horizon_ms: 50, utilization: 0.6}\n")
	return words("run", "spec.yaml", "-o", "out", "--no-report")
}

func TestAFolderNeedsNoOriginalScript(t *testing.T) {
	var stock variant
	stock.wants(t, 0, inScriptFolder(t), "4 new runs")
	must(t, os.Remove("margin.star"))
	stock.wants(t, 0, words("verify", "out", "--all"), "4 of 4 runs")
	stock.wants(t, 0, words("run", "out", "--reps", "3", "--no-report"), "2 new runs")
	stock.wants(t, 0, words("run", "out", "--set", "margin=0.1,0.2", "--no-report"), "3 new runs")
	stock.wants(t, 0, words("sim", "out", "--set", "policy=margin.star", "--set", "margin=0.2",
		"--gantt", "run.svg", "--trace", "run.csv", "--per-task"), "margin.star")
	stock.wants(t, 0, words("run", "out", "--set", "policy=la-dvs,margin.star,pure-dvs", "--no-report"), "3 new runs")
}

func TestAnEditedScriptIsNeverMixedWithItsOldRows(t *testing.T) {
	var stock variant
	run := inScriptFolder(t)
	stock.wants(t, 0, run)
	before := exported(t, "out")
	// No stored run reaches this branch, so only the script's hash can tell.
	writeFile(t, "margin.star", strings.Replace(marginScript, "return", "return 1 if core.index > 5 else", 1))
	stock.wants(t, 2, append(run, "--reps", "3"), "margin.star")
	if !bytes.Equal(exported(t, "out"), before) {
		t.Error("the refusal has changed the folder")
	}
	stock.wants(t, 0, words("sim", "out", "--set", "policy=margin.star"),
		"the folder's copy of margin.star is used", "sim --set policy=margin.star --set")
}

func TestAScriptThatHasNoRowsMayBeMended(t *testing.T) {
	var stock variant
	run := append(inScriptFolder(t), "--keep-going")
	writeFile(t, "margin.star", strings.Replace(marginScript, "params.margin", "params.margin / 0", 1))
	stock.wants(t, 1, run, "2 of 4")
	writeFile(t, "margin.star", marginScript)
	stock.wants(t, 0, run, "2 new runs")
	stock.wants(t, 0, words("failures", "out"), "no run has failed")
	stock.wants(t, 0, words("verify", "out", "--all"), "4 of 4 runs")
	stock.wants(t, 0, words("run", "spec.yaml", "-o", "fresh", "--no-report"))
	if !bytes.Equal(exported(t, "out"), exported(t, "fresh")) {
		t.Error("the rows are not those of a clean sweep")
	}
}

func TestAFolderTakesANewKnobThroughUpgrade(t *testing.T) {
	var stock variant
	run := inScriptFolder(t)
	stock.wants(t, 0, run)
	writeFile(t, "floor.star", "PARAMS = {'floor': 0.9}\ndef pace(core):\n    return params.floor\n")
	const policies = "policy=la-dvs,margin.star,floor.star"
	stock.wants(t, 2, append(run, "--set", policies), "no column for floor", "upgrade out -o NEW --set")
	stock.wants(t, 0, words("upgrade", "out", "-o", "new", "--set", "policy=floor.star"), "floor")
	stock.wants(t, 0, words("run", "spec.yaml", "-o", "new", "--no-report", "--set", policies), "2 new runs")
	stock.wants(t, 0, words("verify", "new", "--all"), "6 of 6 runs")
	stock.wants(t, 0, words("run", "spec.yaml", "-o", "fresh", "--no-report", "--set", policies), "6 new runs")
	stock.wants(t, 2, words("run", "spec.yaml", "-o", "fresh"), "column floor", "must still name the script")
}

// A watchedModel counts how often it is given scripts.
type watchedModel struct {
	*experiments.Model
	loads *int
}

func (m watchedModel) Extend(files []sweep.Extension) (sweep.Model, []string, error) {
	*m.loads++
	extended, notes, err := m.Model.Extend(files)
	return watchedModel{extended.(*experiments.Model), m.loads}, notes, err
}

func TestReadingAFolderRunsNoScript(t *testing.T) {
	loads := 0
	watched := variant{WithModel(watchedModel{experiments.New(), &loads})}
	watched.wants(t, 0, inScriptFolder(t))
	for command, runsScripts := range map[string]bool{
		"status out": false, "summary out": false, "worst out": false, "effects out": false, "report out": false,
		"export out -o runs.csv": false, "compare out out": false, "failures out": false, "verify out": true,
	} {
		loads = 0
		if watched.wants(t, 0, strings.Fields(command)); (loads > 0) != runsScripts {
			t.Errorf("%s has loaded the scripts %d times", command, loads)
		}
	}
}

func TestSimShowsPrintsAndTheTraceback(t *testing.T) {
	var stock variant
	t.Chdir(t.TempDir())
	writeFile(t, "one.csv", "period,wcet\n10,2\n")
	writeFile(t, "loud.star", "def key(job):\n    print('due', job.deadline_ms)\n    return 1 / (30 - job.deadline_ms)\n"+
		"def rank(job):\n    return key(job)\n")
	out := stock.wants(t, 1, words("sim", "one.csv", "--set", "scheduler=loud.star"),
		"loud.star:2 at 10 ms: due 20.0", "at 20 ms", "loud.star:3", "loud.star:5", "division by zero")
	if strings.Count(out, "due 10.0") != 1 {
		t.Errorf("a line is not printed once:\n%s", out)
	}
}

func TestInitPrintsAScriptThatRuns(t *testing.T) {
	var stock variant
	t.Chdir(t.TempDir())
	for _, kind := range []string{"policy", "scheduler", "test", "partition"} {
		writeFile(t, "mine.star", string(call(t, "init", kind+".star")))
		args := words("sim", "--set", kind+"=mine.star", "--set", "horizon_ms=50")
		if kind == "test" {
			args = append(args, "--set", "scheduler=rm")
		}
		stock.wants(t, 0, args, "mine.star")
	}
	stock.wants(t, 2, words("init", "mine.star"), "sweep init policy.star > mine.star")
}

func TestWorkThatAScriptLeavesUndoneGetsANote(t *testing.T) {
	var stock variant
	t.Chdir(t.TempDir())
	writeFile(t, "slow.star", "PARAMS = {'speed': 0.3}\ndef pace(core):\n    return params.speed\n")
	writeFile(t, "spec.yaml", "reps: 3\nbaseline: {policy: la-dvs}\n"+
		"params: {policy: [la-dvs, slow.star], speed: [0.3, 0.4], utilization: 0.9, exec_ratio: 1, horizon_ms: 200}\n")
	stock.wants(t, 0, words("run", "spec.yaml", "--no-report"), "policy=slow.star has done", "less work")
}
