//go:build unix

package command

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/kballard/go-shellquote"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func shell(script string, args ...string) string {
	return shellquote.Join(append([]string{"sh", "-c", script, "sh"}, args...)...)
}

// load plans a spec that lies beside some files, which are given as a name and a content in turn.
func load(t *testing.T, line, spec string, options Options, files ...string) (*sweep.Plan, error) {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		must(t, os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o666))
	}
	m, err := New(line, options)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { must(t, m.Close()) })
	return sweep.Parse(t.Context(), m, filepath.Join(dir, "s.yaml"), []byte(spec), sweep.Overrides{})
}

// sweepOf runs a spec past its failures.
func sweepOf(t *testing.T, line, spec string, options Options, files ...string) *sweep.Results {
	t.Helper()
	plan, err := load(t, line, spec, options, files...)
	must(t, err)
	dir := t.TempDir()
	if _, err := plan.Run(t.Context(), dir, sweep.Options{KeepGoing: true}); !errors.Is(err, sweep.ErrFailedRuns) {
		must(t, err)
	}
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	return results
}

func rowsOf(t *testing.T, results *sweep.Results) *output.Batch {
	t.Helper()
	table, err := results.RunsWithCosts(t.Context())
	must(t, err)
	rows := output.NewBatch(table.Columns)
	must(t, table.Batches(func(b *output.Batch) error { rows.AppendBatch(b); return nil }))
	return rows
}

func keptFile(t *testing.T, results *sweep.Results, name string, settings ...string) string {
	t.Helper()
	dir, err := results.KeptFiles(t.Context(), "", settings, 0)
	must(t, err)
	content, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return string(content)
}

const outputY = "\noutputs: {y: {pattern: 'y=(\\S+)'}}"

func TestPlaceholders(t *testing.T) {
	values := map[string]string{"a": "{b}", "b": "2"}
	for written, want := range map[string]string{
		"{a}{b}": "{b}2", "{{a}}": "{a}", "${a} $ {b}": "${a} $ 2", "${{a}}": "${a}", `{"k":{b}}`: `{"k":2}`,
		"{print $1} { b } {1} {}": "{print $1} { b } {1} {}", "{{b}": "{2", "{{{b}}}": "{{b}}",
	} {
		if got := parseText(written).fill(values); got != want {
			t.Errorf("%s: got %s, want %s", written, got, want)
		}
	}
}

func TestAValueReachesTheCommandAsItIs(t *testing.T) {
	const text = `a b; $(touch x) "c" 'd' {rep} *`
	spec := fmt.Sprintf("params: {t: [%q], n1: 7, f: 0.5, on: true, id: 007, big: 12345678901234567890}\n", text) +
		"templates: [c.ini]\nkeep: [stdout, c.ini]" + outputY
	line := shell(`printf '%s\n' y=1 "$@" "$SWEEP_t"; ls -A; test "$PWD" = "$SWEEP_dir"`,
		"<{t}>", "{n1} {f} {on} {id} {big}")
	results := sweepOf(t, line, spec, Options{InRunDir: true}, "c.ini", "\ufefft={t}\r\n")
	want := "y=1\n<" + text + ">\n7 0.5 true 007 12345678901234567890\n" + text + "\nc.ini\n"
	if got := keptFile(t, results, "stdout"); got != want || results.Status.Done != 1 {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := keptFile(t, results, "c.ini"); got != "t="+text+"\r\n" {
		t.Errorf("got %q", got)
	}
}

func TestSeedsAndReps(t *testing.T) {
	rows := rowsOf(t, sweepOf(t, "echo long={seed} short={seed32} r={rep}", "reps: 20", Options{}))
	seen := map[float64]bool{}
	for row := range rows.Rows() {
		number := func(name string) float64 { return rows.Cell(row, rows.Index(name)).Number }
		isTop := number("short") == math.Floor(number("long")/(1<<22))
		if !isTop || number("short") >= 1<<31 || number("r") != float64(row) {
			t.Errorf("got %s", rows.RowJSON(row))
		}
		seen[number("short")] = true
	}
	if len(seen) != 20 {
		t.Errorf("there are %d seeds", len(seen))
	}
}

func TestTypesComeFromTheValues(t *testing.T) {
	for values, want := range map[string]output.Type{
		"[1, 2]": output.Int, "[1, 2.0]": output.Float, "1e3": output.Float, "[true, False]": output.Bool,
		"[1, auto]": output.Text, `["1", "2"]`: output.Text, "[true, 1]": output.Text,
		"{from: 1, to: 9, step: 2}": output.Int, "{from: 0, to: 1, count: 5}": output.Float,
		"{from: 0, to: 8, count: 5}": output.Int, "{from: 1, to: 9, count: 3, log: true}": output.Float,
	} {
		plan, err := load(t, "echo {x}", "params: {x: "+values+"}"+outputY, Options{})
		must(t, err)
		// The folder's own spec must give the same points.
		dir := t.TempDir()
		must(t, plan.Snapshot(dir))
		m, err := New("echo {x}", Options{})
		must(t, err)
		again, err := sweep.Load(t.Context(), m, dir, sweep.Overrides{})
		must(t, errors.Join(err, m.Close()))
		if got := plan.Manifest().Params[0].Type; got != want || again.Manifest().Params[0].Type != want ||
			again.Manifest().Plan != plan.Manifest().Plan {
			t.Errorf("%s: got %s, want %s", values, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ line, spec, want string }{
		{"no-such-command {x}", "", "--command: cannot start"},
		{"{x} 1", "params: {x: rm}", "may not choose what is run"},
		{"./no-{x}", "params: {x: a}", "cannot start"},
		{"/bin/e{x}", "params: {x: /../sh}", "cannot be a path"},
		{"echo {lod}", "params: {load: 1}", `unknown placeholder "lod"; the nearest is "load"`},
		{"echo", "templates: [t.ini]", `t.ini:2: unknown placeholder "z"`},
		{"echo", "templates: [none.ini]", "s.yaml:1: templates: there is no file"},
		{"echo", "params: {dir: 1}", `s.yaml:1: a parameter cannot be named "dir"`},
		{"echo {x}", "params: {x: 1, x: 2}", "duplicate key"},
		{"echo {x}", "parms: {x: 1}", `unknown key "parms"`},
		{"echo {x}", "studies: {a: {params: {x: 1}}, b: {}}", "{x} has no value"},
		{"sh -c 'echo {x}'", "params: {x: [a, 'b;c']}", `write "$SWEEP_x"`},
		{"env A=1 /bin/bash -eo pipefail -c 'echo {x}'", "params: {x: a b}", `write "$SWEEP_x"`},
		{"echo", "keep: [../x]", "not inside the run's own folder"},
		{"echo", "keep: ['**/a']", "name a folder"},
		{"echo {x}", "params: {x: [a, ' a']}", "cannot start or end with a blank"},
		{"echo", "keep: ['[']", "not a valid glob"},
		{"echo", "outputs: {y: {file: /etc/passwd, key: a}}", "not inside the run's own folder"},
		{"echo", "outputs: {y: {file: a/../../b, key: a}}", "not inside the run's own folder"},
		{"echo", "outputs: {y: {pattern: '('}}", "missing closing )"},
		{"echo", "outputs: {y: {pattern: '(a)(b)'}}", "has 2 groups"},
		{"echo", "outputs: {y: {file: f}}", "either a pattern or a key"},
		{"echo", "params: {y: 1}\noutputs: {y: {key: y}}", "s.yaml:2: the name \"y\" is taken"},
		{"echo", "command: rm", `unknown key "command"`},
	} {
		_, err := load(t, c.line, c.spec+"\nreps: 1", Options{}, "t.ini", "a\n{z}")
		if !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestAScriptThatCannotStartIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"echo\n": "does not start with a line such as", "#!/bin/sh\r\n": "line ends of Windows", "#!/no/sh\n": "/no/sh",
	} {
		path := filepath.Join(t.TempDir(), "sim")
		must(t, os.WriteFile(path, []byte(content), 0o777))
		if _, err := New(path, Options{}); !errors.Is(err, sweep.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", content, err)
		}
	}
}

func TestFailuresQuoteWhatWasThere(t *testing.T) {
	t.Parallel()
	outside := filepath.Join(t.TempDir(), "secret.json")
	must(t, os.WriteFile(outside, []byte(`{"a": {"b": 1}}`), 0o666))
	const good = `echo y=1; echo '{"a": {"b": 1}}' >f.json; `
	cases := [][2]string{
		{good + "echo why >&2; exit 3", "exit: the command ended (exit status 3)|why"},
		{good + "kill -SEGV $$", "signal: the command ended (signal: segmentation"},
		{good + "sleep 100", "timeout: the command has not ended"},
		{"echo nothing here", "bad-answer: the output y: the pattern|matches nothing in stdout|nothing here"},
		{good + "echo y=1,5", "bad-answer: the output y in stdout is `1,5`, which is not a number"},
		{"echo y=1; : >other", "bad-answer: the command wrote no file f.json into {dir}, which has other"},
		{good + `echo '{"a": 2}' >f.json`, `bad-answer: the output z: no JSON object has the key a.b|{"a": 2}`},
		{good + `echo '{"a": {"b": "n/a"}}' >f.json`, "bad-answer: the output z in f.json is `\"n/a\"`"},
		{good + `echo '{"a": {"b": 1.5}}' >f.json`, "bad-answer: |not a whole number"},
		{good + `echo '{"a": {"b": 2' >>f.json`, "bad-answer: |is not valid"},
		{"echo y=1; ln -s " + outside + " f.json", "bad-answer: cannot read f.json|escapes"},
		{"echo y=1; mkfifo f.json", "bad-answer: cannot read f.json|not a plain file"},
	}
	script := "case {x} in "
	for i, c := range cases {
		script += fmt.Sprintf("%d) %s;; ", i, c[0])
	}
	spec := fmt.Sprintf("params: {x: {from: 0, to: %d, step: 1}}\nkeep: ['*']\n", len(cases)-1) +
		"outputs: {y: {pattern: 'y=(\\S+)'}, z: {file: '{dir}/f.json', key: a.b, type: int}}"
	results := sweepOf(t, shell(script+"esac"), spec, Options{InRunDir: true, RunTimeout: 2 * time.Second})
	failures, err := results.Failures(t.Context())
	if must(t, err); len(failures) != len(cases) {
		t.Fatalf("got %+v", failures)
	}
	for i, f := range failures {
		for want := range strings.SplitSeq(cases[i][1], "|") {
			if got := f.Cause + ": " + f.Message; !strings.Contains(got, want) {
				t.Errorf("%s: got %s, want %s", cases[i][0], got, want)
			}
		}
	}
	if got := keptFile(t, results, "stderr", "x=0"); got != "why\n" {
		t.Errorf("a failed run has kept %q", got)
	}
	dir, _ := results.KeptFiles(t.Context(), "", []string{"x=10"}, 0)
	if _, err := os.Lstat(filepath.Join(dir, "f.json")); err == nil {
		t.Error("a file from outside was kept")
	}
}

func TestATrialRunFixesTheMetrics(t *testing.T) {
	var notes []string
	options := Options{KeepGoing: true, Note: func(note string) { notes = append(notes, note) }}
	line := shell(`case {x} in 1) exit 1;; 3) [ -e "$1" ] && exec echo '{"w": {"mean": 3}}';; esac
		[ -e "$1" ] && more=', "extra": 5'; : >"$1"
		echo '{"x": {x}, "name": "q", "w": {"mean": 2}, "is-ok": true'"$more}"`, filepath.Join(t.TempDir(), "tried"))
	results := sweepOf(t, line, "params: {x: [1, 2, 3]}\nmetrics: {twice: 2 * w_mean}", options)
	rows := rowsOf(t, results)
	failures, _ := results.Failures(t.Context())
	if got := string(rows.RowJSON(0)); !strings.Contains(got, `"x":2,"w_mean":2,"is_ok":true,"twice":4,"wall_s"`) {
		t.Errorf("got %s", got)
	}
	if len(failures) != 2 || !strings.Contains(failures[1].Message, "no value of the metric is_ok") ||
		len(notes) != 1 || !strings.Contains(notes[0], "extra") || len(results.Manifest.Notes) != 2 {
		t.Errorf("%+v, %q, %q", failures, notes, results.Manifest.Notes)
	}
}

func TestCosts(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the figures are those of Linux")
	}
	t.Parallel()
	line := shell(`echo y=1; [ {mb} = 0 ] && exec sleep 0.3; dd if=/dev/zero of=/dev/null bs={mb}000000 count=1`)
	rows := rowsOf(t, sweepOf(t, line, "params: {mb: [0, 300]}"+outputY, Options{}))
	cost := func(row int, name string) float64 { return rows.Cell(row, rows.Index(name)).Number }
	host, _ := os.Hostname()
	isSleeper := cost(0, "wall_s") >= 0.3 && cost(0, "cpu_s") < 0.15 && cost(0, "peak_memory_mb") < 5
	isLarge := cost(1, "peak_memory_mb") > 300 && cost(1, "peak_memory_mb") < 310 && cost(1, "cpu_s") > 0
	if !isSleeper || !isLarge || rows.Format(1, rows.Index("host")) != host {
		t.Errorf("got %s and %s", rows.RowJSON(0), rows.RowJSON(1))
	}
}

func TestNothingIsLeftBehind(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("this needs setsid, and the marks that only Linux shows")
	}
	scratch, pids := t.TempDir(), filepath.Join(t.TempDir(), "pids")
	t.Setenv("TMPDIR", scratch)
	m, err := New(shell(`echo y=1; mkdir {dir}/a; : >{dir}/a/b; chmod 0 {dir}/a
		sleep 100 >&- 2>&- & echo $! >>"$1"
		setsid sleep 100 >&- 2>&- & echo $! >>"$1"`, pids), Options{})
	must(t, err)
	plan, err := sweep.Parse(t.Context(), m, "s.yaml", []byte("reps: 3"+outputY), sweep.Overrides{})
	must(t, err)
	_, err = plan.Run(t.Context(), filepath.Join(filepath.Dir(pids), "out"), sweep.Options{})
	must(t, errors.Join(err, m.Close()))
	listed, _ := os.ReadFile(pids)
	for _, pid := range strings.Fields(string(listed)) {
		if stat, err := os.ReadFile("/proc/" + pid + "/stat"); err == nil && !strings.Contains(string(stat), ") Z ") {
			t.Errorf("process %s is left", pid)
		}
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 || len(strings.Fields(string(listed))) != 6 {
		t.Errorf("%v is left, after the processes %s", left, listed)
	}
}

func TestAnUnfilledTemplateIsNotReadInSilence(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("c.ini", nil, 0o666))
	for line, want := range map[string]string{
		"cat c.ini":                      "refused: --command: c.ini is a template",
		"cat --config=./c.ini":           "refused: --command: ./c.ini is a template",
		"cat c.ini {dir}/out":            "c.ini may be the unfilled template",
		"cat":                            "the templates have no effect",
		"cat {dir}/c.ini --load={x:.2f}": "takes no format",
		"cat {dir}/c.ini":                "",
	} {
		plan, err := load(t, line, "params: {x: 1}\ntemplates: [c.ini]"+outputY, Options{}, "c.ini", "{x}")
		got := fmt.Sprint("refused: ", err)
		if err == nil {
			got = strings.Join(plan.Notes(), "\n")
		}
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestWhatWouldBeLostGetsANote(t *testing.T) {
	var notes []string
	options := Options{InRunDir: true, Note: func(note string) { notes = append(notes, note) }}
	line := shell(`echo 'config: {"threads": 4}'; echo wait=2.5 | tee a.log; [ {rep} != 2 ] || exit 1`, "{seed32}")
	results := sweepOf(t, line, "reps: 3\nkeep: [a.lgo, '*.log', stdout]", options)
	if len(notes) != 1 || !strings.Contains(notes[0], "a.lgo matches nothing in the {dir} of a run, which has a.log") {
		t.Errorf("the notes of the runs are %q", notes)
	}
	if got := fmt.Sprint(results.Manifest.Notes); !strings.Contains(got, "wait= is not stored") {
		t.Errorf("the notes of the plan are %s", got)
	}
	failures, err := results.Failures(t.Context())
	if must(t, err); len(failures) != 1 || !strings.Contains(failures[0].Message, "{seed32} was ") {
		t.Errorf("the failures are %+v", failures)
	}
}
