//go:build unix

package program

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/kballard/go-shellquote"

	"github.com/rtsweep/rtsweep/sweep"
)

const greeting = `{"name": "echo", ` +
	`"params": [{"name": "fault", "type": "text", "default": "a", "treatment": false}, ` +
	`{"name": "x", "default": 1, "min": 0}], ` +
	`"metrics": [{"name": "y"}, {"name": "count", "type": "int"}]}`

// With the argument "serve", this test program is a model that commits the fault that a request names.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) == 3 && os.Args[1] == "serve":
		serve(os.Args[2])
	case len(os.Args) == 3 && os.Args[1] == "sleep":
		holdOpen(os.Args[2])
		time.Sleep(time.Hour)
	default:
		os.Exit(m.Run())
	}
}

// holdOpen leaves a file that is named for this process.
func holdOpen(dir string) {
	if err := os.WriteFile(filepath.Join(dir, strconv.Itoa(os.Getpid())), nil, 0o666); err != nil {
		panic(err)
	}
}

func serve(dir string) {
	holdOpen(dir)
	fmt.Println(greeting)
	answered := 0
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); answered++ {
		var request struct {
			Params struct {
				Fault string
				X     float64
			}
			Seed float64
		}
		if json.Unmarshal(lines.Bytes(), &request) != nil || request.Seed >= 1<<53 {
			panic("a bad request")
		}
		y := fmt.Sprint(request.Seed * request.Params.X)
		switch fault := request.Params.Fault; fault {
		case "crash", "hang":
			child := exec.Command(os.Args[0], "sleep", dir)
			child.Stdout = os.Stdout
			if child.Start() == nil {
				_ = os.WriteFile(filepath.Join(dir, strconv.Itoa(child.Process.Pid)), nil, 0o666)
			}
			fmt.Fprintln(os.Stderr, "last words")
			if fault == "crash" {
				os.Exit(3)
			}
			time.Sleep(time.Hour)
		case "flood":
			for {
				fmt.Print(strings.Repeat("x", 1<<16))
			}
		case "noisy":
			fmt.Fprint(os.Stderr, strings.Repeat("x", 1<<20))
		case "stray":
			fmt.Println("debugging")
		case "nan":
			y = "NaN"
		case "stateful":
			y = fmt.Sprint(answered)
		}
		fmt.Printf("{\"y\": %s, \"count\": %d}\n", y, len(request.Params.Fault))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// started returns the model, and the folder in which its processes leave their ids.
func started(t *testing.T, timeout time.Duration) (*Model, string) {
	t.Helper()
	pids := filepath.Join(t.TempDir(), `it's "$HOME"`)
	must(t, os.Mkdir(pids, 0o777))
	m, err := Start(t.Context(), shellquote.Join(os.Args[0], "serve", pids), timeout)
	must(t, err)
	t.Cleanup(func() {
		must(t, m.Close())
		entries, _ := os.ReadDir(pids)
		for _, entry := range entries {
			for deadline := time.Now().Add(10 * time.Second); isAlive(entry.Name()); time.Sleep(time.Millisecond) {
				if time.Now().After(deadline) {
					t.Fatalf("process %s was left behind", entry.Name())
				}
			}
		}
	})
	return m, pids
}

// isAlive counts a zombie as gone, because an orphan is not ours to reap.
func isAlive(text string) bool {
	pid, _ := strconv.Atoi(text)
	stat, _ := os.ReadFile(filepath.Join("/proc", text, "stat"))
	return syscall.Kill(pid, 0) == nil && !bytes.Contains(stat, []byte(") Z "))
}

func runSpec(t *testing.T, m *Model, dir, spec string, workers int) (sweep.Progress, error) {
	t.Helper()
	plan, err := sweep.Parse(t.Context(), m, "s.yaml", []byte(spec), sweep.Overrides{})
	must(t, err)
	return plan.Run(t.Context(), dir, sweep.Options{Workers: workers})
}

func TestEachWorkerStartsItOnce(t *testing.T) {
	m, pids := started(t, 0)
	dir := t.TempDir()
	for _, reps := range []int{100, 5000} {
		_, err := runSpec(t, m, dir, fmt.Sprintf("reps: %d\nparams: {x: [1, 2.5], fault: [a, nan]}", reps), 3)
		must(t, err)
	}
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	count, err := results.Rerun(t.Context(), m, true, 3)
	must(t, err)
	if entries, _ := os.ReadDir(pids); count != 20_000 || len(entries) > 3 {
		t.Errorf("%d runs in %d processes", count, len(entries))
	}
	summary, err := results.Tabulate(t.Context(), "")
	must(t, err)
	b := summary.Table
	for row := range b.Rows() {
		isNull := math.IsNaN(b.Cell(row, b.Index("y_mean")).Number)
		fault := b.Format(row, b.Index("fault"))
		if isNull != (fault == "nan") || b.Cell(row, b.Index("count_mean")).Number != float64(len(fault)) {
			t.Errorf("the answers for %s are not its own", fault)
		}
	}
}

func TestFaultsFailTheRunAndLoseNothing(t *testing.T) {
	for fault, want := range map[string][]string{
		"crash": {"ended (exit status 3)", "last words"},
		"hang":  {"no answer within --run-timeout 2s", "last words"},
		"flood": {"over 1 MiB"},
		"stray": {"printed `debugging`, which is no JSON object"},
		"noisy": nil,
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			m, _ := started(t, map[string]time.Duration{"hang": 2 * time.Second}[fault])
			dir := t.TempDir()
			progress, err := runSpec(t, m, dir, "reps: 5\nparams: {fault: [a, "+fault+"]}", 1)
			if (err == nil) != (want == nil) || errors.Is(err, sweep.ErrBadInput) ||
				progress.New != map[bool]int64{true: 10, false: 5}[want == nil] {
				t.Fatalf("%+v, %v", progress, err)
			}
			for _, text := range want {
				if !strings.Contains(err.Error(), text) || !strings.Contains(err.Error(), "{fault="+fault+"}, rep 0") ||
					!strings.Contains(err.Error(), "sim --program") {
					t.Errorf("got %v, want %q", err, text)
				}
			}
		})
	}
}

func TestVerifyCatchesStateBetweenRuns(t *testing.T) {
	first, _ := started(t, 0)
	dir := t.TempDir()
	_, err := runSpec(t, first, dir, "reps: 10\nparams: {fault: stateful}", 1)
	must(t, err)
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	second, _ := started(t, 0)
	_, err = results.Rerun(t.Context(), second, false, 1)
	if err == nil || !strings.Contains(err.Error(), "from the seed") {
		t.Errorf("got %v", err)
	}
}

func TestAnswers(t *testing.T) {
	declared := []sweep.Metric{{Name: "a"}, {Name: "n", Type: sweep.Int}}
	for line, want := range map[string]string{
		`{"n": 2, "a": 1e-3}` + "\r\n": "[0.001 2]", `{"a":-nan,"n":null}`: "[NaN NaN]",
		`{"a": -Infinity, "n": true}`: "[NaN 1]",
		`{"a": 1}`:                    "lacks the metric n",
		`{"a": 1, "n": 2.5}`:          "not a whole number", `{"a": "1", "n": 2}`: "not a number",
		`{"a": 1, "n": 2, "b": 3}`: "did not declare",
		`null`:                     "no JSON object", "\n": "no JSON object", `{"a": 1, "n": 2} {}`: "no JSON object",
	} {
		metrics := make([]float64, 2)
		err := parseAnswer([]byte(line), declared, metrics)
		if got := fmt.Sprint(metrics, err); !strings.Contains(got, want) || (err == nil) != (want[0] == '[') {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestBadPrograms(t *testing.T) {
	for command, want := range map[string]string{
		"": "is empty", "'open": "not closed", "no-such-program": "cannot start",
		"sh -c 'echo oops >&2; exit 4'": "oops", "echo hello": "must declare it",
		`echo '{"name": "m", "params": [{"name": "p", "treatmnt": true}]}'`:               "treatmnt",
		`echo '{"name": "m", "params": [{"name": "p", "type": "double"}]}'`:               "valid: float",
		`echo '{"name": "m", "params": [{"name": "p", "type": "file", "default": "x"}]}'`: "no default",
	} {
		_, err := Start(t.Context(), command, 0)
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", command, err, want)
		}
	}
}
