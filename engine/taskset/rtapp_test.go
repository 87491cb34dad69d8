package taskset

import (
	"slices"
	"strings"
	"testing"
)

func mustRead(t *testing.T, text string) *File {
	t.Helper()
	file, err := Parse("f", []byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return file
}

// checkNote wants some words in the file's notes. After a "!", it wants them absent.
func checkNote(t *testing.T, name string, file *File, want string) {
	t.Helper()
	words, isUnwanted := strings.CutPrefix(want, "!")
	if strings.Contains(strings.Join(file.Notes, "\n"), words) == isUnwanted {
		t.Errorf("%s: want %q in the notes %q", name, want, file.Notes)
	}
}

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
		file := mustRead(t, `{"tasks": {"a": `+thread(c.first)+`, "b": `+thread(c.second)+`}}`)
		name, s := c.first+" and "+c.second, file.Settings
		if s.Placement != c.placement || s.Partition != c.partition || file.Cores != c.cores {
			t.Errorf("%s: %+v on %d cores", name, s, file.Cores)
		}
		if slices.Contains(file.Corrections, RTAppGlobal) != c.isCorrected {
			t.Errorf("%s: the corrections are %q", name, file.Corrections)
		}
		checkNote(t, name, file, c.note)
	}
}

func TestRTAppDefaults(t *testing.T) {
	const (
		timer    = `"timer": {"ref": "unique", "period": 10000}`
		absolute = `"timer": {"ref": "unique", "period": 10000, "mode": "absolute"}`
	)
	for _, c := range []struct {
		keys        string
		deadline    Time
		isCorrected bool
		note        string
	}{
		{`"dl-runtime": 2000, "run": 1000, ` + timer, 2 * Millisecond, true, "its deadline is its runtime of 2000 µs"},
		{`"runtime": 2000, ` + timer, 2 * Millisecond, true, "add dl-period"},
		{`"runtime": 3000, "phases": {"p": {"run": 1000, ` + timer + `}}`, 3 * Millisecond, true, "add dl-period"},
		{`"dl-runtime": 10000, "run": 1000, ` + timer, 0, false, "!no dl-period"},
		{`"dl-runtime": 2000, "dl-deadline": 2000, ` + timer, 2 * Millisecond, false, "!no dl-period"},
		{`"dl-runtime": 2000, "dl-deadline": 5000, ` + timer, 5 * Millisecond, false, "Linux refuses"},
		{`"dl-runtime": 2000, "period": 10000`, 0, false, "ignores the old keys"},
		{`"dl-period": 10000, "phases": {"p": {"dl-runtime": 2000, "run": 1}}`, 0, false, "the phase of thread"},
		{`"dl-runtime": 2000, "dl-period": 10000`, 0, false, "!timer"},
		{`"policy": "SCHED_FIFO", "runtime": 2000, ` + timer, 0, false, "!no dl-period"},
		{`"policy": "SCHED_FIFO", "run": 2000, ` + timer, 0, false, `"relative"`},
		{`"policy": "SCHED_FIFO", "run": 2000, ` + absolute, 0, false, "!timer"},
		{`"policy": "SCHED_FIFO", ` + absolute + `, "run": 2000`, 0, false, "work after its timer"},
	} {
		file := mustRead(t, `{"global": {"default_policy": "SCHED_DEADLINE"}, "tasks": {"a": {"cpus": [0], `+c.keys+`}}}`)
		if task := file.Tasks[0]; task.Period != 10*Millisecond || task.Deadline != c.deadline {
			t.Errorf("%s: %+v", c.keys, task)
		}
		if slices.Equal(file.Corrections, []string{RTAppDeadline}) != c.isCorrected {
			t.Errorf("%s: the corrections are %q", c.keys, file.Corrections)
		}
		checkNote(t, c.keys, file, c.note)
	}
}
