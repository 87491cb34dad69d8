package hardware

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A reader keeps the first fault of a file, and its notes.
type reader struct {
	path  string
	err   error
	notes []string
}

const maxNotes = 40

func (r *reader) fail(line int, format string, args ...any) {
	if r.err == nil {
		r.err = syntax.Errorf(r.path, max(1, line), format, args...)
	}
}

func (r *reader) note(line int, format string, args ...any) {
	if len(r.notes) < maxNotes {
		r.notes = append(r.notes, syntax.Errorf(r.path, line, format, args...).Error())
	}
}

// An object has its members by their keys in lower case.
type object struct {
	*reader
	what    string
	line    int
	members map[string]syntax.Member
}

var (
	unitEnding = regexp.MustCompile(`_([nuµm]?[swj]|watts?|[kmg]hz)$`)
	decimal    = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	unitNames  = map[string]string{"_w": "W", "_ms": "ms", "_mj": "mJ"}
)

// object checks that a value has only some keys.
func (r *reader) object(m syntax.Member, what string, keys ...string) object {
	o := object{r, what, m.Line, map[string]syntax.Member{}}
	if !m.Nested || len(m.Members) > 0 && m.Members[0].Key == "" {
		r.fail(m.Line, "%s must have keys and values: %s", what, strings.Join(keys, ", "))
		return o
	}
	for _, member := range m.Members {
		key := strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(member.Key)))
		sameStem := func(known string) bool {
			return unitEnding.ReplaceAllString(known, "") == unitEnding.ReplaceAllString(key, "") && isTime(known) == isTime(key)
		}
		switch earlier, twice := o.members[key]; {
		case twice:
			r.fail(member.Line, "%s is also on line %d", key, earlier.Line)
		case slices.Contains(keys, key):
			o.members[key] = member
		case decimal.MatchString(key):
			r.fail(member.Line, "a comma has cut a number in two; decimals take a point")
		case slices.ContainsFunc(keys, sameStem):
			known := keys[slices.IndexFunc(keys, sameStem)]
			r.fail(member.Line, "%.40s has another unit than is read; write %s%s", member.Key, known, inUnitOf(known))
		default:
			r.fail(member.Line, "unknown key %.40q in %s (valid: %s)", member.Key, what, strings.Join(keys, ", "))
		}
	}
	return o
}

func isTime(key string) bool { return strings.HasSuffix(unitEnding.FindString(key), "s") }

func inUnitOf(key string) string {
	if unit := unitNames[unitEnding.FindString(key)]; unit != "" {
		return ", in " + unit
	}
	return ""
}

func (o object) has(key string) bool { return o.members[key].Line > 0 }

func (o object) require(keys ...string) {
	for _, key := range keys {
		if !o.has(key) {
			o.fail(o.line, "%s has no %s", o.what, key)
		}
	}
}

func (o object) text(key, standard string) string {
	if value := o.members[key].Value; value != nil {
		return fmt.Sprintf("%.60s", fmt.Sprint(value))
	}
	return standard
}

// implausible has, by unit, more than a core or a cluster has, and what may have been meant.
var implausible = map[string]struct {
	above float64
	meant string
}{"_w": {30, "mW or µW"}, "_ms": {50, "µs"}, "_mj": {15, "µJ"}}

func (o object) amount(key string, standard float64) float64 {
	m := o.members[key]
	if !o.has(key) {
		return standard
	}
	text := strings.TrimSpace(fmt.Sprint(m.Value))
	number, err := strconv.ParseFloat(text, 64)
	switch limit, hasUnit := implausible[unitEnding.FindString(key)]; {
	case m.Value == nil:
		o.fail(m.Line, "%s must be a number%s", key, inUnitOf(key))
	case err != nil || !decimal.MatchString(text):
		o.fail(m.Line, "%s is %.40q; it must be a bare number%s", key, text, inUnitOf(key))
	case number < 0 || number > maxAmount:
		o.fail(m.Line, "%s is %g; it must be from 0 to 10^9", key, number)
	case hasUnit && number > limit.above:
		o.note(m.Line, "WARNING: %s is read as %g%s, which is a lot; is it in %s?", key, number, strings.TrimPrefix(inUnitOf(key), ", in"), limit.meant)
	}
	return number
}

// assumed is amount for a key whose absence deserves a note.
func (o object) assumed(key string, standard float64) float64 {
	if !o.has(key) {
		o.note(o.line, "%s has no %s, which is taken as %g", o.what, key, standard)
	}
	return o.amount(key, standard)
}

// list also takes one item in place of a list of them.
func (o object) list(key string) []syntax.Member {
	m := o.members[key]
	if m.Value != nil || m.IsObject() {
		return []syntax.Member{m}
	}
	return m.Members
}
