package taskset

import (
	"bytes"
	"cmp"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const cleanTable = "name,period,wcet\nRegelung ü,10,2.5\nlog,1000,0.6\n"

var cleanTasks = []Task{{Name: "Regelung ü", Period: 10 * Millisecond, WCETMs: 2.5}, {Name: "log", Period: 1000 * Millisecond, WCETMs: 0.6}}

func encoded(e encoding.Encoding, text string) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range map[string]string{
		"clean":           cleanTable,
		"byte-order mark": "\ufeff" + cleanTable,
		"UTF-16":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(cleanTable, ",", "\t")),
		"UTF-16, no mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanTable),
		"Windows-1252":    encoded(charmap.Windows1252, "name,period,wcet (µs)\nRegelung ü,10,2500\nlog,1000,600\n"),
		"CRLF":            strings.ReplaceAll(cleanTable, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(cleanTable, "\n", "\r"),
		"decimal commas":  "sep=;\nTask;T;C\nRegelung ü;10;2,500\nlog;1 000;0,6\n;;\n",
		"padding":         "\n name , period , wcet ,\n\n \"Regelung ü\" , 10 , 2.5 ,\n,,,\nlog,\u00a01000,.6",
		"title":           "Task set 3, period and wcet, 2024\n# a comment\n\n" + cleanTable + "# the end\n",
		"order and case":  "WCET,Colour,PERIOD,Name\n2.5,1,10,Regelung ü\n0.6,2,1e3,log\n",
		"header units":    "name,Period [s],wcet_us\nRegelung ü,0.01,2500\nlog,1,600\n",
		"cell units":      "name,period,wcet\nRegelung ü,10ms,2500 µs\nlog,1s,600us # slow\n",
		"spaces":          "# name  period (ms)  WCET (us)\n\"Regelung ü\"   10   2.5 ms\nlog \t 1000  600  # slow\n",
		"Markdown":        "| name | period | wcet |\n|---|---|---|\n| Regelung ü | 10 | 2.5 |\n| log | 1000 | 0.6 |\n",
		"blank optionals": ",name,period,wcet,deadline,acet\n0,Regelung ü,10,2.5,,N/A\n1,log,\"1,000.0\",0.6\n",
		"row of units":    "name,period,wcet\n,s,(us)\nRegelung ü,0.01,2500\nlog,1,600\n",
		"pasted":          "```csv\nname,period,wcet\nRegelung ü,１０,２．５\nlog,1000,0.6\n```\n",
		"header again":    "name,period,wcet\nRegelung ü,10,2.5\nname,period,wcet\nlog,1000,0.6\n",
		"numbered":        "#,name,period,wcet,note\n1,Regelung ü,10,2.5,\"two\nlines\"\n2,log,1000,0.6,\n",
	} {
		if file, err := Parse("f", []byte(text)); err != nil || !slices.Equal(file.Tasks, cleanTasks) {
			t.Errorf("%s: %+v, %v", name, file, err)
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

const rtApp = `/* two kinds */ { "tasks": {
"a": {"policy": "SCHED_DEADLINE", "dl-runtime": 2000, "dl-period": 10000, "dl-deadline": 8000, "delay": 1500, "cpus": [0],},
"b//": {"instance": 2, "priority": 5, // a comment
  "phases": {"p": {"run": 1000, "run": 500, "timer": {"ref": "unique", "period": 20000}}}}
}, "global": {"duration": 2}}`

func TestFormats(t *testing.T) {
	const ms = Millisecond
	a := Task{Name: "a", Period: 10 * ms, Deadline: 8 * ms, Offset: 1500_000, WCETMs: 2}
	placed, exact, b := a, a, Task{Name: "b//-0", Period: 20 * ms, WCETMs: 1.5}
	placed.Priority, placed.HasPriority = 3, true
	placed.HasCore = true
	exact.BCETMs, exact.ACETMs = 2, 2
	secondB := b
	secondB.Name = "b//-1"
	for text, want := range map[string]File{
		"task,T,C,D,phase,priority,core,colour\na,10,2,8,1.5,3,0,red\n": {Tasks: []Task{placed}, Unitless: true, Notes: []string{"f: ignored columns: colour"}},
		"Times in us\nname,Ti,Ci\n#1,5,1\n\"#2\",10,20\n": {
			Tasks: []Task{{Name: "#2", Period: 10 * ms, WCETMs: 20}}, Unitless: true,
			Notes: []string{"look like rows: line 3", `"in us"`, "no schedule is feasible"},
		},
		simSo: {
			Tasks: []Task{exact, {Name: "b", Period: 20 * ms, Deadline: 20 * ms, WCETMs: 4, ACETMs: 3}}, Cores: 3, Horizon: 250 * ms,
			Settings: Settings{ExecModel: "normal", Scheduler: "run", Placement: "global", PriorityOrder: "high-first"},
			Notes:    []string{"overhead", "speed", "no ACET", "et_stddev", "RUN.py is not read"},
		},
		rtApp: {
			Tasks: []Task{a, b, secondB}, Horizon: 2000 * ms, Settings: Settings{ExecModel: "fixed", PriorityOrder: "high-first"},
			Notes: []string{"absolute", "priority", "dl-runtime is the WCET", "SCHED_OTHER", "cpus"},
		},
		schedcat: {
			Tasks: []Task{{Name: "a", Period: 10 * ms, WCETMs: 2.5, Core: 1, HasCore: true}, {Period: 20 * ms, Deadline: 8 * ms, WCETMs: 0.6, HasCore: true}},
			Cores: 2, Settings: Settings{Partition: "file"}, Notes: []string{"wss", "set time_unit"},
		},
	} {
		for i := range want.Tasks {
			if text == rtApp {
				want.Tasks[i].ACETMs = want.Tasks[i].WCETMs
			}
		}
		got, err := Parse("f", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if slices.EqualFunc(got.Notes, want.Notes, strings.Contains) {
			got.Notes = want.Notes
		}
		if !reflect.DeepEqual(*got, want) {
			t.Errorf("got  %+v\nwant %+v", *got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                                  "f is empty",
		"PK\x03\x04...":                                     "save the table as CSV",
		"10,2\n20,3\n":                                      "f:1: there is no header",
		"a,10,2\nb,20,3\n":                                  "f:1: there is no header",
		"period,price\n10,2\n":                              "f:1: the header has no wcet column",
		"period,wcet\n":                                     "f:1: there are no rows",
		"period,T,wcet\n1,1,1\n":                            `"period" and "T" both give the period`,
		"period,wcet (cycles)\n1,1\n":                       `unknown unit "cycles"`,
		"period,wcet\n10,2\n1,000,3\n":                      "f:3: this row has 3 cells and the header has 2; write numbers without commas",
		"period,wcet\n\"1,000\",2\n":                        `f:2: the period "1,000" is ambiguous`,
		"period;wcet\n1,000;2\n":                            "write 1000 or 1.0000",
		"period;wcet\n1.000;2,5\n":                          `f:2: the period "1.000" is ambiguous`,
		"period,wcet,Unit\n10,2,us\n":                       `the column "Unit" is not read`,
		"period,wcet\n10,fast\n":                            `f:2: the wcet "fast" is not a number`,
		"period,wcet\n10,2min\n":                            `unknown unit "min"`,
		"period,wcet\n10,\n":                                "f:2: the wcet is missing",
		"period,wcet\n10,#N/A\n":                            "f:2: the wcet",
		"period,wcet\n0,1\n":                                "f:2: the period must be",
		"period,wcet\n1e30,1\n":                             "f:2: the period, deadline or offset is past the limit",
		"period,wcet\n10,-1\n":                              "f:2: the wcet must be above 0",
		"period,wcet\n1,5000\n":                             "in the same unit?",
		"period,wcet,deadline\n10,1,0\n":                    "f:2: the deadline must be above 0",
		"period,wcet,acet\n10,1,2\n":                        "f:2: the acet",
		"name,T,C\na,10,1\nb,5,1\nTotal,15,2\n":             `f:4: the last row is called "Total"`,
		"T,C\n" + strings.Repeat("10,0.001\n", MaxTasks+1):  "past the limit of 10000",
		strings.Replace(simSo, `"Periodic"`, `"Bursty"`, 1): `f:7: task "b": unknown task_type`,
		strings.Replace(simSo, `periodic="yes"`, `followed_by="2"`, 1): `f:6: task "a": followed_by`,
		strings.Replace(simSo, `WCET="2"`, `WCET="2,5"`, 1):            `WCET is "2,5", not a number`,
		simSo[:200]:     "not valid XML",
		"<html></html>": "not a SimSo file",
		strings.Replace(rtApp, `"run": 500`, `"sleep": 500`, 1):        `f:4: thread "b//": the event sleep is not modelled`,
		strings.Replace(rtApp, `"dl-period": 10000,`, ``, 1):           `f:2: thread "a": it is not periodic`,
		strings.Replace(rtApp, `"instance": 2`, `"instance": 1e12`, 1): "limit of 10,000 tasks",
		strings.Replace(rtApp, `"delay":`, `"delay"`, 1):               "f:2: not valid JSON",
	} {
		if _, err := Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestWriteCSVReadsBack(t *testing.T) {
	tasks := (&Generator{Tasks: 50, TotalUtilization: 3, Periods: Periods{Min: 1, Max: MaxSpan, Step: 1, LogUniform: true}}).Generate(nil, 1)
	tasks[3].Offset, tasks[4].BCETMs, tasks[5].Name, tasks[6].Name = 1_234_000, tasks[4].WCETMs/3, "#5", "=a,b"
	var text bytes.Buffer
	if err := WriteCSV(&text, tasks); err != nil {
		t.Fatal(err)
	}
	file, err := Parse("f", text.Bytes())
	if err != nil || !slices.EqualFunc(file.Tasks, tasks, func(a, b Task) bool { b.Name = cmp.Or(b.Name, a.Name); return a == b }) {
		t.Errorf("%v, or other tasks in\n%s", err, &text)
	}
}
