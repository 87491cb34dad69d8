package tasktable

import (
	"regexp"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/engine/internal/format/taskfile"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

var timeUnits = tabletext.TimeUnits

const (
	// These are the indexes of the columns in tableFormat, and of the cells in a row.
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
	stallColumn
	powerRatioColumn
)

// otherMeasure has the words which show that a heading with "WCET" or "period" in it is about something else.
const otherMeasure = `ratio|factor|scale|margin|error|std\w*|dev\w*|variance|diff\w*|delta|slack|overhead|overruns?|` +
	`count|id|name|type|kind|source|method|tool|notes?|comments?|units?|has|is|per (byte|item|core|unit)|` +
	`deadline|jitter|offset|phase|priority|bcet|acet`

// notWorstCase adds the words which show that a heading is about an execution time other than the longest.
const notWorstCase = otherMeasure + `|min\w*|best|lower|mean|average|avg|median|typical|remaining|period|util\w*`

var wcetStandIns = []table.StandIn{
	{Words: anyWord(`\w*wcets?`), Unless: anyWord(notWorstCase)},
	{Words: anyWord(`exec(ution)? time|run ?time`), Unless: anyWord(notWorstCase + `|total|sum|expected`)},
	// The tables of flight controllers have max_time_us or max_time_micros.
	{Words: anyWord(`^max(imum)? ?time( in)?$`)},
	{
		Words:   anyWord(`^((task|cpu|processor) )?(utili[sz]ation|util|load|usage|share|u ?i?)( factor| u| in)?$`),
		IsShare: true,
	},
	// This is "CPU (%)", whose sign has become its unit. A plain "CPU" never gets here, as it is taken for the core.
	{Words: anyWord(`^cpu$`), IsShare: true},
}

var periodStandIns = []table.StandIn{
	{
		Words:  anyWord(`period`),
		Unless: anyWord(otherMeasure + `|wcet|exec\w*|max\w*|mean|average|avg|hyper|grace|busy|server|clock`),
	},
	{Words: anyWord(`hz$`), Unless: anyWord(otherMeasure + `|cpu|core|clock|clk|processor|bus`), IsRate: true},
	{
		Words:  anyWord(`^((task|loop|update|sampl\w+|activation|release) )?(rate|freq|frequency)$`),
		IsRate: true,
	},
}

// mentionOf matches a heading that has a word anywhere in it, or that makes a ratio or a bound of the word's
// symbol. For the deadline, that covers D/T, T_i/D_i, "D over P", "DT ratio" and Dmax.
func mentionOf(word, symbol string) *regexp.Regexp {
	const index, gap = `(_?i)?`, `[ _-]*`
	const period, over = `(t|p|period)` + index, gap + `(/|over)` + gap
	own := symbol + index
	forms := []string{own + over + period, period + over + own, own + `[tp]?` + gap + `(ratio|factor|max|min)`}
	return regexp.MustCompile(`(?i)` + word + `|(^|[^\pL])(` + strings.Join(forms, "|") + `)([^\pL]|$)`)
}

var tableFormat = table.Format{
	Columns: []table.Column{
		nameColumn: {
			Label: "name", Names: strings.Fields("name task taskname"),
			Phrases: []string{"thread name", "thread", "label"},
		},
		periodColumn: {
			Label: "period", Names: strings.Fields("period t ti"), Units: timeUnits, Required: true, SetsUnit: true,
			Phrases: []string{"min period", "arrival period", "arrival inter min", "arrival inter"},
			Guesses: []string{"p", "pi", "mit", "iat", "min separation", "cycle", "interval", "per"},
			Rates:   table.Units{"hz": 0, "hertz": 0, "fps": 0, "khz": 3}, StandIns: periodStandIns,
		},
		wcetColumn: {
			Label: "wcet", Names: strings.Fields("wcet c ci"), Units: timeUnits, Required: true,
			Phrases: []string{"max", "exec max", "cmax", "exec"}, Qualifiers: []string{"max"},
			Guesses: strings.Fields("e ei budget duration capacity"),
			Shares:  true, StandIns: wcetStandIns,
		},
		deadlineColumn: {
			Label: "deadline", Names: strings.Fields("deadline d di relativedeadline"), Units: timeUnits, Shares: true,
			Guesses: []string{"dl"}, Mentions: mentionOf("deadline", "d"),
		},
		offsetColumn: {
			Label: "offset", Names: []string{"offset", "phase"}, Units: timeUnits, Shares: true,
			Phrases: []string{"arrival first", "arrival offset", "first offset"},
			Guesses: strings.Fields("arrival start o oi phi φ"),
		},
		bcetColumn: {
			Label: "bcet", Names: []string{"bcet"}, Units: timeUnits,
			Phrases: []string{"min wcet", "exec min", "c min", "cmin"},
		},
		acetColumn: {
			Label: "acet", Names: []string{"acet"}, Units: timeUnits,
			Phrases: []string{"mean wcet", "exec mean", "c mean"},
		},
		jitterColumn: {
			Label: "jitter", Names: []string{"jitter"}, Units: timeUnits, Shares: true,
			Phrases: []string{"arrival jitter", "jitter max"}, Letters: strings.Fields("J Ji J_i RJ"),
			Mentions: mentionOf("jitter", "r?j"),
		},
		priorityColumn: {Label: "priority", Names: []string{"priority"}},
		coreColumn: {
			Label: "core", Names: []string{"core"}, Phrases: []string{"core id", "core index", "partition"},
		},
		arrivalsColumn: {
			Label: "arrival_times", Names: strings.Fields("arrivaltimes arrivals activationdates"), Units: timeUnits,
			List: true,
		},
		jobWorkColumn: {Label: "job_work", Names: []string{"jobwork"}, Units: timeUnits, List: true},

		stallColumn:      table.Ratio("stall", "stall", "stallratio", "stallshare", "stallfraction"),
		powerRatioColumn: table.Ratio("power_ratio", "powerratio"),
	},
	Example: "period_ms,wcet_ms", NamesParam: "task_columns", MaxRows: taskfile.MaxTasks,
	ListKeys: []string{"tasks", "taskset"},
	Synonyms: table.Synonyms(map[string]string{
		"":         "task job relative rel time case of the in for value length date i",
		"period":   "period periode periodicity periodo período période",
		"deadline": "deadline ddl",
		"offset":   "offset phase phasing",
		"exec": "exec execution exe computation comp compute computing computational processing run " +
			"running runtime service burst cost et",
		"max":      "max maximum maximal worst wc upper",
		"min":      "min minimum minimal best bc lower",
		"mean":     "mean average avg typical expected",
		"arrival":  "arrival release activation",
		"first":    "first initial",
		"priority": "priority prio",
		"core":     "core cpu processor proc pe",
		"wcet":     "wcet", "bcet": "bcet", "acet": "acet", "jitter": "jitter",
		"inter": "inter", "name": "name", "id": "id", "start": "start",
	}),
	Quantity: "time", Units: timeUnits, ShareOf: "period", Unmodelled: unmodelled,
	Telltales: strings.Fields("time period deadline dl offset exec wcet bcet acet arrival start jitter " +
		"latency delay blocking response duration overhead budget interval"),
}
