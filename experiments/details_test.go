package experiments

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine"
	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

var detailReps = flag.Int("detail-reps", 1, "reps of each point in TestDetailsAgreeWithTheirRuns")

// A detailed is the folder of a sweep, with its plan.
type detailed struct {
	plan    *sweep.Plan
	results *sweep.Results
}

func sweptInto(t *testing.T, plan *sweep.Plan, err error) detailed {
	t.Helper()
	must(t, err)
	dir := t.TempDir()
	_, err = plan.Run(t.Context(), dir, sweep.Options{})
	must(t, err)
	results, err := sweep.Open(t.Context(), New(), dir)
	must(t, err)
	return detailed{plan, results}
}

func wholeOf(t *testing.T, table output.Table, err error) *output.Batch {
	t.Helper()
	must(t, err)
	all := output.NewBatch(table.Columns)
	must(t, table.Batches(func(b *output.Batch) error {
		all.AppendBatch(b)
		return nil
	}))
	return all
}

// rowsByRun returns a table's own columns for each run that has rows, and the table's notes.
func (d detailed) rowsByRun(t *testing.T, of sweep.Detail) (runs []*output.Batch, notes []string) {
	t.Helper()
	options := sweep.DetailOptions{Note: func(text string) { notes = append(notes, text) }}
	table, err := d.results.Details(t.Context(), of, options)
	all := wholeOf(t, table, err)
	leading := len(all.Columns) - len(of.Columns)
	for row := range all.Rows() {
		isNewRun := row == 0
		for column := 0; column < leading && !isNewRun; column++ {
			isNewRun = !sameCell(all.Cell(row, column), all.Cell(row-1, column))
		}
		if isNewRun {
			runs = append(runs, output.NewBatch(of.Columns))
		}
		for column := range of.Columns {
			runs[len(runs)-1].Append(column, all.Cell(row, leading+column), 1)
		}
	}
	return runs, notes
}

func sameCell(a, b output.Cell) bool { return a.Text == b.Text && cmp.Compare(a.Number, b.Number) == 0 }

func csvOf(t *testing.T, rows *output.Batch) string {
	t.Helper()
	var text strings.Builder
	batches := func(yield func(*output.Batch) error) error { return yield(rows) }
	must(t, output.Table{Columns: rows.Columns, Batches: batches}.WriteCSV(&text))
	return text.String()
}

// replays returns the runs of the plan, in the order of the export of runs.
func (d detailed) replays(t *testing.T) (runs []*sweep.Replay) {
	walk, err := d.plan.Walk(t.Context(), nil)
	must(t, err)
	must(t, walk.Table(t.Context(), nil, func(run *sweep.Replay, _ func(*output.Batch) error) error {
		runs = append(runs, run)
		return nil
	}).Batches(nil))
	return runs
}

func TestDetailsAgreeWithTheirRuns(t *testing.T) {
	model := New()
	overrides := sweep.Overrides{Reps: strconv.Itoa(*detailReps)}
	plan, err := sweep.Load(t.Context(), model, "testdata/details.yaml", overrides)
	d := sweptInto(t, plan, err)
	table, err := d.results.Runs(t.Context())
	stored, replays := wholeOf(t, table, err), d.replays(t)
	tasks, taskNotes := d.rowsByRun(t, model.PerTaskDetail())
	jobs, jobNotes := d.rowsByRun(t, model.JobsDetail())
	if len(tasks) != len(replays) || len(jobs) != len(replays) || taskNotes != nil || jobNotes != nil {
		t.Fatalf("of %d runs, %d have tasks and %d have jobs; notes: %q %q",
			len(replays), len(tasks), len(jobs), taskNotes, jobNotes)
	}
	seen := map[string]bool{}
	for i, run := range replays {
		alone, err := model.PerTask(t.Context(), run)
		must(t, err)
		if got, want := csvOf(t, tasks[i]), csvOf(t, alone); got != want {
			t.Errorf("%s\nthe tasks are\n%swant\n%s", run.Command(), got, want)
		}
		metric := func(name string) float64 { return stored.Cell(i, stored.Index(name)).Number }
		if fault := cmp.Or(sumsFault(metric, tasks[i], jobs[i]), traceFault(t, run, jobs[i], seen)); fault != "" {
			t.Errorf("%s\n%s", run.Command(), fault)
		}
	}
	if len(seen) != hardCases {
		t.Errorf("the runs have only these of the hard cases: %v", seen)
	}
}

func columnOf(rows *output.Batch, name string) []float64 { return rows.Numbers[rows.Index(name)] }

// tallyOf returns the count, the sum and the greatest of the values that are not null.
func tallyOf(values []float64) (count, sum, greatest float64) {
	for _, value := range values {
		if !math.IsNaN(value) {
			count, sum, greatest = count+1, sum+value, max(greatest, value)
		}
	}
	return count, sum, greatest
}

// sumsFault says how the rows of a run's tasks and jobs fail to add up to its metrics, or returns "".
func sumsFault(metric func(string) float64, tasks, jobs *output.Batch) string {
	sumOf := func(rows *output.Batch, name string) float64 {
		_, sum, _ := tallyOf(columnOf(rows, name))
		return sum
	}
	finished, responsesMs, longestMs := tallyOf(columnOf(jobs, "response_ms"))
	_, _, longestOfTasksMs := tallyOf(columnOf(tasks, "max_response_ms"))
	// A task's mean is over its finished jobs.
	responsesOfTasksMs := 0.0
	for row, task := range columnOf(jobs, "task") {
		if !math.IsNaN(columnOf(jobs, "finish_ms")[row]) {
			responsesOfTasksMs += columnOf(tasks, "mean_response_ms")[int(task)]
		}
	}
	for name, sums := range map[string][]float64{
		"task_count":       {float64(tasks.Rows())},
		"jobs_released":    {float64(jobs.Rows()), sumOf(tasks, "jobs")},
		"jobs_completed":   {finished},
		"jobs_aborted":     {sumOf(jobs, "aborted")},
		"deadline_misses":  {sumOf(jobs, "missed"), sumOf(tasks, "deadline_misses")},
		"mean_response_ms": {responsesMs / finished, responsesOfTasksMs / finished},
		"max_response_ms":  {longestMs, longestOfTasksMs},
	} {
		want := metric(name)
		if math.IsNaN(want) {
			want = sums[0] // The run was stored without response times, but the two tables must still agree.
		}
		if slices.ContainsFunc(sums, func(sum float64) bool { return !(math.Abs(sum-want) < 1e-8) }) {
			return fmt.Sprintf("%s is %v, and the rows give %v", name, want, sums)
		}
	}
	return ""
}

// tracedJobs works out a run's jobs the plain way, from its whole trace. The keys are a task and a job's number.
func tracedJobs(t *testing.T, run *sweep.Replay) map[[2]float64]map[string]float64 {
	jobs := map[[2]float64]map[string]float64{}
	null := math.NaN()
	must(t, New().replay(t.Context(), run, func(e engine.Event, _ []taskset.Task) error {
		key := [2]float64{float64(e.Task), float64(e.Job)}
		switch j := jobs[key]; e.Kind {
		case engine.EventRelease:
			jobs[key] = map[string]float64{
				"arrival_ms": e.ArrivalMs, "release_ms": e.StartMs, "deadline_ms": e.DeadlineMs, "start_ms": null,
				"finish_ms": null, "response_ms": null, "core": null, "missed": 0, "aborted": 0, "done_ms": 0,
			}
		case engine.EventRun:
			if !(j["start_ms"] < e.StartMs) {
				j["start_ms"] = e.StartMs
			}
			j["core"] = float64(e.Core)
			j["done_ms"] += (e.EndMs - e.StartMs) * e.Speed
		case engine.EventFinish:
			j["finish_ms"], j["response_ms"], j["core"] = e.EndMs, e.EndMs-e.ArrivalMs, float64(e.Core)
			if math.IsNaN(j["start_ms"]) {
				j["start_ms"] = e.EndMs // unless an interval follows
			}
		case engine.EventMiss:
			j["missed"] = 1
		case engine.EventAbort:
			j["aborted"] = 1
		}
		return nil
	}))
	return jobs
}

const hardCases = 8

// traceFault says how the rows of a run's jobs differ from its trace, or returns "". It notes the hard cases it sees.
func traceFault(t *testing.T, run *sweep.Replay, rows *output.Batch, seen map[string]bool) string {
	traced := tracedJobs(t, run)
	hasCosts := strings.Contains(run.Command(), "_cost_ms")
	next := map[float64]float64{}
	for row := range rows.Rows() {
		cell := func(name string) float64 { return columnOf(rows, name)[row] }
		task, number := cell("task"), cell("job")
		if number != next[task] {
			return fmt.Sprintf("task %v has job %v where %v is due", task, number, next[task])
		}
		next[task]++
		want := traced[[2]float64{task, number}]
		doneMs := want["done_ms"]
		delete(want, "done_ms")
		for name, value := range want {
			if math.IsNaN(cell(name)) != math.IsNaN(value) || math.Abs(cell(name)-value) > 1e-12 {
				return fmt.Sprintf("task %v, job %v: %s is %v, want %v", task, number, name, cell(name), value)
			}
		}
		if cell("start_ms") < cell("release_ms") || cell("finish_ms") < cell("start_ms") {
			return fmt.Sprintf("task %v, job %v: its times are out of order", task, number)
		}
		started, finished := !math.IsNaN(cell("start_ms")), !math.IsNaN(cell("finish_ms"))
		leftMs := cell("work_ms") - doneMs
		if !hasCosts && leftMs < -1e-6 || finished && leftMs > 1e-6 {
			return fmt.Sprintf("task %v, job %v: it has done %v of %v", task, number, doneMs, cell("work_ms"))
		}
		aborted, missed := cell("aborted") == 1, cell("missed") == 1
		for name, holds := range map[string]bool{
			"aborted, and had started": aborted && started, "aborted before its start": aborted && !started,
			"late": finished && missed, "running at the horizon": started && !finished && !aborted,
			"overdue and never started":   missed && !started && !aborted,
			"released after its deadline": cell("release_ms") > cell("deadline_ms"),
			"took no time":                cell("start_ms") == cell("finish_ms"),
			"waited for a long time":      cell("start_ms") > cell("deadline_ms"),
		} {
			if holds {
				seen[name] = true
			}
		}
	}
	return ""
}

func oneRunOf(t *testing.T, settings string) detailed {
	t.Helper()
	plan, err := planOf(t, New(), settings)
	return sweptInto(t, plan, err)
}

// Under rm, A runs in 0-2, 4-6 and 8-10, and B in the gaps. B's first job needs 5 ms and is aborted at 7, with 3 done.
// C never gets the core.
func TestJobsOfAWorkedCase(t *testing.T) {
	d := oneRunOf(t, "cores=1 scheduler=rm on_miss=abort exec_ratio=1 horizon_ms=11 task_file="+
		fileWith(t, "name,period,wcet,offset\nA,4,2,0\nB,7,5,0\nC,9,1,1\n"))
	jobs, _ := d.rowsByRun(t, New().JobsDetail())
	const want = `
name,task,job,arrival_ms,release_ms,deadline_ms,start_ms,finish_ms,response_ms,work_ms,core,missed,aborted
A,0,0,0.0,0.0,4.0,0.0,2.0,2.0,2.0,0,false,false
A,0,1,4.0,4.0,8.0,4.0,6.0,2.0,2.0,0,false,false
B,1,0,0.0,0.0,7.0,2.0,,,5.0,0,true,true
A,0,2,8.0,8.0,12.0,8.0,10.0,2.0,2.0,0,false,false
C,2,0,1.0,1.0,10.0,,,,1.0,,true,true
B,1,1,7.0,7.0,14.0,7.0,,,5.0,0,false,false
C,2,1,10.0,10.0,19.0,,,,1.0,,false,false
`
	if got := csvOf(t, jobs[0]); got != want[1:] {
		t.Errorf("got\n%swant%s", got, want)
	}
}

// B's bound is its own 3 ms and one job of A.
func TestATestAloneHasBoundsAndNoJobs(t *testing.T) {
	d := oneRunOf(t, "cores=1 scheduler=rm test=rta horizon_ms=0 task_file="+
		fileWith(t, "name,period,wcet\nA,4,1\nB,9,3\n"))
	tasks, notes := d.rowsByRun(t, New().PerTaskDetail())
	if got := csvOf(t, tasks[0]); !strings.HasSuffix(got, "\nA,0,0,,,1.0\nB,0,0,,,4.0\n") || notes != nil {
		t.Errorf("got\n%s%q", got, notes)
	}
	jobs, notes := d.rowsByRun(t, New().JobsDetail())
	if jobs != nil || len(notes) != 1 || !strings.Contains(notes[0], "horizon_ms 0") {
		t.Errorf("%d runs have jobs, and the notes are %q", len(jobs), notes)
	}
}

func TestAnExportedSetGivesTheSameRun(t *testing.T) {
	const common = "cores=2 horizon_ms=200 arrival_spread=0.2 "
	for _, c := range []struct{ original, again string }{
		{"policy=la-dvs tasks=7 deadline_spread=0.4 jitter_ratio=0.2 wcet_scale=1.3", "policy=la-dvs"},
		{"scheduler=fp priority_order=high-first task_file=testdata/details.csv", "scheduler=fp"},
	} {
		original := oneRunOf(t, common+c.original)
		sets, _ := original.rowsByRun(t, New().TaskSetsDetail())
		path := filepath.Join(t.TempDir(), "set.csv")
		must(t, os.WriteFile(path, []byte(csvOf(t, sets[0])), 0o666))
		var metrics []string
		for _, d := range []detailed{original, oneRunOf(t, common+c.again+" task_file="+path)} {
			table, err := d.results.Runs(t.Context())
			row := wholeOf(t, table, err)
			first := row.Index("energy_mj")
			row.Columns, row.Numbers, row.Texts = row.Columns[first:], row.Numbers[first:], row.Texts[first:]
			metrics = append(metrics, csvOf(t, row))
		}
		if metrics[0] != metrics[1] {
			t.Errorf("%s: the run has\n%sand its exported set gives\n%s", c.original, metrics[0], metrics[1])
		}
	}
}

// A job with next to no work gets the core just at the horizon. One loop counts it as finished, and another does not.
func TestATieThatFallsTheOtherWayIsNoted(t *testing.T) {
	d := oneRunOf(t, "task_file=testdata/details-periodic.csv policy=la-dvs cores=1 exec_ratio=1 horizon_ms=120")
	if _, notes := d.rowsByRun(t, New().PerTaskDetail()); len(notes) != 1 || !strings.HasPrefix(notes[0], tieNote) {
		t.Errorf("the notes are %q", notes)
	}
}

func TestEachTotalIsCompared(t *testing.T) {
	result := engine.Result{
		JobsReleased: 3, JobsCompleted: 2, DeadlineMisses: 1,
		Timing: engine.Timing{Measured: true, MeanResponseMs: 4, MaxResponseMs: 5},
	}
	for totals, want := range map[jobTotals]string{
		{3, 2, 1, 8, 5}: "", {3, 2, 1, 8 + 1e-9, 5 - 1e-9}: "",
		{4, 2, 1, 8, 5}: tieNote, {3, 1, 1, 4, 5}: tieNote, {3, 2, 0, 8, 5}: tieNote,
		{3, 2, 1, 8.001, 5}: tieNote, {3, 2, 1, 8, 5.001}: tieNote,
	} {
		if got := totals.noteOn(&result, 100); got != want {
			t.Errorf("%+v: got %q, want %q", totals, got, want)
		}
	}
}
