package taskset

import (
	"strings"
	"testing"
)

const (
	jsonList = `{"tasks": [{"name": "a", "period": 10, "wcet": 1.125}, {"name": "b", "period": 25, "wcet": 5, "D": 20}]}`
	yamlList = "tasks:\n  - {name: a, period: 10, wcet: 1.125}\n  - name: b\n    Period: 25\n    wcet: 5\n    D: 20\n"
)

func TestListsOfTasks(t *testing.T) {
	const a, b = `"period": 10, "wcet": 1.125`, `"period": 25, "wcet": 5, "deadline": 20`
	const namedA, namedB = `{"name": "a", ` + a + `}`, `{"name": "b", ` + b + `}`
	const byName = `"a": {` + a + `}, "b": {` + b + `}`
	var readings []reading
	for text, note := range map[string]string{
		jsonList: "", yamlList: "",
		"[" + namedA + ", " + namedB + ",] // two":                                                          "",
		namedA + "\n" + namedB + "\n":                                                                       "",
		"{" + byName + "}":                                                                                  "",
		`{"tasks": {` + byName + `}}`:                                                                       "",
		`{"global": {"duration": 5}, "cores": 2, ` + byName + "}":                                           "outside the list: global, cores",
		`{"system": {"duration": 5, "threads": {` + byName + `}}}`:                                          "system.duration",
		`{"tasks": {` + byName + `}, "edges": [["a", "b"]]}`:                                                "do not model precedence",
		`{"tasks": {` + byName + `}, "servers": [{"period": 5, "budget": 1}]}`:                              `those under "servers" are NOT`,
		`{"tasks": {` + byName + `}, "server": {"period": 5, "budget": 1}}`:                                 "outside the list: server",
		strings.Replace(jsonList, `"D"`, `"locks": [{"id": 1}], "D"`, 1):                                    "do not model locks",
		strings.Replace(yamlList, "D:", "latency: 3\n    D:", 1):                                            `"latency" looks like a time`,
		strings.Replace(yamlList, "D:", "colour: red\n    D:", 1):                                           "ignored columns: colour",
		"[{name: a, T: 10, C: 1.125}, {name: b, T: 25, C: 5, D: 20}]":                                       "",
		"- a: {T: 10, C: 1.125}\n- b: {T: 25, C: 5, D: 20}":                                                 "",
		"name: a\nT: 10\nC: 1.125\n---\nname: b\nT: 25\nC: 5\nD: 20":                                        "",
		"time_unit: us\na: {T: 1e4, C: 1125}\nb: {T: 25_000, C: 5e3, D: 20ms}":                              `in us, as the key "time_unit" says`,
		"units: {time: s}\ntasks:\n a: {T: .01, C: 1.125ms}\n b: {T: .025, C: .005, D: .02}":                "units.time",
		"a: &first {rate_hz: 100, wcet_us: 1125, D: ~}\nb: {<<: *first, rate_hz: 40, wcet_us: 5000, D: 20}": "a rate in Hz",
		"a: {timing: {T: 10, C: {value: 1125, unit: us}}}\nb: {timing: {T: 25, C: 5, D: 20}}":               "",
	} {
		readings = append(readings, reading{text: text, same: "name,T,C,D\na,10,1.125,\nb,25,5,20", note: note})
	}
	checkReadings(t, append(readings, []reading{
		{
			text: "- {T: 10, exec: {min: 1, max: 2}, J: 3, core: [1], arrival_times: [0, 15.5]}",
			same: "T,C,bcet,jitter,core,arrival_times\n10,2,1,3,1,0 15.5",
		},
		{text: "c: {T: 10, C: 2}\nt: {T: 20, C: 3}", same: "name,T,C\nc,10,2\nt,20,3"},
		{text: "- {T: 1e4, C: 2e3}", same: "T,C\n10,2", options: ReadOptions{Columns: "C T", TimeUnit: "us"}, note: "for tables"},
		{
			text: "unit: us\ntasks: [{T: 1e4, C: 2e3}]", same: "T,C\n10,2",
			options: ReadOptions{TimeUnit: "s"}, note: "the unit s that you set does not apply",
		},
		{text: "unit: us\ntime_unit: usec\ntasks: [{T: 1e4, C: 2e3}]", same: "T,C\n10,2"},
		{text: "Source: lab\nT,C\n10,2", same: "T,C\n10,2"},
		{text: "period: 10 20\nwcet: 2 3", same: "T,C\n10,2\n20,3"},
		{text: "a:\n  period: 10\n  wcet: 2", same: "name,T,C\na,10,2", correction: TaskLists},
	}...))
	checkRefusals(t, ReadOptions{}, map[string]string{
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

func TestRTAppIsNoPlainMap(t *testing.T) {
	thread := func(keys string) string { return `{"tasks": {"a": {` + keys + `}}}` }
	const same = "name,T,C\na,10,2"
	checkReadings(t, []reading{
		{text: thread(`"period": 10000, "exec": 2000`), same: same, correction: RTAppGlobal, note: "read as an rt-app file"},
		{text: thread(`"period": 10000, "runtime": 2000`), same: same, correction: RTAppGlobal, note: "read as an rt-app file"},
		{text: thread(`"period": 10000, "run_first": 2000`), same: same, correction: RTAppGlobal},
		{text: thread(`"dl-period": 10000, "dl-runtime": 2000, "wcet": 1`), same: same, correction: RTAppGlobal},
		{text: thread(`"period": "10ms", "runtime": "2ms"`), same: same},
		{text: thread(`"T": 10, "exec": 2`), same: same},
		{text: thread(`"period_ms": 10, "runtime_ms": 2`), same: same},
		{text: thread(`"period": 10, "runtime_ms": 2`), same: same, correction: TaskLists},
		{text: thread(`"period": 10, "wcet": 2, "run_count": 5`), same: same, correction: TaskLists},
	})
}
