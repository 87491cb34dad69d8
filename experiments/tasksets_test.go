package experiments

import (
	"bytes"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/taskset"
	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep"
)

// A spyModel notes each set that its one simulator hands to the engine.
type spyModel struct {
	*Model
	spy *spySimulator
}

func (m spyModel) NewSimulator() sweep.Simulator { return m.spy }

type spySimulator struct {
	*simulator
	sets map[string]bool
}

func (s *spySimulator) Run(ctx context.Context, p *sweep.Point, seed uint64, values []float64) error {
	err := s.simulator.Run(ctx, p, seed, values)
	s.sets[writtenForm(s.workload.Tasks)] = true
	return err
}

// writtenForm returns a set as --write-tasks has it, but with every deadline spelt out.
func writtenForm(tasks []taskset.Task) string {
	tasks = slices.Clone(tasks)
	for i := range tasks {
		tasks[i].Deadline = tasks[i].RelativeDeadline()
	}
	var text strings.Builder
	_ = taskset.WriteCSV(&text, tasks) // A Builder does not fail.
	return text.String()
}

// readSets cuts a table of task sets into its sets, and reads each as a task file.
func readSets(t *testing.T, table output.Table) (sets []string) {
	var text bytes.Buffer
	must(t, table.WriteCSV(&text))
	labelCount := len(table.Columns) - len(taskColumns)
	var header string
	files := map[string]string{}
	for line := range strings.Lines(text.String()) {
		cells := strings.Split(line, ",")
		label, task := strings.Join(cells[:labelCount], ","), strings.Join(cells[labelCount:], ",")
		if header == "" {
			header = task
		} else {
			files[label] += task
		}
	}
	for _, rows := range files {
		file, err := taskset.Parse("set.csv", []byte(header+rows))
		must(t, err)
		sets = append(sets, writtenForm(file.Tasks))
	}
	slices.Sort(sets)
	return sets
}

func TestTaskSetsAreThoseThatRunSimulates(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "own.csv"), []byte(
		"name,period_ms,wcet_ms,deadline_ms,offset_ms,bcet_ms,acet_ms,jitter_ms,priority,core,arrivals_ms,job_work_ms,"+
			"stall,power_ratio\n"+
			"a,10,2,8,1,0.5,1.25,0.1,3,0,,,0,\n"+
			"b,20,3,,,,,,7,1,0 25.5,1 2.5,,1.5\n"), 0o666))
	for _, c := range []struct {
		spec, wantLabels string
		wantSets         int
	}{
		{"reps: 3\nparams: {utilization: [0.2, 0.7], policy: [la-dvs, la-realloc]}", "study rep utilization", 6},
		{"reps: 2\nseeding: independent\nparams: {exec_ratio: [0.5, 1], jitter_ratio: 0.1, deadline_spread: 0.5}",
			"study rep exec_ratio", 4},
		{"reps: 2\nparams: {stall_ratio: [0, 0.3], power_spread: [0, 0.5]}", "study rep stall_ratio power_spread", 8},
		{"reps: 2\nparams: {chip: [juno-r0, hikey960], policy: [full-speed, la-dvs]}", "study rep chip", 4},
		{"reps: 1\nparams: {generator: [fill, automotive], cores: 1, utilization: 0.1}", "study rep generator", 2},
		{"reps: 1\nparams: {task_file: own.csv, policy: full-speed, scheduler: [edf, fp], " +
			"priority_order: [low-first, high-first]}", "study rep priority_order", 2},
	} {
		model := New()
		spy := &spySimulator{model.newSimulator(), map[string]bool{}}
		plan, err := sweep.Parse(t.Context(), spyModel{model, spy}, filepath.Join(dir, "s.yaml"), []byte(c.spec),
			sweep.Overrides{Set: []string{"horizon_ms=30"}, Seed: "5"})
		must(t, err)
		_, err = plan.Run(t.Context(), t.TempDir(), sweep.Options{Workers: 1})
		must(t, err)
		table, err := model.TaskSets(t.Context(), plan)
		must(t, err)

		var labels []string
		for _, column := range table.Columns[:len(table.Columns)-len(taskColumns)] {
			labels = append(labels, column.Name)
		}
		if got := strings.Join(labels, " "); got != c.wantLabels {
			t.Errorf("%s\nthe first columns are %s, want %s", c.spec, got, c.wantLabels)
		}
		got, simulated := readSets(t, table), slices.Sorted(maps.Keys(spy.sets))
		if len(got) != c.wantSets || !slices.Equal(got, simulated) {
			t.Errorf("%s\nwant %d sets; the table has\n%s\nand the runs had\n%s", c.spec, c.wantSets, got, simulated)
		}
	}
}
