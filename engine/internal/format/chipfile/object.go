package chipfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A Reader keeps the first fault of a file, and its notes. So its user can read many keys and check for an error once.
type Reader struct {
	Path  string
	Err   error
	Notes []string
}

// MaxAmount is the most that any number in the file may be.
const MaxAmount = 1e9

const maxNotes = 40

// Fail records an error, unless there is one already.
func (r *Reader) Fail(line int, format string, args ...any) {
	if r.Err == nil {
		r.Err = syntax.Errorf(r.Path, max(1, line), format, args...)
	}
}

// Note adds a note about a line.
func (r *Reader) Note(line int, format string, args ...any) {
	if len(r.Notes) < maxNotes {
		r.Notes = append(r.Notes, syntax.Errorf(r.Path, line, format, args...).Error())
	}
}

// An Object is a mapping of the file. Its members are listed by their keys in lower case, with _ for - and for spaces.
type Object struct {
	*Reader
	what    string
	Line    int
	Members map[string]syntax.Member
}

var (
	unitEnding = regexp.MustCompile(`_([nuµm]?[swj]|watts?|[kmg]hz)$`)
	decimal    = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	unitNames  = map[string]string{"_w": "W", "_ms": "ms", "_mj": "mJ"}
)

// Object returns a value as an object, and checks that it has only the given keys. Messages call it what.
func (r *Reader) Object(m syntax.Member, what string, keys ...string) Object {
	o := Object{r, what, m.Line, map[string]syntax.Member{}}
	if !m.Nested || len(m.Members) > 0 && m.Members[0].Key == "" {
		r.Fail(m.Line, "%s must have keys and values: %s", what, strings.Join(keys, ", "))
		return o
	}
	for _, member := range m.Members {
		key := strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(strings.TrimSpace(member.Key)))
		sameStem := func(known string) bool {
			return stemOf(known) == stemOf(key) && isTime(known) == isTime(key)
		}
		switch earlier, twice := o.Members[key]; {
		case twice:
			r.Fail(member.Line, "%s is also on line %d", key, earlier.Line)
		case slices.Contains(keys, key):
			o.Members[key] = member
		case decimal.MatchString(key):
			r.Fail(member.Line, "a comma has cut a number in two; decimals take a point")
		case slices.ContainsFunc(keys, sameStem):
			known := keys[slices.IndexFunc(keys, sameStem)]
			r.Fail(member.Line, "%.40s has another unit than is read; write %s%s", member.Key, known, inUnitOf(known))
		default:
			r.Fail(member.Line, "unknown key %.40q in %s (valid: %s)", member.Key, what, strings.Join(keys, ", "))
		}
	}
	return o
}

func stemOf(key string) string { return unitEnding.ReplaceAllString(key, "") }

func isTime(key string) bool { return strings.HasSuffix(unitEnding.FindString(key), "s") }

// heatUnits has the units of the keys of heat, by their endings.
var heatUnits = map[string]string{"_k_per_w": "K/W", "_c": "°C", "_k": "K"}

func inUnitOf(key string) string {
	for ending, unit := range heatUnits {
		if strings.HasSuffix(key, ending) {
			return ", in " + unit
		}
	}
	if unit := unitNames[unitEnding.FindString(key)]; unit != "" {
		return ", in " + unit
	}
	return ""
}

// Has reports whether the object has a key.
func (o Object) Has(key string) bool { return o.Members[key].Line > 0 }

// Require fails if the object lacks one of the keys.
func (o Object) Require(keys ...string) {
	for _, key := range keys {
		if !o.Has(key) {
			o.Fail(o.Line, "%s has no %s", o.what, key)
		}
	}
}

// Text returns the value of a key, or standard if there is none.
func (o Object) Text(key, standard string) string {
	if value := o.Members[key].Value; value != nil {
		return fmt.Sprintf("%.60s", fmt.Sprint(value))
	}
	return standard
}

// implausible has, for each unit, an amount that is more than a core or a cluster has. A larger one gets a warning,
// which names the unit that may have been meant.
var implausible = map[string]struct {
	above float64
	meant string
}{"_w": {30, "mW or µW"}, "_ms": {50, "µs"}, "_mj": {15, "µJ"}}

// Amount returns the number of a key, or standard if the object lacks that key.
func (o Object) Amount(key string, standard float64) float64 {
	number := o.Number(key, standard, 0, MaxAmount)
	if limit, hasUnit := implausible[unitEnding.FindString(key)]; hasUnit && o.Has(key) && number > limit.above {
		o.Note(o.Members[key].Line, "WARNING: %s is read as %g%s, which is a lot; is it in %s?",
			key, number, strings.TrimPrefix(inUnitOf(key), ", in"), limit.meant)
	}
	return number
}

// Number is like Amount, but with other limits, and with no view on what is a lot.
func (o Object) Number(key string, standard, least, most float64) float64 {
	m := o.Members[key]
	if !o.Has(key) {
		return standard
	}
	text := strings.TrimSpace(fmt.Sprint(m.Value))
	number, isDecimal := source.ParseDecimal(text)
	switch {
	case m.Value == nil:
		o.Fail(m.Line, "%s must be a number%s", key, inUnitOf(key))
	case !isDecimal:
		o.Fail(m.Line, "%s is %.40q; it must be a bare number%s", key, text, inUnitOf(key))
	case number < least || number > most:
		o.Fail(m.Line, "%s is %g; it must be from %g to %s", key, number, least,
			strings.Replace(fmt.Sprint(most), "1e+09", "10^9", 1))
	}
	return number
}

// Assumed is like Amount, but it adds a note if the object lacks the key.
func (o Object) Assumed(key string, standard float64) float64 {
	if !o.Has(key) {
		o.Note(o.Line, "%s has no %s, which is taken as %g", o.what, key, standard)
	}
	return o.Amount(key, standard)
}

// List returns the items of a key. A single item may stand in place of a list.
func (o Object) List(key string) []syntax.Member {
	m := o.Members[key]
	if m.Value != nil || m.IsObject() {
		return []syntax.Member{m}
	}
	return m.Members
}
