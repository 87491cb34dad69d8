package list_test

import (
	"strings"
	"testing"

	"github.com/rtsweep/rtsweep/engine/internal/format/formattest"
	"github.com/rtsweep/rtsweep/engine/taskset"
)

const (
	jsonList = `{"tasks": [{"name": "a", "period": 10, "wcet": 1.125}, ` +
		`{"name": "b", "period": 25, "wcet": 5, "D": 20}]}`
	yamlList = "tasks:\n  - {name: a, period: 10, wcet: 1.125}\n  - name: b\n    Period: 25\n    wcet: 5\n    D: 20\n"
)

func TestListsOfTasks(t *testing.T) {
	const a, b = `"period": 10, "wcet": 1.125`, `"period": 25, "wcet": 5, "deadline": 20`
	const namedA, namedB = `{"name": "a", ` + a + `}`, `{"name": "b", ` + b + `}`
	const byName = `"a": {` + a + `}, "b": {` + b + `}`
	var readings []formattest.Reading
	for text, note := range map[string]string{
		jsonList: "", yamlList: "",
		"[" + namedA + ", " + namedB + ",] // two":                             "",
		namedA + "\n" + namedB + "\n":                                          "",
		"{" + byName + "}":                                                     "",
		`{"tasks": {` + byName + `}}`:                                          "",
		`{"global": {"duration": 5}, "cores": 2, ` + byName + "}":              "outside the list: global, cores",
		`{"system": {"duration": 5, "threads": {` + byName + `}}}`:             "system.duration",
		`{"tasks": {` + byName + `}, "edges": [["a", "b"]]}`:                   "do not model precedence",
		`{"tasks": {` + byName + `}, "servers": [{"period": 5, "budget": 1}]}`: `those under "servers" are NOT`,
		`{"tasks": {` + byName + `}, "server": {"period": 5, "budget": 1}}`:    "outside the list: server",
		strings.Replace(jsonList, `"D"`, `"locks": [{"id": 1}], "D"`, 1):       "do not model locks",
		strings.Replace(yamlList, "D:", "latency: 3\n    D:", 1):               `"latency" looks like a time`,
		strings.Replace(yamlList, "D:", "colour: red\n    D:", 1):              "ignored columns: colour",

		"[{name: a, T: 10, C: 1.125}, {name: b, T: 25, C: 5, D: 20}]": "",
		"- a: {T: 10, C: 1.125}\n- b: {T: 25, C: 5, D: 20}":           "",
		"name: a\nT: 10\nC: 1.125\n---\nname: b\nT: 25\nC: 5\nD: 20":  "",

		"time_unit: us\na: {T: 1e4, C: 1125}\nb: {T: 25_000, C: 5e3, D: 20ms}": `in us, as the key "time_unit" says`,

		"units: {time: s}\ntasks:\n a: {T: .01, C: 1.125ms}\n b: {T: .025, C: .005, D: .02}": "units.time",

		"a: &first {rate_hz: 100, wcet_us: 1125, D: ~}\n" +
			"b: {<<: *first, rate_hz: 40, wcet_us: 5000, D: 20}": "a rate in Hz",

		"a: {timing: {T: 10, C: {value: 1125, unit: us}}}\nb: {timing: {T: 25, C: 5, D: 20}}": "",
	} {
		readings = append(readings,
			formattest.Reading{Text: text, Same: "name,T,C,D\na,10,1.125,\nb,25,5,20", Note: note})
	}
	formattest.CheckReadings(t, append(readings, []formattest.Reading{
		{
			Text: "- {T: 10, exec: {min: 1, max: 2}, J: 3, core: [1], arrival_times: [0, 15.5]}",
			Same: "T,C,bcet,jitter,core,arrival_times\n10,2,1,3,1,0 15.5",
		},
		{Text: "c: {T: 10, C: 2}\nt: {T: 20, C: 3}", Same: "name,T,C\nc,10,2\nt,20,3"},
		{
			Text: "- {T: 1e4, C: 2e3}", Same: "T,C\n10,2", Options: taskset.ReadOptions{Columns: "C T", TimeUnit: "us"},
			Note: "for tables",
		},
		{
			Text: "unit: us\ntasks: [{T: 1e4, C: 2e3}]", Same: "T,C\n10,2",
			Options: taskset.ReadOptions{TimeUnit: "s"}, Note: "the unit s that you set does not apply",
		},
		{Text: "unit: us\ntime_unit: usec\ntasks: [{T: 1e4, C: 2e3}]", Same: "T,C\n10,2"},
		{Text: "Source: lab\nT,C\n10,2", Same: "T,C\n10,2"},
		{Text: "period: 10 20\nwcet: 2 3", Same: "T,C\n10,2\n20,3"},
		{Text: "a:\n  period: 10\n  wcet: 2", Same: "name,T,C\na,10,2", Correction: taskset.TaskLists},
	}...))
	formattest.CheckRefusals(t, taskset.ReadOptions{}, map[string]string{
		"- {T: 10, C: 2}\n- {T: 20}":                        "f:2: the wcet of this entry is missing",
		"- {T: 10, C: 2}\n- 20":                             "f:2: this entry has no keys",
		"a: {T: 10, C: 2}\nb:\n":                            "f:2: this entry has no keys",
		"- {T: 10, price: 2}":                               "f:1: no entry has a key for the wcet",
		"- {T: 10, C: [1, 200]}":                            `f:1: the wcet "[1 200]" is not a number`,
		"- {T: 10, C: 2,5}":                                 "write numbers without commas",
		"- {T: 10, C: 2, T: 5}":                             `the key "T" twice`,
		"- {T: 10, C: 2, unit: us}":                         `"unit" is not read`,
		"- {T: 10, wcet: {LO: 1, HI: 2}}":                   "both give the wcet",
		"time_unit: ticks\ntasks: [{T: 10, C: 2}]":          `f:1: the key "time_unit" has the unknown unit "ticks"`,
		"unit: s\ntime_unit: us\ntasks: [{T: 10, C: 2}]":    `"unit" and "time_unit" give different units`,
		"- tasks: [{T: 10, C: 2}]\n- tasks: [{T: 5, C: 1}]": "f:2: a second list starts here",
		"tasks:\n  - {T: 10, C: 2\n":                        "not valid YAML",
		"a: &a\n  - b: *a\n":                                "nests too deep",
		`{"colours": ["red"]}`:                              "f:1: there is no list or map of entries",
	})
}

func FuzzList(f *testing.F) {
	formattest.Fuzz(f, jsonList, yamlList,
		"unit: us\na: &a {timing: {rate_hz: 5, U: 2%}, J: [1]}\nb: {<<: [*a], C: {min: 1, max: 2}}")
}
