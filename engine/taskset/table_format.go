package taskset

import (
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/table"
)

var timeUnits = table.Units{
	"ns": -6, "nsec": -6, "nsecs": -6, "nanosec": -6, "nanosecond": -6, "nanoseconds": -6,
	"us": -3, "usec": -3, "usecs": -3, "microsec": -3, "microsecond": -3, "microseconds": -3, "micros": -3,
	"ms": 0, "msec": 0, "msecs": 0, "millisec": 0, "millisecond": 0, "milliseconds": 0, "millis": 0,
	"s": 3, "sec": 3, "secs": 3, "second": 3, "seconds": 3,
}

const (
	nameColumn = iota
	periodColumn
	wcetColumn
	deadlineColumn
	offsetColumn
	bcetColumn
	acetColumn
	jitterColumn
	priorityColumn
	coreColumn
	arrivalsColumn
	jobWorkColumn
)

var tableFormat = table.Format{
	Columns: []table.Column{
		nameColumn: {Label: "name", Names: []string{"name", "task", "taskname"}, Phrases: []string{"thread name", "thread", "label"}},
		periodColumn: {
			Label: "period", Names: []string{"period", "t", "ti"}, Units: timeUnits, Required: true, SetsUnit: true,
			Phrases: []string{"min period", "arrival period", "arrival inter min", "arrival inter"},
			Guesses: []string{"p", "pi", "mit", "iat", "min separation", "cycle", "interval", "per"},
		},
		wcetColumn: {
			Label: "wcet", Names: []string{"wcet", "c", "ci"}, Units: timeUnits, Required: true,
			Phrases: []string{"max", "exec max", "cmax", "exec"}, Qualifiers: []string{"max"},
			Guesses: []string{"e", "ei", "budget", "duration", "capacity"},
		},
		deadlineColumn: {Label: "deadline", Names: []string{"deadline", "d", "di", "relativedeadline"}, Units: timeUnits, Guesses: []string{"dl"}},
		offsetColumn: {
			Label: "offset", Names: []string{"offset", "phase"}, Units: timeUnits,
			Phrases: []string{"arrival first", "arrival offset", "first offset"},
			Guesses: []string{"arrival", "start", "o", "oi", "phi", "φ"},
		},
		bcetColumn:     {Label: "bcet", Names: []string{"bcet"}, Units: timeUnits, Phrases: []string{"min wcet", "exec min", "c min", "cmin"}},
		acetColumn:     {Label: "acet", Names: []string{"acet"}, Units: timeUnits, Phrases: []string{"mean wcet", "exec mean", "c mean"}},
		jitterColumn:   {Label: "jitter", Names: []string{"jitter"}, Units: timeUnits, Phrases: []string{"arrival jitter", "jitter max"}},
		priorityColumn: {Label: "priority", Names: []string{"priority"}},
		coreColumn:     {Label: "core", Names: []string{"core"}, Phrases: []string{"core id", "core index", "partition"}},
		arrivalsColumn: {Label: "arrival_times", Names: []string{"arrivaltimes", "arrivals", "activationdates"}, Units: timeUnits, List: true},
		jobWorkColumn:  {Label: "job_work", Names: []string{"jobwork"}, Units: timeUnits, List: true},
	},
	Example: "period_ms,wcet_ms", NamesParam: "task_columns", MaxRows: MaxTasks,
	Synonyms: table.Synonyms(map[string]string{
		"":         "task job relative rel time case of the in for value length date i",
		"period":   "period periode periodicity periodo período période",
		"deadline": "deadline ddl",
		"offset":   "offset phase phasing",
		"exec":     "exec execution exe computation comp compute computing computational processing run running runtime service burst cost et",
		"max":      "max maximum maximal worst wc upper",
		"min":      "min minimum minimal best bc lower",
		"mean":     "mean average avg typical expected",
		"arrival":  "arrival release activation",
		"first":    "first initial",
		"priority": "priority prio",
		"core":     "core cpu processor proc pe",
		"wcet":     "wcet", "bcet": "bcet", "acet": "acet", "jitter": "jitter", "inter": "inter", "name": "name", "id": "id", "start": "start",
	}),
	Quantity: "time", Units: timeUnits,
	Telltales: strings.Fields("time period deadline dl offset exec wcet bcet acet arrival start jitter latency delay blocking response duration overhead budget interval"),
}
