package schedcat_test

import (
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const twoTasks = `<?xml version="1.0"?><taskset><properties count="2"/>
<task period="10000" wcet="2500" id="a" partition="1"/>
<task period="20000" wcet="600" deadline="8000" wss="4" partition="0"/></taskset>`

func TestAWholeSet(t *testing.T) {
	const ms = taskset.Millisecond
	formattest.CheckFile(t, twoTasks, taskset.File{
		Tasks: []taskset.Task{
			{Name: "a", Period: 10 * ms, WCETMs: 2.5, Core: 1, HasCore: true},
			{Period: 20 * ms, Deadline: 8 * ms, WCETMs: 0.6, HasCore: true},
		},
		Cores: 2, Settings: taskset.Settings{Partition: "file"}, Notes: []string{"wss", "set time_unit"},
	})
}

func TestUnitsAndRefusals(t *testing.T) {
	const one = `<taskset><task period="10" wcet="2"/></taskset>`
	formattest.CheckReadings(t, []formattest.Reading{
		{Text: one, Same: "T,C\n0.01,0.002", Note: "read in µs"},
		{Text: one, Same: "T,C\n10,2", Options: taskset.ReadOptions{TimeUnit: "ms"}, Note: "!time_unit"},
		{
			Text: one, Same: "T,C\n0.01,0.002", Options: taskset.ReadOptions{Columns: "T C"},
			Note: "not apply to schedcat's XML",
		},
	})
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"<testpoint>" + one + "\n" + one + "</testpoint>": "f:2: a second task set starts here",
		`<taskset><task period="10"/></taskset>`:          "f:1: task 1: the wcet must be above 0",
	})
}

func FuzzSchedcat(f *testing.F) { formattest.Fuzz(f, twoTasks) }
