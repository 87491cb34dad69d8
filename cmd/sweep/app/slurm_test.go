//go:build slurm

// These tests need a real Slurm with MaxArraySize=9 and max_array_tasks=4; see .ci/checks/slurm.

package app

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v: %s", name, args, err, out)
	}
	return string(out)
}

var submitted = regexp.MustCompile(
	`array job (\d+).*: \d+ runs in (\d+ of \d+) shards\nfinishing job (\d+)\nlogs: (.*)`)

type submission struct{ array, shards, finish, logs string }

func submit(t *testing.T, args ...string) submission {
	t.Helper()
	out := tool(t, "sweep", append([]string{"submit"}, args...)...)
	match := submitted.FindStringSubmatch(out)
	if match == nil {
		t.Fatalf("submit printed %s", out)
	}
	return submission{match[1], match[2], match[3], match[4]}
}

// await returns the state that the finishing job ends in.
func (s submission) await(t *testing.T) string {
	t.Helper()
	waitFor(t, "the queue to empty", func() bool { return tool(t, "squeue", "-h") == "" })
	return strings.TrimSpace(tool(t, "squeue", "-h", "-t", "all", "-j", s.finish, "-o", "%T"))
}

func (s submission) log(name string) string {
	text, _ := os.ReadFile(filepath.Join(s.logs, name))
	return string(text)
}

func TestSlurmOddNamesAndLaterEdits(t *testing.T) {
	const text = "name: a \"b\" $c %j\nreps: 12\nparams: {task_file: t.csv, policy: [la-dvs, la-realloc]}"
	spec, clean := writeSpec(t, text), t.TempDir()
	tasks := filepath.Join(filepath.Dir(spec), "t.csv")
	dir := filepath.Join(t.TempDir(), "it's \"100%j\" $(touch x) `y` #z")
	must(t, os.WriteFile(tasks, []byte("period,wcet\n10,2\n15,3\n"), 0o666))
	call(t, "run", spec, "-o", clean, "--no-report")

	// Six shards need two arrays.
	s := submit(t, spec, "-o", dir, "--shards", "6", "--", "--begin=now+2")
	must(t, os.WriteFile(spec, []byte("reps: 1"), 0o666))
	must(t, os.Remove(tasks))
	if state := s.await(t); state != "COMPLETED" || !strings.Contains(s.log("finish.log"), "la-realloc") ||
		!strings.Contains(s.log("shard-"+s.array+"_3.log"), "shard 3/6") {
		t.Fatalf("%s: %s", state, s.log("finish.log"))
	}
	stored, _ := os.ReadFile(filepath.Join(dir, "summary.parquet"))
	want, _ := os.ReadFile(filepath.Join(clean, "summary.parquet"))
	if !bytes.Equal(stored, want) || !bytes.Equal(exported(t, dir), exported(t, clean)) {
		t.Error("the results differ from a local run's")
	}
	if out := tool(t, "sweep", "submit", dir, "--shards", "6"); !strings.Contains(out, "nothing to submit") {
		t.Error(out)
	}
}

func TestSlurmRequeueAndCancel(t *testing.T) {
	spec, dir := writeSpec(t, "reps: 300\nparams: {horizon_ms: 2e6}"), t.TempDir()
	s := submit(t, spec, "-o", dir, "--shards", "3")
	tool(t, "scancel", s.array+"_2")
	// A shard takes several seconds, and its first part is sealed after five.
	requeued, log := s.array+"_0", "shard-"+s.array+"_0.log"
	waitFor(t, "task 0 to have worked for a while", func() bool {
		elapsed := strings.TrimSpace(tool(t, "squeue", "-h", "-j", requeued, "-o", "%M"))
		return elapsed != "0:00" && elapsed != "0:01"
	})
	tool(t, "scontrol", "requeue", requeued)
	if state := s.await(t); state != "FAILED" || !strings.Contains(s.log("finish.log"), "100 of 300 runs are missing") {
		t.Fatalf("%s: %s", state, s.log("finish.log"))
	}
	if !regexp.MustCompile(`(?s)[1-9]\d* of 100 runs are saved.*runs are stored.*is complete`).MatchString(s.log(log)) {
		t.Errorf("the requeued task did not save, then resume:\n%s", s.log(log))
	}
	if s = submit(t, spec, "-o", dir, "--shards", "3"); s.shards != "1 of 3" || s.await(t) != "COMPLETED" {
		t.Fatalf("%+v: %s", s, s.log("finish.log"))
	}
	call(t, "verify", dir)
}

func TestSlurmAwkwardOptions(t *testing.T) {
	t.Setenv("SBATCH_ARRAY_INX", "0-2")
	t.Setenv("SBATCH_SIGNAL", "USR2@5")
	spec, dir := writeSpec(t, "reps: 6"), t.TempDir()
	s := submit(t, spec, "-o", dir, "--shards", "6", "--max-running", "1", "--", "--quiet", "--time=1", "--hold")
	first, finish := tool(t, "scontrol", "show", "job", s.array), tool(t, "scontrol", "show", "job", s.finish)
	if !strings.Contains(first, "ArrayTaskThrottle=1") || strings.Contains(finish, "ArrayTaskId") {
		t.Errorf("the first array:\n%s\nthe finishing job:\n%s", first, finish)
	}
	if waiting := tool(t, "squeue", "-h", "-o", "%K %E"); !strings.Contains(waiting, "0-1%1 afterany:"+s.array+"_") {
		t.Errorf("the second array does not wait for the first:\n%s", waiting)
	}
	for id := range strings.FieldsSeq(tool(t, "squeue", "-h", "-o", "%F")) {
		tool(t, "scontrol", "release", id)
	}
	if state := s.await(t); state != "COMPLETED" {
		t.Errorf("%s: %s", state, s.log("finish.log"))
	}
}

// Slurm looks at time limits twice a minute, and then warns all tasks that are near theirs.
func TestSlurmWarnsDespiteTheEnvironment(t *testing.T) {
	t.Setenv("SBATCH_SIGNAL", "USR2@5")
	spec, dir := writeSpec(t, "reps: 100000\nparams: {horizon_ms: 1e6}"), t.TempDir()
	s := submit(t, spec, "-o", dir, "--shards", "1", "--", "--time=10")
	log := "shard-" + s.array + "_0.log"
	waitFor(t, "a part", func() bool { return countParts(dir) > 0 })
	tool(t, "scontrol", "update", "jobid="+s.array, "timelimit=1")
	if s.await(t); !strings.Contains(s.log(log), "user defined signal 1") {
		t.Errorf("the task was not warned:\n%s", s.log(log))
	}
}

// preciseSweep returns a spec that takes several rounds, and the rows that it must end with.
func preciseSweep(t *testing.T) (spec string, rows []byte) {
	spec = writeSpec(t, "params: {policy: [la-dvs, la-realloc], utilization: [0.2, 0.7], horizon_ms: 2000}\n"+precise)
	clean := t.TempDir()
	call(t, "run", spec, "-o", clean, "--no-report")
	return spec, exported(t, clean)
}

func TestSlurmQueuesOneRoundAtATime(t *testing.T) {
	spec, rows := preciseSweep(t)
	dir := filepath.Join(t.TempDir(), "it's \"100%j\" $x")
	s := submit(t, spec, "-o", dir, "--shards", "2", "--", "--hold")
	queued := strings.Fields(tool(t, "squeue", "-h", "--array", "-o", "%i"))
	if len(queued) != 4 {
		t.Errorf("the queue should have two shards, the relay and the finishing job: %q", queued)
	}
	tool(t, "scontrol", "release", strings.Join(queued, ","))
	if s.await(t) != "COMPLETED" || !strings.Contains(s.log("finish.log"), "nothing to run") {
		t.Fatalf("the arrays did not do all rounds: %s\n%s", s.log("relay.log"), s.log("finish.log"))
	}
	if !strings.Contains(s.log("relay.log"), "round 2: ") || !bytes.Equal(exported(t, dir), rows) {
		t.Errorf("no second round was queued, or the rows differ from a local run's: %s", s.log("relay.log"))
	}
}

func TestSlurmWaitsForAllRounds(t *testing.T) {
	spec, rows := preciseSweep(t)
	dir := t.TempDir()
	s := submit(t, spec, "-o", dir, "--shards", "2", "--max-running", "1", "--", "--wait", "--export=NONE")
	if !strings.Contains(s.log("finish.log"), "nothing to run") || !bytes.Equal(exported(t, dir), rows) {
		t.Errorf("submit returned before the arrays had done all rounds: %s\n%s",
			s.log("relay.log"), s.log("finish.log"))
	}
}

// Some sites let no job submit another.
func TestSlurmFinishesIfARoundIsRefused(t *testing.T) {
	spec, rows := preciseSweep(t)
	dir, tools := t.TempDir(), t.TempDir()
	sbatch, err := exec.LookPath("sbatch")
	must(t, err)
	wrapper := "#!/bin/sh\n[ -z \"$SLURM_JOB_ID\" ] || { echo not from a node >&2; exit 1; }\nexec " + sbatch + ` "$@"`
	must(t, os.WriteFile(filepath.Join(tools, "sbatch"), []byte(wrapper), 0o777))
	t.Setenv("PATH", tools+":"+os.Getenv("PATH"))
	s := submit(t, spec, "-o", dir, "--shards", "2", "--max-running", "1")
	if s.await(t) != "COMPLETED" || !strings.Contains(s.log("relay.log"), "not from a node") ||
		!bytes.Equal(exported(t, dir), rows) {
		t.Errorf("%s\n%s", s.log("relay.log"), s.log("finish.log"))
	}
}

func TestSlurmProgramWithOddNames(t *testing.T) {
	const odd = `it's "a" $(touch x) %j`
	t.Chdir(t.TempDir())
	must(t, os.Mkdir(odd, 0o777))
	t.Chdir(odd)
	must(t, os.WriteFile("my $model.sh", []byte(`
echo '{"name": "m", "params": [{"name": "label", "type": "text"}, {"name": "data", "type": "file"}], "metrics": [{"name": "hash"}]}'
while read -r request; do
  file=${request#*data\": \"}
  echo "{\"hash\": $(printf '%s' "$1${request%%data*}${request##*seed}" | cat - "${file%%\"*}" | cksum | cut -d' ' -f1)}"
done`), 0o666))
	must(t, os.WriteFile("a $b's.txt", []byte("content"), 0o666))
	must(t, os.WriteFile("s.yaml", []byte(`{reps: 6, params: {data: "*.txt", label: ["$HOME 'a' \"b\"", c]}}`), 0o666))
	line := `sh 'my $model.sh' "one \"word\" '$HOME'"`
	call(t, "run", "s.yaml", "-o", "clean", "--no-report", "--program", line)
	s := submit(t, "s.yaml", "-o", "out", "--shards", "2", "--program", line, "--run-timeout", "1m", "--", "--chdir=/")
	if s.await(t) != "COMPLETED" {
		t.Fatalf("%s", s.log("shard-"+s.array+"_0.log"))
	}
	if !bytes.Equal(exported(t, "out"), exported(t, "clean")) {
		t.Error("the rows differ from a local run's")
	}
}
