package app

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// sets turns "a=1 b=2" into flags. A + in a value stands for a space.
func sets(settings string) (args []string) {
	for setting := range strings.FieldsSeq(settings) {
		args = append(args, "--set", strings.ReplaceAll(setting, "+", " "))
	}
	return args
}

type row = map[string]any

// Each file stands for a kind of input that must not be misread.
func TestAwkwardFiles(t *testing.T) {
	t.Chdir("testdata/faults")
	const atWCET = " cores=1 exec_ratio=1 horizon_ms=100"
	for _, c := range []struct {
		settings string
		want     row
		// says must appear in the notes, or in the refusal if no row is wanted.
		// If it starts with "!", it must not appear.
		says string
	}{
		{"task_file=mixed-units.csv" + atWCET, row{"deadline_misses": 10}, "Deadline, Offset are read in us"},
		{"task_file=tasks-ref.csv", nil, "tasks-ref.csv:2: "},
		{"power_model=chip-div0.csv", nil, "chip-div0.csv:2: "},
		{"task_file=task-deadline.csv" + atWCET, row{"deadline_misses": 10}, "!note"},
		{"task_file=execution-column.csv" + atWCET, row{"work_ms": 30}, "!note"},
		{"task_file=no-header.txt", nil, "task_columns"},
		{"task_file=no-header.txt task_columns=offset+wcet+deadline+period" + atWCET,
			row{"work_ms": 35, "jobs_released": 15}, "!note"},
		{"task_file=unitless-us.csv", row{"jobs_released": 3}, "time_unit=us"},
		{"task_file=unitless-us.csv time_unit=us", row{"jobs_released": 1550}, "!horizon ("},
		{"task_file=three-sets.txt", row{"task_count": 6}, "3 equal blocks"},
		{"task_file=split-twice.tsv" + atWCET, row{"work_ms": 0.95}, ""},
		{"task_file=budgeted.csv" + atWCET, row{"work_ms": 20}, `"Budgeted WCET (ms)" is taken for the wcet`},
		{"task_file=letter-j.csv test=qpa" + atWCET, row{"schedulable": false}, "taken for the jitter"},
		{"task_file=locks.csv scheduler=rm test=rta" + atWCET, row{"schedulable": true},
			"WARNING: the simulator and its tests"},
		{"task_file=percent.csv" + atWCET, row{"work_ms": 30}, "as a share of the period"},
		{"task_file=rates.csv" + atWCET, row{"work_ms": 4.25, "jobs_released": 30}, "a rate in Hz"},
		{"task_file=list.json" + atWCET, row{"work_ms": 40}, "!note"},
		{"task_file=list.yaml" + atWCET, row{"work_ms": 40}, "!note"},
		{"task_file=table.md task_columns=name+period+wcet" + atWCET, row{"work_ms": 20}, "!note"},
		{"task_file=nanos.csv", nil, "time_unit=ns"},
		{"task_file=short-first-row.csv task_columns=name+period+wcet", nil,
			"short-first-row.csv:1: the wcet is missing"},
		{"task_file=merged.xlsx policy=full-speed" + atWCET, row{"deadline_misses": 5}, ""},
		{"task_file=formula.xlsx", nil, "a formula with no saved value; open the workbook"},
		{"task_file=legend-sheet.xlsx" + atWCET, row{"work_ms": 20}, `the sheet "Tasks" is read`},
		{"power_model=chip-freq-and-speed.csv", row{"critical_speed": 0.8}, "gives the speeds"},
		{"power_model=chip-sideways.csv", row{"critical_speed": 0.4}, "sideways"},
		{"power_model=chip-microwatts.csv", row{}, "power_uw"},
		{"power_model=chip-xml.xml", nil, "XML is not read; a power model is a table"},
		{"sleep_power_w=0.3", row{}, "sleep can cost energy"},

		{"task_file=overload-wcet.xml", row{"deadline_misses": 47, "exec_ratio": 1},
			"policy=full-speed is what SimSo does"},
		{"task_file=overload-wcet.xml exec_ratio=0.5 exec_model=fixed", row{"deadline_misses": 0}, ""},
		{"task_file=wcet-with-acet.xml policy=la-realloc", row{"work_ms": 500}, "!note"},
		{"task_file=no-deadline.xml", row{"work_ms": 10, "deadline_misses": 0}, "as good as none"},
		{"task_file=pedf-first-fit.xml", row{"deadline_misses": 0, "partition": "first-fit"}, ""},
		{"task_file=pedf-first-fit.xml partition=worst-fit policy=la-dvs", row{"deadline_misses": 53}, ""},
		{"task_file=run-is-exact.json", row{"work_ms": 200}, ""},
		{"task_file=runtime-event.json", row{"work_ms": 200}, "runtime lasts as long at any speed"},
		{"task_file=sleep-zero.json", row{"work_ms": 200, "jobs_released": 100}, ""},
		{"task_file=legacy-runtime.json" + atWCET, row{"work_ms": 10}, ""},
		{"task_file=legacy-runtime.json horizon_ms=100", row{"work_ms": 8}, ""},
		{"task_file=outside-phases.json" + atWCET, row{"work_ms": 8}, "outside phases"},
		{"task_file=time-slice.json" + atWCET, row{"work_ms": 20}, "time slice"},
		{"task_file=phase-order.json" + atWCET, row{"work_ms": 10, "jobs_released": 2}, ""},
		{"task_file=duration-text.json", row{"horizon_ms": 30000}, ""},
		{"task_file=lone-timer-note.json", row{}, "!threads share"},

		{"task_file=rm-misses.xml", row{"deadline_misses": 10, "scheduler": "rm", "policy": "full-speed"},
			"the default policy is full-speed"},
		{"task_file=rm-misses.xml policy=la-dvs", row{"deadline_misses": 0, "scheduler": "edf"},
			"under which la-dvs cannot work"},
		{"task_file=rm-misses.xml scheduler=edf", row{"deadline_misses": 0, "policy": "full-speed"}, "!note"},
		{"task_file=global-fits.xml", row{"deadline_misses": 0, "placement": "global"}, ""},
		{"task_file=overload-abort.xml", row{"deadline_misses": 20, "jobs_aborted": 20}, ""},
		{"task_file=one-shot.xml", row{"work_ms": 24, "deadline_misses": 0}, ""},
	} {
		code := 0
		if c.want == nil {
			code = 2
		}
		out := variant{}.wants(t, code, append(words("sim", "--json"), sets(c.settings)...))
		if text, negated := strings.CutPrefix(c.says, "!"); strings.Contains(out, text) == negated {
			t.Errorf("%s: want %q in\n%s", c.settings, c.says, out)
		}
		if c.want != nil {
			var got row
			must(t, json.Unmarshal([]byte(out[strings.Index(out, `{"study"`):]), &got))
			checkRow(t, c.settings, got, c.want)
		}
	}
}

func checkRow(t *testing.T, name string, got, want row) {
	t.Helper()
	for column, value := range want {
		if whole, ok := value.(int); ok {
			value = float64(whole)
		}
		number, isNumber := value.(float64)
		other, present := got[column].(float64)
		if got[column] != value && (!isNumber || !present || math.Abs(other-number) > 1e-6*max(1, number)) {
			t.Errorf("%s: %s = %v, want %v", name, column, got[column], value)
		}
	}
}

func TestExactACET(t *testing.T) {
	text, err := os.ReadFile("testdata/faults/wcet-with-acet.xml")
	must(t, err)
	path := filepath.Join(t.TempDir(), "acet.xml")
	must(t, os.WriteFile(path, []byte(strings.Replace(string(text), `etm="wcet"`, `etm="acet"`, 1)), 0o666))
	checkRow(t, "as it is", sim(t, path), row{"work_ms": 200, "exec_model": "fixed", "exec_ratio": nil})
	checkRow(t, "with a ratio", sim(t, path, "--set", "exec_ratio=1"), row{"work_ms": 500})
	spread := sim(t, path, "--set", "exec_model=uniform")["work_ms"].(float64)
	if math.Abs(spread-200) < 0.01 || math.Abs(spread-200) > 40 {
		t.Errorf("with a model of the user's, the work is %v", spread)
	}
}

func TestTracesShowATablesOwnSpeeds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.csv")
	settings := sets("power_model=testdata/faults/chip-half-speed.csv policy=pure-dvs utilization=0.2 horizon_ms=200")
	sim(t, append(settings, "--trace", path)...)
	text, err := os.ReadFile(path)
	must(t, err)
	speeds := slices.Compact(slices.Sorted(slices.Values(columnsOf(t, text)["speed"])))
	if !slices.Equal(speeds, words("", "0.25")) {
		t.Errorf("the speeds are %q", speeds)
	}
}

func TestAwkwardSpecs(t *testing.T) {
	t.Chdir("testdata/faults")
	var stock variant
	stock.wants(t, 2, words("plan", "where-not.yaml"), "where-not.yaml:2", "'!(cores == 2)'")
	stock.wants(t, 2, words("plan", "where-typo.yaml"), `the nearest is "la-hybrid"`)
	stock.wants(t, 2, words("plan", "where-costly.yaml"), "too many steps")
	stock.wants(t, 0, words("plan", "decimal-comma.yaml"), "0,5 is read as two values")
	stock.wants(t, 0, words("plan", "escapes.json"), "trial 🚀")
	stock.wants(t, 0, words("sim", "names.csv", "--gantt", filepath.Join(t.TempDir(), "names.png")),
		"lacks characters of", "制御タスク")
	stock.wants(t, 2, words("plan", "paper", "--set", "task_file=t*.csv,no-header.txt"),
		"tasks-ref.csv:2", "no-header.txt:1")

	dir := t.TempDir()
	stock.wants(t, 0, words("run", "long-periods.yaml", "-o", dir, "--no-report"))
	stock.wants(t, 0, words("summary", dir), "policy=la-hybrid has done", "raise horizon_ms")
	out := stock.wants(t, 0, words("run", "long-periods.yaml", "-o", t.TempDir(), "--no-report",
		"--set", "horizon_ms=3e6"))
	if strings.Contains(out, "note") {
		t.Errorf("with a long horizon:\n%s", out)
	}
}

func TestCorrectedReadingNeverMixes(t *testing.T) {
	var stock variant
	units, simso := copyOf(t, released+"/misread-units"), copyOf(t, released+"/misread-simso")
	stock.wants(t, 2, words("run", units), "must not mix", "task_file=mixed-units.csv", "no longer come out the same")
	stock.wants(t, 0, words("summary", units), "4 of 8 runs")
	stock.wants(t, 2, words("run", simso), "exec_ratio=0.5", "overload-wcet.xml, which may be read differently")
	stock.wants(t, 0, words("summary", simso), "2 of 4 runs")
	stock.wants(t, 0, words("run", simso, "--set", "exec_ratio=0.5", "--no-report"), "2 new runs")
}
