package list

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A collection is a list or a map of entries.
type collection struct {
	// key has the keys that lead to it, with dots between them. line is where it starts.
	key     string
	line    int
	entries []syntax.Member
	// isWhole says that some entry has all the required columns. Otherwise some entry has one of them.
	isWhole bool
}

// A finder searches a document for collections. Take this one, and a format that needs a period and a WCET:
//
//	unit: us
//	system:
//	  duration: 5
//	  tasks:
//	    a: {period: 10, wcet: 2}
//
// The map under system.tasks is a collection, because an entry of it has those keys. The top of the document might
// pass for one too, as "duration" may mean a WCET, but it holds a better one. What is left over, unit and
// system.duration, goes into others.
type finder struct {
	format      *table.Format
	collections []collection
	// others has what is outside the collections, each under its keys with dots between them.
	others []syntax.Member
	// required counts the format's required columns.
	required int
	// lacked remembers how many of those each list of keys lacks, as most entries repeat the same keys.
	lacked map[string]int
	// budget is what is left of the work that the search may do. It is negative once that is spent.
	budget int
}

// settingsKeys are the keys under which a map of entries may have something that is not an entry.
var settingsKeys = strings.Fields(
	"global globals settings meta metadata config options defaults default units platform")

// search looks for collections in a value, and reports whether it found any. The path has the keys that lead there.
func (f *finder) search(m syntax.Member, path string) bool {
	if c, rest, ok := f.asCollection(m); ok {
		c.key = path
		f.collections = append(f.collections, c)
		f.addOthers(rest, path)
		return true
	}
	var rest []syntax.Member
	for _, inner := range m.Members {
		if !inner.Nested || !f.search(inner, joinKeys(path, inner.Key)) {
			rest = append(rest, inner)
		}
	}
	if len(rest) == len(m.Members) {
		return false
	}
	f.addOthers(rest, path)
	return true
}

func (f *finder) addOthers(members []syntax.Member, path string) {
	for _, m := range members {
		m.Key = joinKeys(path, m.Key)
		f.others = append(f.others, m)
	}
}

func joinKeys(path, key string) string {
	return fmt.Sprintf("%.200s", strings.Trim(path+"."+key, "."))
}

// asCollection returns the entries of a list or a map, if it has any, and its other members.
func (f *finder) asCollection(m syntax.Member) (c collection, rest []syntax.Member, ok bool) {
	c.line = m.Line
	for _, entry := range m.Members {
		isSetting := !entry.Nested && entry.Value != nil || slices.Contains(settingsKeys, strings.ToLower(entry.Key))
		if entry.Key != "" && isSetting && !f.isWhole(entry) {
			rest = append(rest, entry)
			continue
		}
		// In "- sensor: {period: 10, wcet: 2}", the list's item only gives the entry its name.
		if entry.Key == "" && len(entry.Members) == 1 && entry.Members[0].IsObject() {
			entry = entry.Members[0]
			if tabletext.Squash(entry.Key) == "task" {
				entry.Key = ""
			}
		}
		c.entries = append(c.entries, entry)
		c.isWhole = c.isWhole || f.isWhole(entry)
		ok = ok || f.lackedBy(entry) < f.required
	}
	// A value with no whole entry is not a collection if there is a whole one deeper inside. It merely has a key
	// such as "duration" beside the true list.
	if ok && !c.isWhole {
		ok = !slices.ContainsFunc(m.Members, f.holdsWhole)
	}
	// Nor is a map a collection if its whole entry stands beside the true list, as the entry of a scheduler may.
	if ok && m.IsObject() {
		holdsList := func(inner syntax.Member) bool { return !f.isWhole(inner) && f.holdsWhole(inner) }
		ok = !slices.ContainsFunc(m.Members, holdsList)
	}
	return c, rest, ok
}

// holdsWhole reports whether there is an entry with all the required columns anywhere inside a value.
func (f *finder) holdsWhole(m syntax.Member) bool {
	isOrHolds := func(inner syntax.Member) bool { return f.isWhole(inner) || f.holdsWhole(inner) }
	return slices.ContainsFunc(m.Members, isOrHolds)
}

// isWhole reports whether an entry has all the required columns.
func (f *finder) isWhole(entry syntax.Member) bool { return f.lackedBy(entry) == 0 }

// lackedBy counts the required columns for which an entry has no key with a plain value.
func (f *finder) lackedBy(entry syntax.Member) int {
	f.budget -= 1 + len(entry.Members)
	if f.budget < 0 || !entry.IsObject() || len(entry.Members) > source.MaxHeadings {
		return f.required
	}
	var keys []string
	for _, field := range fieldsOf(entry) {
		if !field.IsObject() {
			keys = append(keys, field.Key)
		}
	}
	id := strings.Join(keys, "\n")
	if _, isKnown := f.lacked[id]; !isKnown {
		f.budget -= closeReadingCost * len(keys)
		f.lacked[id] = len(f.format.Lacks(keys))
	}
	return f.lacked[id]
}

// These bound the search. A look at a key costs 1, and reading it as a heading costs more.
const (
	searchBudget     = 3 * syntax.MaxValues
	closeReadingCost = 50
)

// choose returns the collection to read. It prefers one under the usual key, and then one with a whole entry. If
// that leaves several, the file is refused.
func (f *finder) choose(path string) (collection, error) {
	candidates := f.collections
	narrow := func(keep func(collection) bool) {
		kept := slices.DeleteFunc(slices.Clone(candidates), func(c collection) bool { return !keep(c) })
		if len(kept) > 0 {
			candidates = kept
		}
	}
	narrow(func(c collection) bool {
		return slices.Contains(f.format.ListKeys, tabletext.Squash(c.key[strings.LastIndex(c.key, ".")+1:]))
	})
	narrow(func(c collection) bool { return c.isWhole })
	if len(candidates) > 1 {
		return collection{}, syntax.Errorf(path, candidates[1].line,
			"a second list starts here, after the one on line %d; give each a file of its own, or join them",
			candidates[0].line)
	}
	return candidates[0], nil
}
