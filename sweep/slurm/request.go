package slurm

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/sweep/internal/usererr"
)

// A request holds the user's options for sbatch, and what they mean for a
// submission.
//
// Some options must be refused, and some must be left out for certain jobs. To
// find them, this file parses the words as sbatch does. For example,
// "--time=30", "--time 30", "-t30" and "-Ht 30" all set the time limit, and
// "--dep" is short for "--dependency". Options that do not matter here are
// passed on unread.
type request struct {
	// args holds the words to pass on to sbatch.
	args    []string
	cluster string
	// brief marks a time limit so short that Slurm's warning signal would come
	// as soon as a task starts.
	brief bool
}

// shortOptions maps the short options that matter here to their long names.
var shortOptions = map[byte]string{
	'a': "array", 'M': "clusters", 't': "time", 'Q': "quiet", 'h': "help", 'V': "version",
	'b': "begin", 'd': "dependency", 'H': "hold", 'W': "wait",
}

// shortFlags are the short options that take no value. More options may follow
// them in the same word.
const shortFlags = "hHOsQvVW"

// longOptions maps each long option that matters here to the length of its
// shortest abbreviation.
var longOptions = map[string]int{
	"array": 2, "wrap": 2, "clusters": 7, "time": 4, "time-min": 5, "signal": 2,
	"quiet": 2, "help": 2, "usage": 3, "version": 4, "test-only": 2,
	"begin": 2, "dependency": 3, "hold": 2, "wait": 4,
}

// valueless lists the long options that take no value.
var valueless = []string{"quiet", "help", "usage", "version", "test-only", "hold", "wait"}

// takesNextWord reports whether an option that parseOption has found gets its
// value from the next word.
func takesNextWord(name, value string) bool {
	return name != "" && value == "" && !slices.Contains(valueless, name)
}

// newRequest parses the user's options. It refuses any that would queue jobs
// which cannot work.
func newRequest(args []string) (*request, error) {
	values := map[string]string{"time": os.Getenv("SBATCH_TIMELIMIT")}
	values["clusters"] = cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	r := new(request)
	mayBeValue := false
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if !strings.HasPrefix(arg, "-") && !mayBeValue {
			return nil, usererr.Place("after --").
				Errorf("%q is no option of sbatch, which would take it for the script", arg)
		}
		name, value, kept := parseOption(arg)
		mayBeValue = strings.HasPrefix(arg, "-") && !strings.Contains(arg, "=")
		if kept != "" {
			r.args = append(r.args, kept)
		}
		if takesNextWord(name, value) && i+1 < len(args) {
			i++
			value, mayBeValue = args[i], false
			r.args = append(r.args, value)
		}
		if err := checkOption(name, value); err != nil {
			return nil, err
		}
		values[name] = value
	}
	r.cluster = values["clusters"]
	if strings.Contains(r.cluster, ",") || strings.EqualFold(r.cluster, "all") {
		return nil, usererr.Place("clusters " + r.cluster).
			Errorf("name one cluster with -M: a job cannot wait for those of another")
	}
	r.brief = isBrief(values["time"]) || isBrief(values["time-min"])
	return r, nil
}

// without returns the user's options, except those with the given long names.
func (r *request) without(names ...string) (args []string) {
	for i := 0; i < len(r.args); i++ {
		name, value, _ := parseOption(r.args[i])
		option := []string{r.args[i]}
		if takesNextWord(name, value) && i+1 < len(r.args) {
			i++
			option = append(option, r.args[i])
		}
		isDropped := slices.Contains(names, name)
		if isDropped {
			option = option[:1]
		}
		if option[0] = wordWithout(option[0], isDropped, names); option[0] != "" {
			args = append(args, option...)
		}
	}
	return args
}

// wordWithout removes the named options from one word, and returns "" if
// nothing is left. A word may hold several short options, so "-WHc2" without
// "wait" is "-Hc2". dropsLast says that the option which parseOption finds in
// the word is among the names.
func wordWithout(word string, dropsLast bool, names []string) string {
	if strings.HasPrefix(word, "--") || !strings.HasPrefix(word, "-") {
		if dropsLast {
			return ""
		}
		return word
	}
	last := strings.TrimLeft(word[1:], shortFlags)
	flags := slices.DeleteFunc([]byte(word[1:len(word)-len(last)]), func(flag byte) bool {
		return slices.Contains(names, shortOptions[flag])
	})
	if dropsLast {
		last = ""
	}
	if len(flags) == 0 && last == "" {
		return ""
	}
	return "-" + string(flags) + last
}

// parseOption returns the long name and the value of the option in a word. The
// name is "" if the option does not matter here. kept is the word to pass on.
// It lacks --quiet and -Q, which would hide the job's id.
func parseOption(arg string) (name, value, kept string) {
	if long, ok := strings.CutPrefix(arg, "--"); ok {
		typed, value, _ := strings.Cut(long, "=")
		for name, shortest := range longOptions {
			if len(typed) >= shortest && strings.HasPrefix(name, typed) {
				if name == "quiet" {
					arg = ""
				}
				return name, value, arg
			}
		}
		return "", "", arg
	}
	if !strings.HasPrefix(arg, "-") {
		return "", "", arg
	}
	rest := strings.TrimLeft(arg[1:], shortFlags)
	flags := strings.ReplaceAll(arg[1:len(arg)-len(rest)], "Q", "")
	if kept = "-" + flags + rest; kept == "-" {
		kept = ""
	}
	if i := strings.IndexAny(flags, "hV"); i >= 0 {
		return shortOptions[flags[i]], "", kept
	}
	if rest == "" {
		return "", "", kept
	}
	return shortOptions[rest[0]], rest[1:], kept
}

// savingSignal matches the signals that reach the program, and make it save its runs.
var savingSignal = regexp.MustCompile(`(?i)^R?BR?:(SIG)?(USR1|TERM|INT|HUP|10|15|2|1)(@\d+)?$`)

// checkOption refuses an option that cannot work with the jobs of a sweep.
func checkOption(name, value string) error {
	at := usererr.Place("sbatch's --" + name)
	switch name {
	case "array":
		return at.Errorf("it cannot be used: submit makes the array itself; " +
			"to cap the tasks that run at once, use --max-running")
	case "wrap":
		return at.Errorf("it cannot be used: submit makes the script itself")
	case "help", "usage", "version", "test-only":
		return at.Errorf("it queues no job; to see what would be sent, use --dry-run")
	case "signal":
		if !savingSignal.MatchString(value) {
			return at.Errorf("%s would not make a task save its runs; write B:USR1@SECONDS", value)
		}
	}
	return nil
}

// isBrief reports whether a time limit rounds up to one minute. The limit is
// written as minutes, minutes:seconds or hours:minutes:seconds, or else it
// starts with days-hours.
func isBrief(limit string) bool {
	days, clock, hasDays := strings.Cut(limit, "-")
	if !hasDays {
		days, clock = "0", limit
	}
	fields := append([]string{days}, strings.Split(clock, ":")...)
	unitSeconds := []int{86400, 3600, 60, 1}
	if !hasDays && len(fields) < 4 {
		unitSeconds = []int{86400, 60, 1}
	}
	seconds := 0
	for i, field := range fields[:min(len(fields), len(unitSeconds))] {
		number, err := strconv.Atoi(field)
		if err != nil {
			return false // Leave it to sbatch to judge this limit.
		}
		seconds += number * unitSeconds[i]
	}
	return seconds > 0 && seconds <= 60
}
