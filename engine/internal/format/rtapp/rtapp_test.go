package rtapp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

func TestRTAppAffinity(t *testing.T) {
	for _, c := range []struct {
		// These are the cpus of two threads, or "" for none.
		first, second        string
		placement, partition string
		cores                int
		isCorrected          bool
		note                 string
	}{
		{"", "", "global", "", 0, true, "any core"},
		{"", "[2, 0, 1]", "global", "", 3, true, "share the 3 cores"},
		{"", "[0]", "", "", 0, false, "WARNING: cpus"},
		{"", "[1, 2]", "", "", 0, false, "WARNING: cpus"},
		{"[0, 1]", "[1, 2]", "", "", 0, false, "WARNING: cpus"},
		{"[0, 1]", "[1, 0]", "global", "", 2, false, "!cpus"},
		{"[0]", "[2]", "", "file", 3, false, "!cpus"},
		{"[0, 1]", "[2, 3]", "clustered", "file", 4, false, "!cpus"},
	} {
		thread := func(cpus string) string {
			if cpus != "" {
				cpus = `"cpus": ` + cpus
			}
			return `{"policy": "SCHED_DEADLINE", "dl-runtime": 2000, "dl-period": 3000, ` + cpus + `}`
		}
		file := formattest.Read(t, `{"tasks": {"a": `+thread(c.first)+`, "b": `+thread(c.second)+`}}`,
			taskset.ReadOptions{})
		name, s := c.first+" and "+c.second, file.Settings
		if s.Placement != c.placement || s.Partition != c.partition || file.Cores != c.cores {
			t.Errorf("%s: %+v on %d cores", name, s, file.Cores)
		}
		if slices.Contains(file.Corrections, taskset.RTAppGlobal) != c.isCorrected {
			t.Errorf("%s: the corrections are %q", name, file.Corrections)
		}
		formattest.CheckNote(t, name, file, c.note)
	}
}

func TestRTAppDefaults(t *testing.T) {
	const (
		timer    = `"timer": {"ref": "unique", "period": 10000}`
		absolute = `"timer": {"ref": "unique", "period": 10000, "mode": "absolute"}`
	)
	for _, c := range []struct {
		keys        string
		deadline    taskset.Time
		isCorrected bool
		note        string
	}{
		{
			`"dl-runtime": 2000, "run": 1000, ` + timer, 2 * taskset.Millisecond, true,
			"its deadline is its runtime of 2000 µs",
		},
		{`"runtime": 2000, ` + timer, 2 * taskset.Millisecond, true, "add dl-period"},
		{
			`"runtime": 3000, "phases": {"p": {"run": 1000, ` + timer + `}}`, 3 * taskset.Millisecond, true,
			"add dl-period",
		},
		{`"dl-runtime": 10000, "run": 1000, ` + timer, 0, false, "!no dl-period"},
		{`"dl-runtime": 2000, "dl-deadline": 2000, ` + timer, 2 * taskset.Millisecond, false, "!no dl-period"},
		{`"dl-runtime": 2000, "dl-deadline": 5000, ` + timer, 5 * taskset.Millisecond, false, "Linux refuses"},
		{`"dl-runtime": 2000, "period": 10000`, 0, false, "ignores the old keys"},
		{`"dl-period": 10000, "phases": {"p": {"dl-runtime": 2000, "run": 1}}`, 0, false, "the phase of thread"},
		{`"dl-runtime": 2000, "dl-period": 10000`, 0, false, "!timer"},
		{`"dl-runtime": 2000, "dl-period": 10000, "run": 3000`, 0, false, `WARNING: thread "a" has more work`},
		{`"policy": "SCHED_FIFO", "runtime": 2000, ` + timer, 0, false, "!no dl-period"},
		{`"policy": "SCHED_FIFO", "run": 2000, ` + timer, 0, false, `"relative"`},
		{`"policy": "SCHED_FIFO", "run": 2000, ` + absolute, 0, false, "!timer"},
		{`"policy": "SCHED_FIFO", ` + absolute + `, "run": 2000`, 0, false, "work after its timer"},
	} {
		file := formattest.Read(t,
			`{"global": {"default_policy": "SCHED_DEADLINE"}, "tasks": {"a": {"cpus": [0], `+c.keys+`}}}`,
			taskset.ReadOptions{})
		if task := file.Tasks[0]; task.Period != 10*taskset.Millisecond || task.Deadline != c.deadline {
			t.Errorf("%s: %+v", c.keys, task)
		}
		if slices.Equal(file.Corrections, []string{taskset.RTAppDeadline}) != c.isCorrected {
			t.Errorf("%s: the corrections are %q", c.keys, file.Corrections)
		}
		formattest.CheckNote(t, c.keys, file, c.note)
	}
}

const rtApp = `/* two kinds */ { "tasks": {
"a": {"policy": "SCHED_DEADLINE", "dl-runtime": 2000, "dl-period": 10000, "dl-deadline": 8000, "delay": 1500, "cpus": [0],},
"b//": {"instance": 2, "priority": 5, // a comment
  "phases": {"p": {"run": 1000, "run": 500, "timer": {"ref": "unique", "period": 20000}}}}
}, "global": {"duration": 2}}`

func TestAWholeUseCase(t *testing.T) {
	const ms = taskset.Millisecond
	formattest.CheckFile(t, rtApp, taskset.File{
		Tasks: []taskset.Task{
			{Name: "a", Period: 10 * ms, Deadline: 8 * ms, Offset: 1500_000, WCETMs: 2, ACETMs: 2},
			{Name: "b//-0", Period: 20 * ms, WCETMs: 1.5, ACETMs: 1.5},
			{Name: "b//-1", Period: 20 * ms, WCETMs: 1.5, ACETMs: 1.5},
		},
		Horizon: 2000 * ms, Settings: taskset.Settings{ExecModel: "fixed", PriorityOrder: "high-first"},
		Notes: []string{"absolute", "priority", "dl-runtime is the WCET", "SCHED_OTHER", "cpus"},
	})
}

func TestRefusals(t *testing.T) {
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		strings.Replace(rtApp, `"run": 500`, `"sleep": 500`, 1): `f:4: thread "b//": the event sleep is not modelled`,

		strings.Replace(rtApp, `"dl-period": 10000,`, ``, 1):           `f:2: thread "a": it is not periodic`,
		strings.Replace(rtApp, `"instance": 2`, `"instance": 1e12`, 1): "limit of 10,000 tasks",
		strings.Replace(rtApp, `"delay":`, `"delay"`, 1):               "f:2: not valid JSON",
	})
}

func TestRTAppIsNoPlainMap(t *testing.T) {
	thread := func(keys string) string { return `{"tasks": {"a": {` + keys + `}}}` }
	const same = "name,T,C\na,10,2"
	formattest.CheckReadings(t, []formattest.Reading{
		{
			Text: thread(`"period": 10000, "exec": 2000`), Same: same, Correction: taskset.RTAppGlobal,
			Note: "read as an rt-app file",
		},
		{
			Text: thread(`"period": 10000, "runtime": 2000`), Same: same, Correction: taskset.RTAppGlobal,
			Note: "read as an rt-app file",
		},
		{Text: thread(`"period": 10000, "run_first": 2000`), Same: same, Correction: taskset.RTAppGlobal},
		{
			Text: thread(`"dl-period": 10000, "dl-runtime": 2000, "wcet": 1`), Same: same,
			Correction: taskset.RTAppGlobal,
		},
		{Text: thread(`"period": "10ms", "runtime": "2ms"`), Same: same},
		{Text: thread(`"T": 10, "exec": 2`), Same: same},
		{Text: thread(`"period_ms": 10, "runtime_ms": 2`), Same: same},
		{Text: thread(`"period": 10, "runtime_ms": 2`), Same: same, Correction: taskset.TaskLists},
		{Text: thread(`"period": 10, "wcet": 2, "run_count": 5`), Same: same, Correction: taskset.TaskLists},
	})
}

func FuzzRTApp(f *testing.F) { formattest.Fuzz(f, rtApp) }
