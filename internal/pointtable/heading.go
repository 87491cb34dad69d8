package pointtable

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A catalog finds the parameter of a heading. These all match horizon_ms:
//
//	HORIZON-MS      by its letters and digits
//	Horizon (s)     by its stem, which is its name without the unit, and a unit that converts
//	horizon_us      likewise
//	Horizon         by its stem alone
type catalog struct {
	exact map[string]*Param
	// byName and byStem have squashed keys, under which several parameters may meet.
	byName, byStem map[string][]*Param
}

func newCatalog(known []Param) *catalog {
	c := &catalog{map[string]*Param{}, map[string][]*Param{}, map[string][]*Param{}}
	for i := range known {
		p := &known[i]
		name := tabletext.Squash(p.Name)
		c.exact[p.Name] = p
		c.byName[name] = append(c.byName[name], p)
		if stem := stemOf(p); stem != "" {
			c.byStem[stem] = append(c.byStem[stem], p)
		}
	}
	return c
}

// unitInName spells a unit as the end of a name does: c for °C, and k_per_w for K/W.
var unitInName = strings.NewReplacer("°", "", "/", "_per_")

// stemOf returns "" unless the parameter's name ends in its unit.
func stemOf(p *Param) string {
	stem, ok := strings.CutSuffix(strings.ToLower(p.Name), "_"+unitInName.Replace(strings.ToLower(p.Unit)))
	if !ok || p.Unit == "" {
		return ""
	}
	return tabletext.Squash(stem)
}

func (c *catalog) isEmpty() bool { return len(c.exact) == 0 }

// A match is what a heading says. Its param is nil if that is no known parameter.
type match struct {
	param *Param
	// unit is that of the numbers under the heading, or "" if it is the parameter's own.
	unit string
	// lacksUnit says that the heading is only the stem of the name.
	lacksUnit bool
}

// maxHeadingBytes is longer than any heading that names a parameter.
const maxHeadingBytes = 200

// trailingUnit matches a heading whose last word may be a unit, such as "horizon_s", "Horizon in s" or "load %".
var trailingUnit = regexp.MustCompile(`^(.+?)(?:(?:[ _]+in)?[ _/,.-]+(\pL+)|[ _]*(?:in )?(%))$`)

// match returns an error for a heading that names a parameter, and cannot be read as it.
func (c *catalog) match(heading string) (match, error) {
	if p := c.exact[heading]; p != nil || c.isEmpty() || len(heading) > maxHeadingBytes {
		return match{param: p}, nil
	}
	if heading == strings.ToUpper(heading) {
		heading = strings.ToLower(heading) // In capitals throughout, MJ is no megajoule.
	}
	bracketed := tabletext.Bracketed.FindStringSubmatch(heading)
	if bracketed != nil && isUnit(bracketed[2]) {
		if m, err := c.matchWithUnit(heading, bracketed[1], bracketed[2]); m.param != nil || err != nil {
			return m, err
		}
	}
	// Squashing drops signs, so "load %" must not get as far as "load".
	name := tabletext.Squash(heading)
	hasSign := strings.ContainsAny(heading, "%‰")
	if params := c.byName[name]; params != nil && !hasSign {
		return onlyOf(heading, params, match{})
	}
	if parts := trailingUnit.FindStringSubmatch(heading); parts != nil {
		// With a unit that does not convert, this is another name, as cores_ms is.
		if m, err := c.matchWithUnit(heading, parts[1], parts[2]+parts[3]); m.param != nil && err == nil &&
			(m.param.Unit != "" || isPercent(m.unit)) {
			return m, nil
		}
	}
	if params := c.byStem[name]; params != nil && !hasSign {
		return onlyOf(heading, params, match{lacksUnit: true})
	}
	if bracketed != nil {
		return c.matchWithUnit(heading, bracketed[1], bracketed[2])
	}
	return match{}, nil
}

// matchWithUnit matches a heading that has been cut into a name and a unit.
func (c *catalog) matchWithUnit(heading, name, unit string) (match, error) {
	squashed := tabletext.Squash(name)
	var refusal error
	var fitting []*Param
	for _, p := range slices.Concat(c.byName[squashed], c.byStem[squashed]) {
		shift, converts := shiftFrom(unit, p)
		switch {
		case !p.hasNumbers() || strings.ContainsAny(name, "%‰"):
		case !converts:
			refusal = fmt.Errorf("the column %q has the unknown unit %q for %s; %s",
				heading, unit, p.Name, unitAdvice(p))
		case shift != 0 && stemOf(p) != "" && stemOf(p) != squashed:
			refusal = fmt.Errorf("the column %q names two units, %s and %s", heading, p.Unit, unit)
		default:
			fitting = append(fitting, p)
		}
	}
	if fitting == nil {
		return match{}, refusal
	}
	return onlyOf(heading, fitting, match{unit: unit})
}

// onlyOf completes a match, unless several parameters fit it.
func onlyOf(heading string, params []*Param, m match) (match, error) {
	if len(params) > 1 {
		return match{}, fmt.Errorf("the column %q may be %s or %s; write one of those",
			heading, params[0].Name, params[1].Name)
	}
	m.param = params[0]
	return m, nil
}

// placeholder matches what pandas and R call a column that had no heading.
var placeholder = regexp.MustCompile(`^(Unnamed: ?\d+(\.\d+)?|\.\.\.\d+)$`)

func isUnnamed(heading string) bool { return heading == "" || placeholder.MatchString(heading) }

var (
	// These are the squashed headings of columns that only name a row, and of those that say something about it.
	nameWords = strings.Fields("name names id no nr number index idx row label title design designname designid " +
		"designno point pointid case scenario config configuration experiment")
	remarkWords = strings.Fields("note notes comment comments remark remarks description desc")
)

// isLabel reports whether a heading is that of a column for people. Where no parameters are known, a column such as
// "name" declares one, like any other.
func (c *catalog) isLabel(heading string) bool {
	if heading == "#" {
		return true
	}
	name := tabletext.Squash(heading)
	if c.isEmpty() || !slices.Contains(nameWords, name) && !slices.Contains(remarkWords, name) {
		return false
	}
	m, err := c.match(heading)
	return m.param == nil && err == nil
}

// A column is one that gives a parameter.
type column struct {
	match
	// index is its place in the grid.
	index         int
	heading, name string
}
