package app

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sweep": func() { Main() }})
}

func exitCode(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	return map[bool]int{true: 0, false: -2}[err == nil]
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits CODE ARGS... runs sweep and wants that exit code.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if got := strconv.Itoa(exitCode(ts.Exec("sweep", args[1:]...))); got != args[0] {
				ts.Fatalf("exit code %s, want %s", got, args[0])
			}
		},
	}})
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// call runs a command in this process, and returns its output.
func call(t testing.TB, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := Run(t.Context(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("%v: exit code %d: %s", args, code, &stderr)
	}
	return stdout.Bytes()
}

func exported(t testing.TB, dir string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "runs.csv")
	call(t, "export", dir, "-o", path)
	text, err := os.ReadFile(path)
	must(t, err)
	return text
}

func sim(t *testing.T, args ...string) (row map[string]any) {
	t.Helper()
	must(t, json.Unmarshal(call(t, append([]string{"sim", "--json"}, args...)...), &row))
	return row
}

func TestWorkedCases(t *testing.T) {
	data, err := os.ReadFile("../../../engine/testdata/schedules.jsonl")
	must(t, err)
	for line := range bytes.Lines(data) {
		var c struct {
			Name   string
			Tasks  []struct{ Period, WCET json.Number }
			Params map[string]json.RawMessage
			Want   map[string]any
		}
		must(t, json.Unmarshal(line, &c))
		table, args := "period,wcet\n", []string{filepath.Join(t.TempDir(), "tasks.csv")}
		for _, task := range c.Tasks {
			table += string(task.Period + "," + task.WCET + "\n")
		}
		must(t, os.WriteFile(args[0], []byte(table), 0o666))
		for name, value := range c.Params {
			args = append(args, "--set", name+"="+strings.Trim(string(value), `"`))
		}
		row := sim(t, args...)
		for name, want := range c.Want {
			number, ok := want.(float64)
			if row[name] != want && (!ok || math.Abs(row[name].(float64)-number) > 1e-6*max(1, number)) {
				t.Errorf("%s: %s = %v, want %v", c.Name, name, row[name], want)
			}
		}
	}
}

func TestARowReplaysItself(t *testing.T) {
	t.Chdir("../../../experiments/testdata")
	dir := t.TempDir()
	call(t, "run", "everything.yaml", "-o", dir, "--no-report", "--reps", "2")
	records, err := csv.NewReader(bytes.NewReader(exported(t, dir))).ReadAll()
	must(t, err)
	header := records[0]
	for i := 1; i < len(records); i += 7 {
		args := []string{"--rep", records[i][1], "--seed", records[i][2]}
		for column := 3; header[column] != "energy_mj"; column++ {
			if records[i][column] != "" {
				args = append(args, "--set", header[column]+"="+records[i][column])
			}
		}
		want, _ := strconv.ParseFloat(records[i][slices.Index(header, "energy_mj")], 64)
		if got := sim(t, args...)["energy_mj"]; got != want {
			t.Errorf("%v: %v, want %v", args, got, want)
		}
		if got := sim(t, append(args, dir, "--study", records[i][0])...)["energy_mj"]; got != want {
			t.Errorf("from the folder, %v: %v, want %v", args, got, want)
		}
	}
}

func TestPerfettoTraceAddsUp(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.json")
	row := sim(t, "--set", "horizon_ms=500", "--trace", path)
	text, err := os.ReadFile(path)
	must(t, err)
	var trace struct {
		TraceEvents []struct {
			Cat, Ph string
			Dur     float64
		}
	}
	must(t, json.Unmarshal(text, &trace))
	sums := map[string]float64{}
	for _, e := range trace.TraceEvents {
		sums[e.Cat] += map[string]float64{"X": e.Dur / 1000, "i": 1}[e.Ph]
	}
	columnOfKind := map[string]string{
		"run": "busy_ms", "idle": "idle_ms", "sleep": "sleep_ms",
		"move": "migrations", "wake": "wakeups", "release": "jobs_released",
	}
	for kind, column := range columnOfKind {
		if math.Abs(sums[kind]-row[column].(float64)) > 1e-3 || sums[kind] == 0 {
			t.Errorf("%s: %v, but %s is %v", kind, sums[kind], column, row[column])
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestLostOutputIsAFailure(t *testing.T) {
	if code := Run(t.Context(), []string{"init"}, fullDisk{}, io.Discard); code != 1 {
		t.Errorf("exit code %d", code)
	}
}
