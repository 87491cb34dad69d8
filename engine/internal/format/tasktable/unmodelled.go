package tasktable

import (
	"regexp"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
)

// unmodelled lists what a file may say of its tasks, but no simulation or test takes into account. Locks come
// before criticality, so that a critical section is not taken for a level of criticality.
var unmodelled = []table.Topic{
	{
		Label: "locks or blocking",
		Words: anyWord(`(spin|rw|un)?lock(s|ed|ing)?|mutex\w*|semaphores?|sems?|(shared)?resource\w*|res|rsrc|shared|` +
			`ceilings?|sections?|exclusions?|non ?preempt\w*`),
		Durations: anyWord(letter("b") + `|blocking\w*|block(ed)? time|^block(ed)?$|crit\w* ?sec\w*|cs|npr`),
	},
	{
		Label: "precedence between tasks",
		Words: anyWord(`preced\w*|prec|preds?|predecessor\w*|succs?|successor\w*|depend\w*|deps?|prereq\w*|requires|` +
			`after|before|follow(s|ed)|parents?|child|children|triggers?|triggered|chains?|edges|dag|subtasks|^next`),
	},
	{
		Label:     "self-suspension",
		Words:     anyWord(`suspends`),
		Durations: anyWord(letter("s") + `|(self)?susp\w*|sleep\w*|io wait`),
	},
	{
		Label:  "criticality levels",
		Words:  anyWord(`crit|critical\w*|a?sil|dal|^χ( i)?$|(wcet|c|budget|exec\w*( time)?) ?(lo|hi|low|high)`),
		Values: regexp.MustCompile(`(?i)^(lo|hi|(a?sil|dal)[ _-]?[a-e1-4]|qm)$`),
	},
}

// anyWord matches a heading in which one of the alternatives stands as whole words. A word may end in a number.
func anyWord(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`(^| )(` + alternatives + `)\d*( |$)`)
}

// letter is the pattern of a heading that is a textbook's symbol, such as B, B_i or B (us).
func letter(symbol string) string { return `^` + symbol + `( ?i)?( [nuμm]?s)?$` }
