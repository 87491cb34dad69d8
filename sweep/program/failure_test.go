//go:build unix

package program

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rtsweep/rtsweep/sweep"
)

// goOn runs a spec past its failures, and returns the results.
func goOn(t *testing.T, m *Model, spec string, options sweep.Options) (*sweep.Results, error) {
	t.Helper()
	plan, err := sweep.Parse(t.Context(), m, "s.yaml", []byte(spec), sweep.Overrides{})
	must(t, err)
	dir := t.TempDir()
	options.KeepGoing = true
	_, runErr := plan.Run(t.Context(), dir, options)
	results, err := sweep.Open(t.Context(), nil, dir)
	must(t, err)
	return results, runErr
}

// byX is a program that answers y = x, and does something else first for some values of x.
func byX(cases string) string {
	return `echo '{"name": "m", "params": [{"name": "x", "type": "int"}], "metrics": [{"name": "y"}]}'
		echo $$ >>started
		while read -r request; do
			x=${request#*x\": }; x=${x%%\}*}
			case $x in ` + cases + ` esac
			echo "{\"y\": $x}"
		done`
}

func checkAnswersAreOwn(t *testing.T, results *sweep.Results, want int64) {
	t.Helper()
	summary, err := results.Tabulate(t.Context(), "")
	must(t, err)
	b := summary.Table
	for row := range b.Rows() {
		if y := b.Format(row, b.Index("y_mean")); y != "" && y != b.Format(row, b.Index("x")) {
			t.Fatalf("x=%s has the answer %s", b.Format(row, b.Index("x")), y)
		}
	}
	if results.Status.Done != want {
		t.Errorf("%d runs are stored, want %d", results.Status.Done, want)
	}
}

func TestOnlyTheFailedRunIsBlamed(t *testing.T) {
	t.Parallel()
	var notes []string
	options := Options{RunTimeout: 2 * time.Second, Note: func(note string) { notes = append(notes, note) }}
	m, _ := startScript(t, byX(`100) echo why >&2; exit 3;; 101) kill -SEGV $$;; 200) sleep 100;; 300) echo babble;;
		400) echo '{"$error": "declined"}'; continue;; 450) echo '{"y": 450}'; echo afterthought; continue;;`), options)
	results, err := goOn(t, m, "params: {x: {from: 1, to: 500, step: 1}}", sweep.Options{Workers: 1})
	failures, _ := results.Failures(t.Context())
	var got []string
	for _, f := range failures {
		got = append(got, f.Point+" "+f.Cause)
	}
	want := []string{"x=100 exit", "x=101 signal", "x=200 timeout", "x=300 bad-answer", "x=400 error"}
	if !errors.Is(err, sweep.ErrFailedRuns) || !slices.Equal(got, want) {
		t.Fatalf("got %v, %v", got, err)
	}
	if !strings.HasSuffix(failures[0].Message, "\nwhy") || failures[4].Message != "declined" ||
		!strings.Contains(fmt.Sprint(notes), "afterthought") {
		t.Errorf("%+v, with the notes %q", failures, notes)
	}
	checkAnswersAreOwn(t, results, 495)
}

func TestAProgramThatDeclinesLivesOn(t *testing.T) {
	m, dir := startScript(t, byX(`*0) echo '{"$error": "no"}'; continue;;`), Options{})
	results, _ := goOn(t, m, "params: {x: {from: 1, to: 300, step: 1}}", sweep.Options{Workers: 1, Retries: 1})
	checkAnswersAreOwn(t, results, 270)
	// The retries need one more process, since the first has gone on with later runs.
	if started, _ := os.ReadFile(filepath.Join(dir, "started")); len(strings.Fields(string(started))) > 2 {
		t.Errorf("these processes were started: %s", started)
	}
}

func TestASurplusAnswerStopsEvenASweepThatKeepsGoing(t *testing.T) {
	m, _ := startScript(t, byX(`1) printf '{"y": 0}\n{"y": 1}\n'; continue;;`), Options{})
	_, err := goOn(t, m, "params: {x: [1, 2]}", sweep.Options{Workers: 1})
	if err == nil || !strings.Contains(err.Error(), "more lines than it had requests") {
		t.Errorf("got %v", err)
	}
}

func TestSeedBits(t *testing.T) {
	m, _ := startScript(t, `echo '{"name": "m", "seed_bits": 31, "metrics": [{"name": "y", "volatile": true}]}'
		while read -r request; do echo "{\"y\": ${request##* }"; done`, Options{})
	metrics := make([]float64, 1)
	must(t, m.NewSimulator().Run(t.Context(), nil, 1<<64-1, metrics))
	if metrics[0] != 1<<31-1 || !m.Describe().Metrics[0].Volatile {
		t.Errorf("got %v, %+v", metrics, m.Describe())
	}
}

func TestFloatsAreWrittenAsFloats(t *testing.T) {
	for number, want := range map[float64]string{0: "0.0", -2: "-2.0", 0.1: "0.1", 1e-7: "1e-7", 1e21: "1e+21"} {
		if got := string(appendFloat(nil, number)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
