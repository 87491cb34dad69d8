//go:build slurm

// These tests sweep scripts/faulty.c under a real Slurm. That file says which of its runs fail, and how. They need
// gcc, and a node with two CPUs.

package app

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

const (
	faultyCommand = "./faulty {dir}/run.txt"
	// faultyTimeout is over a thousand times as long as a healthy run, so that a busy machine causes no timeout.
	faultyTimeout = "5s"
	hangingChild  = "hanging-child"
)

// A faultySite is the working directory of a test. It has the program, its template and spec.yaml.
type faultySite struct {
	t      *testing.T
	source string
	// temporary is the TMPDIR of the test's sweeps, by which their processes are known too.
	temporary string
	// log lists the values of the runs that the program has tried.
	log string
	// clean has the rows of the mended program, as the folder of that name does.
	clean []map[string]string
}

// newFaultySite sweeps the mended program, and then puts the faulty one in its place.
func newFaultySite(t *testing.T, spec string) *faultySite {
	source, err := filepath.Abs("../../../scripts/faulty.c")
	must(t, err)
	site := &faultySite{t: t, source: source, temporary: t.TempDir(), log: filepath.Join(t.TempDir(), "attempts.txt")}
	t.Chdir(t.TempDir())
	t.Setenv("TMPDIR", site.temporary)
	t.Setenv("FAULTY_LOG", site.log)
	t.Setenv("OMP_NUM_THREADS", "")
	must(t, os.Unsetenv("OMP_NUM_THREADS"))
	must(t, os.WriteFile("run.txt", []byte("{cell} {seed}\n"), 0o666))
	site.writeSpec(spec)
	site.compile("-DMENDED")
	tool(t, "sweep", "run", "spec.yaml", "-o", "clean", "-j", "8", "--no-report", "--command", faultyCommand)
	site.clean = exportedRows(t, "clean")
	site.compile()
	return site
}

func (site *faultySite) writeSpec(spec string) {
	must(site.t, os.WriteFile("spec.yaml", []byte(spec+"\ntemplates: [run.txt]\nkeep: [run.txt, stderr]"), 0o666))
}

// compile replaces the program, and empties its log.
func (site *faultySite) compile(flags ...string) {
	tool(site.t, "gcc", append(flags, "-o", "faulty", site.source)...)
	must(site.t, os.WriteFile(site.log, nil, 0o666))
}

// submit queues two shards for the folder "out".
func (site *faultySite) submit(flags ...string) submission {
	site.t.Helper()
	args := []string{"spec.yaml", "-o", "out", "--shards", "2", "--keep-going", "--command", faultyCommand}
	return submit(site.t, append(args, flags...)...)
}

// keptFile returns the text of a file that a run has kept.
func (site *faultySite) keptFile(run faultyRun, name string) string {
	dir := call(site.t, "files", "out", "--set", fmt.Sprint("cell=", run.cell), "--rep", strconv.Itoa(run.rep))
	text, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), name))
	must(site.t, err)
	return string(text)
}

// A siteProcess is a sweep of the site, or a process that such a sweep has started.
type siteProcess struct {
	pid int
	// task is the index of its array task.
	task, name string
	isSweep    bool
}

func (site *faultySite) processes() (found []siteProcess) {
	entries, err := os.ReadDir("/proc")
	must(site.t, err)
	for _, entry := range entries {
		read := func(name string) []string {
			text, _ := os.ReadFile(filepath.Join("/proc", entry.Name(), name)) // The process may have ended.
			return strings.Split(strings.TrimSpace(string(text)), "\x00")
		}
		pid, err := strconv.Atoi(entry.Name())
		variables := read("environ")
		if err != nil || !slices.Contains(variables, "TMPDIR="+site.temporary) {
			continue
		}
		p := siteProcess{pid: pid, name: read("comm")[0], isSweep: slices.Contains(read("cmdline"), "--shard")}
		for _, variable := range variables {
			if task, isTask := strings.CutPrefix(variable, "SLURM_ARRAY_TASK_ID="); isTask {
				p.task = task
			}
		}
		found = append(found, p)
	}
	return found
}

// awaitHang returns the pid of a task's sweep, once a run of that task hangs.
func (site *faultySite) awaitHang(task string) (pid int) {
	waitFor(site.t, "a hang in task "+task, func() bool {
		hangs := false
		for _, p := range site.processes() {
			hangs = hangs || p.task == task && p.name == hangingChild
			if p.task == task && p.isSweep {
				pid = p.pid
			}
		}
		return hangs && pid != 0
	})
	return pid
}

func (site *faultySite) checkNothingIsLeft() {
	site.t.Helper()
	scratch, err := os.ReadDir(site.temporary)
	must(site.t, err)
	if processes := site.processes(); len(processes) > 0 || len(scratch) > 0 {
		site.t.Errorf("these are left: %+v, %v", processes, scratch)
	}
}

type faultyRun struct{ cell, rep int }

// A fate is what the faulty program does in one run.
type fate struct {
	value int
	// cause is "" for a healthy run.
	cause string
}

// fates works out from the clean rows what becomes of each run.
func (site *faultySite) fates() map[faultyRun]fate {
	fates := map[faultyRun]fate{}
	for _, row := range site.clean {
		run, f := runOfRow(site.t, row), fate{value: wholeNumber(site.t, row["value"])}
		if (run.cell+f.value)%100 == 0 {
			f.cause = []string{"exit", "signal", "timeout", "bad-answer"}[run.cell%4]
		}
		fates[run] = f
	}
	return fates
}

func runOfRow(t *testing.T, row map[string]string) faultyRun {
	return faultyRun{cell: wholeNumber(t, row["cell"]), rep: wholeNumber(t, row["rep"])}
}

func wholeNumber(t *testing.T, text string) int {
	number, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return int(number)
}

func exportedRows(t *testing.T, dir string, flags ...string) (rows []map[string]string) {
	path := filepath.Join(t.TempDir(), "rows.csv")
	call(t, append([]string{"export", dir, "-o", path}, flags...)...)
	text, err := os.ReadFile(path)
	must(t, err)
	lines, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(t, err)
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, name := range lines[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

type listedFailure struct {
	Params         struct{ Cell int }
	Rep, Attempts  int
	Cause, Message string
}

func (f listedFailure) run() faultyRun { return faultyRun{cell: f.Params.Cell, rep: f.Rep} }

// checkOutcome returns the failures of "out". It checks that each of them, and each row, is as its fate says.
func (site *faultySite) checkOutcome() (rowCount int, failures []listedFailure) {
	t, fates := site.t, site.fates()
	t.Helper()
	rows := exportedRows(t, "out", "--costs")
	for _, row := range rows {
		if want := fates[runOfRow(t, row)]; want != (fate{value: wholeNumber(t, row["value"])}) {
			t.Errorf("the row %v should be %+v", row, want)
		}
		if row["host"] != "localhost" || row["wall_s"] == "" {
			t.Errorf("the row %v lacks its costs", row)
		}
	}
	must(t, json.Unmarshal(call(t, "failures", "out", "--json"), &failures))
	for _, f := range failures {
		if want := fates[f.run()]; f.Cause != want.cause {
			t.Errorf("the failure %+v should be %+v", f, want)
		}
	}
	return len(rows), failures
}

func TestSlurmSurvivesFailuresAndKills(t *testing.T) {
	const runs, failing = 1000, 10
	site := newFaultySite(t, "reps: 10\nparams: {cell: {from: 0, to: 99, step: 1}}")

	// With no time limit, each task stays at its first hang until it is stopped. That run must not be blamed.
	s := site.submit()
	site.awaitHang("0")
	tool(t, "scancel", s.array+"_0")
	must(t, syscall.Kill(site.awaitHang("1"), syscall.SIGKILL))
	if state := s.await(t); state != "FAILED" {
		t.Fatalf("%s: %s", state, s.log("finish.log"))
	}
	if rows, _ := site.checkOutcome(); rows == 0 {
		t.Errorf("the cancelled task has saved no row:\n%s", s.log("shard-"+s.array+"_0.log"))
	}

	s = site.submit("--run-timeout", faultyTimeout)
	if state := s.await(t); state != "FAILED" || !strings.Contains(s.log("finish.log"), "10 of them have failed") {
		t.Fatalf("%s: %s", state, s.log("finish.log"))
	}
	site.checkNothingIsLeft()
	rows, failures := site.checkOutcome()
	if rows != runs-failing || len(failures) != failing {
		t.Fatalf("%d runs are stored, and %d are listed", rows, len(failures))
	}
	causes := map[string]bool{}
	for _, f := range failures {
		causes[f.Cause] = true
		if kept := site.keptFile(f.run(), "stderr"); !strings.Contains(kept, "failing to say") {
			t.Errorf("%+v has kept the stderr %q", f.run(), kept)
		}
	}
	if len(causes) != 4 {
		t.Errorf("the runs have not failed in every way: %v", slices.Sorted(maps.Keys(causes)))
	}

	site.compile("-DMENDED")
	if s = site.submit("--run-timeout", faultyTimeout); s.await(t) != "COMPLETED" {
		t.Fatal(s.log("finish.log"))
	}
	site.checkNothingIsLeft()
	if !bytes.Equal(exported(t, "out"), exported(t, "clean")) {
		t.Error("the rows differ from those of a clean sweep")
	}
	if listed := strings.TrimSpace(string(call(t, "failures", "out", "--json"))); listed != "[]" {
		t.Errorf("failures are still listed: %s", listed)
	}
	mended := failures[0].run()
	template, stderr := site.keptFile(mended, "run.txt"), site.keptFile(mended, "stderr")
	if !strings.HasPrefix(template, fmt.Sprint(mended.cell, " ")) || stderr != "threads: 1\n" {
		t.Errorf("%+v has kept the template %q and the stderr %q", mended, template, stderr)
	}
}

func TestSlurmRoundsTryAFailedRunOnce(t *testing.T) {
	// None of these cells hangs. The clean sweep has every rep that the precision may ask for.
	const firstReps, cells = 40, "params: {cell: [0, 1, 3, 4, 5, 7, 8, 9]}\n"
	site := newFaultySite(t, cells+"reps: 100")
	site.writeSpec(cells + fmt.Sprintf("reps: %d\nprecision: {metric: value, ci95: 60, max_reps: 100}", firstReps))

	s := site.submit("--cpus-per-run", "2")
	if cpus := strings.TrimSpace(tool(t, "squeue", "-h", "-t", "all", "-j", s.array+"_1", "-o", "%c")); cpus != "2" {
		t.Errorf("a task asks for %s CPUs", cpus)
	}
	if state := s.await(t); state != "FAILED" || !strings.Contains(s.log("finish.log"), "0 of them new") ||
		!strings.Contains(s.log("relay.log"), "round 2: ") {
		t.Fatalf("%s, or the arrays did not do several rounds: %s\n%s", state, s.log("relay.log"), s.log("finish.log"))
	}
	site.checkNothingIsLeft()
	_, failures := site.checkOutcome()
	if !slices.ContainsFunc(failures, func(f listedFailure) bool { return f.Rep < firstReps }) {
		t.Fatalf("no run of the first round has failed: %+v", failures)
	}
	for _, f := range failures {
		if f.Attempts != 1 {
			t.Errorf("a later job has tried %+v again", f)
		}
	}
	if tried := site.failedAttempts(); tried != len(failures) {
		t.Errorf("the program has failed %d times, in %d runs", tried, len(failures))
	}
	if stderr := site.keptFile(failures[0].run(), "stderr"); !strings.HasPrefix(stderr, "threads: 2\n") {
		t.Errorf("a run with two CPUs has printed %q", stderr)
	}
}

// failedAttempts counts the failures in the program's own log, which also has any that the sweep has not recorded.
func (site *faultySite) failedAttempts() (count int) {
	log, err := os.ReadFile(site.log)
	must(site.t, err)
	for word := range strings.FieldsSeq(string(log)) {
		if value := wholeNumber(site.t, word); (value/1000+value)%100 == 0 {
			count++
		}
	}
	return count
}
