package simso_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

// simSoWith returns a configuration with two processors, and a task for each text of attributes.
func simSoWith(sched string, tasks ...string) string {
	text := `<simulation duration="100000000" etm="wcet"><sched ` + sched + `/>`
	text += `<processors><processor id="1"/><processor id="2"/></processors><tasks>`
	for i, attributes := range tasks {
		text += fmt.Sprintf(`<task name="t%d" WCET="1" %s/>`, i, attributes)
	}
	return text + `</tasks></simulation>`
}

// SimSo's parser aborts a task's late jobs if abort_on_miss is absent or "yes", and for no other value.
func TestSimSoAbortsUnlessToldNotTo(t *testing.T) {
	const absent, yes, no = ``, `abort_on_miss="yes"`, `abort_on_miss="no"`
	for _, c := range []struct{ first, second, onMiss, note string }{
		{absent, absent, "abort", "!abort_on_miss"},
		{absent, yes, "abort", "!abort_on_miss"},
		{yes, yes, "abort", "!abort_on_miss"},
		{no, no, "", "!abort_on_miss"},
		{no, `abort_on_miss="true"`, "", "!abort_on_miss"},
		{absent, no, "", "only 1 of 2 tasks have abort_on_miss"},
		{no, yes, "", "only 1 of 2 tasks have abort_on_miss"},
	} {
		file := formattest.Read(t, simSoWith(`class="simso.schedulers.EDF"`, `period="5" `+c.first,
			`period="7" `+c.second), taskset.ReadOptions{})
		name := c.first + " and " + c.second
		if file.Settings.OnMiss != c.onMiss {
			t.Errorf("%s: on_miss is %q, want %q", name, file.Settings.OnMiss, c.onMiss)
		}
		formattest.CheckNote(t, name, file, c.note)
	}
}

func TestSimSoNotesWhereItsSchedulesDiffer(t *testing.T) {
	distinct := []string{`period="5" priority="1"`, `period="7" priority="2"`, `period="9" priority="3"`}
	samePeriod := []string{distinct[0], distinct[1], `period="7" priority="3"`}
	samePriority := []string{distinct[0], distinct[1], `period="9" priority="2"`}
	for _, c := range []struct {
		sched string
		tasks []string
		note  string
	}{
		{`class="simso.schedulers.P_RM"`, distinct, "!is not read"},
		{`className="P_RM.py"`, distinct, "P_RM.py is not read, but taken by its name for SimSo's built-in P_RM"},
		{`class="mine.P_RM"`, distinct, "mine.P_RM is not read"},
		{`className="Mine.py"`, distinct, "!built-in"},
		{`class="simso.schedulers.PD2"`, distinct, "quantum_ms=0.1"},
		{`class="simso.schedulers.LLF"`, distinct, "!quantum"},
		{`class="simso.schedulers.EDF"`, distinct, "equally urgent"},
		{`class="simso.schedulers.EDF"`, distinct[:2], "!equally urgent"},
		{`class="simso.schedulers.P_EDF"`, distinct[:2], "equally urgent"},
		{`class="simso.schedulers.RM"`, samePriority, "!equally urgent"},
		{`class="simso.schedulers.RM"`, samePeriod, "equally urgent"},
		{`class="simso.schedulers.FP"`, samePeriod, "!equally urgent"},
		{`class="simso.schedulers.FP"`, samePriority, "equally urgent"},
	} {
		file := formattest.Read(t, simSoWith(c.sched, c.tasks...), taskset.ReadOptions{})
		formattest.CheckNote(t, fmt.Sprint(c.sched, c.tasks), file, c.note)
		if file.Corrections != nil {
			t.Errorf("%s: a note is no correction, but there are %q", c.sched, file.Corrections)
		}
	}
}

const simSo = `<?xml version="1.0" encoding="ISO-8859-1"?>
<simulation cycles_per_ms="1000" duration="250000" etm="acet">
<sched className="../schedulers/RUN.py" overhead="5"/>
<processors><processor id="1"/><processor id="2" speed="0.5"/><processor id="3"/></processors>
<tasks>
<task name="a" periodic="yes" period="10" deadline="8" activationDate="1.5" WCET="2" ACET="0" abort_on_miss="no"/>
<task name="b" task_type="Periodic" period="20" deadline="20" WCET="4" ACET="3" et_stddev="1" abort_on_miss="no"/>
</tasks></simulation>`

func TestAWholeConfiguration(t *testing.T) {
	const ms = taskset.Millisecond
	formattest.CheckFile(t, simSo, taskset.File{
		Tasks: []taskset.Task{
			{Name: "a", Period: 10 * ms, Deadline: 8 * ms, Offset: 1500_000, WCETMs: 2, BCETMs: 2, ACETMs: 2},
			{Name: "b", Period: 20 * ms, Deadline: 20 * ms, WCETMs: 4, ACETMs: 3},
		},
		Cores: 3, Horizon: 250 * ms,
		Settings: taskset.Settings{
			ExecModel: "normal", Scheduler: "run", Placement: "global", PriorityOrder: "high-first",
		},
		Notes: []string{"overhead", "speed", "no ACET", "et_stddev", "RUN.py is not read"},
	})
}

func TestRefusals(t *testing.T) {
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		strings.Replace(simSo, `"Periodic"`, `"Bursty"`, 1):            `f:7: task "b": unknown task_type`,
		strings.Replace(simSo, `periodic="yes"`, `followed_by="2"`, 1): `f:6: task "a": followed_by`,
		strings.Replace(simSo, `WCET="2"`, `WCET="2,5"`, 1):            `WCET is "2,5", not a number`,
		simSo[:200]:     "not valid XML",
		"<html></html>": "not a SimSo file",
	})
}

func FuzzSimSo(f *testing.F) { formattest.Fuzz(f, simSo) }
