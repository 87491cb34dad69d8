package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A table may also be written in JSON or YAML, with an entry for each row. The entries make a list, or a map by
// their names, which is the whole document or stands under some keys:
//
//	- {name: a, period: 10, wcet: 2}       system:
//	- {name: b, period: 25, wcet: 5}         tasks:
//	                                           a: {period: 10, wcet: 2}
//
// This file finds the entries, and list.go reads them.

var (
	// yamlKey matches a line that starts with a key, as in "tasks:" or "- {period: 10".
	yamlKey = regexp.MustCompile(`(?m)^[ \t]*(- +)?[{\[ ]*["']?[\pL\d_][^:,;|\t\n]{0,99}:([ \t]|$)`)
	// quotedKey matches the start of true JSON, as opposed to YAML in braces.
	quotedKey = regexp.MustCompile(`^[^{]*\{\s*"`)
	// objectLines matches the gap between two objects that are each on a line of their own.
	objectLines = regexp.MustCompile(`\}[ \t]*(\n\s*)\{`)
)

// A document is a source that has been parsed as JSON or YAML.
type document struct {
	root syntax.Member
	err  error
}

// parseDocument returns nil for a text that is neither JSON nor has a line that starts with a key.
func parseDocument(s *source.Source) *document {
	if !syntax.IsJSON(s.Text) {
		if !yamlKey.MatchString(s.Text[:min(len(s.Text), searchBytes)]) {
			return nil
		}
		root, err := readYAML(s.Path, s.Text)
		return &document{root, err}
	}
	root, err := s.JSON()
	if err == nil {
		return &document{root: root}
	}
	var otherErr error
	if quotedKey.MatchString(s.Text) {
		root, otherErr = syntax.ReadJSON(s.Path, "["+objectLines.ReplaceAllString(s.Text, "},$1{")+"\n]")
	} else {
		root, otherErr = readYAML(s.Path, s.Text)
	}
	if otherErr != nil {
		return &document{err: err}
	}
	return &document{root: root}
}

// A collection is a list or a map of entries.
type collection struct {
	// key is the one that it stands under, and line is where it starts.
	key     string
	line    int
	entries []syntax.Member
	// isWhole says that some entry has all the required columns. Otherwise some entry has one of them.
	isWhole bool
}

// A finder goes through a document.
type finder struct {
	format      *Format
	collections []collection
	// others has what is outside the collections, each under its keys with dots between them.
	others []syntax.Member
	// headers remembers what each list of keys has, as most entries repeat the same one.
	headers map[string]*header
	// budget bounds the keys that are read closely.
	budget int
}

// settingsKeys are those under which a map of entries may have something that is no entry.
var settingsKeys = strings.Fields("global globals settings meta metadata config options defaults default units platform")

// search takes a value and the keys that lead to it. It reports whether it found a collection there.
func (f *finder) search(m syntax.Member, path string) bool {
	if c, rest, ok := f.asCollection(m); ok {
		c.key = path
		f.collections = append(f.collections, c)
		for _, other := range rest {
			f.addOther(other, path)
		}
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
	for _, other := range rest {
		f.addOther(other, path)
	}
	return true
}

func (f *finder) addOther(m syntax.Member, path string) {
	m.Key = joinKeys(path, m.Key)
	f.others = append(f.others, m)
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
			if Squash(entry.Key) == "task" {
				entry.Key = ""
			}
		}
		c.entries = append(c.entries, entry)
		c.isWhole = c.isWhole || f.isWhole(entry)
		ok = ok || f.hasRequired(entry)
	}
	// What only has a key such as "duration" beside the true list is no collection, but holds one.
	if ok && !c.isWhole {
		ok = !slices.ContainsFunc(m.Members, f.holdsWhole)
	}
	// Nor is a map a collection if its one entry stands beside the true list, as a "scheduler" may.
	if ok && m.IsObject() {
		ok = !slices.ContainsFunc(m.Members, func(inner syntax.Member) bool { return !f.isWhole(inner) && f.holdsWhole(inner) })
	}
	return c, rest, ok
}

// holdsWhole reports whether there is an entry with all the required columns anywhere inside a value.
func (f *finder) holdsWhole(m syntax.Member) bool {
	return slices.ContainsFunc(m.Members, func(inner syntax.Member) bool { return f.isWhole(inner) || f.holdsWhole(inner) })
}

func (f *finder) isWhole(entry syntax.Member) bool {
	h := f.headerOf(entry)
	return h != nil && len(h.missing) == 0
}

func (f *finder) hasRequired(entry syntax.Member) bool {
	h := f.headerOf(entry)
	return h != nil && len(h.missing) < len(f.format.missing(func(int) bool { return false }))
}

// headerOf reads the keys of an object that have plain values as a header. It returns nil for anything else.
func (f *finder) headerOf(entry syntax.Member) *header {
	if f.budget -= 1 + len(entry.Members); f.budget < 0 || !entry.IsObject() || len(entry.Members) > source.MaxHeadings {
		return nil
	}
	var keys []string
	for _, field := range f.format.fieldsOf(entry) {
		if !field.IsObject() {
			keys = append(keys, field.Key)
		}
	}
	id := strings.Join(keys, "\n")
	if f.headers[id] == nil {
		f.budget -= closeReadingCost * len(keys)
		f.headers[id] = new(f.format.newHeader(keys, ','))
	}
	return f.headers[id]
}

// A look at a key costs 1, and reading it as a heading costs more.
const (
	searchBudget     = 3 * syntax.MaxValues
	closeReadingCost = 50
)

// choose returns the collection to read. The others join what is not read.
func (f *finder) choose(path string) (collection, error) {
	candidates := f.collections
	narrow := func(keep func(collection) bool) {
		kept := slices.DeleteFunc(slices.Clone(candidates), func(c collection) bool { return !keep(c) })
		if len(kept) > 0 {
			candidates = kept
		}
	}
	narrow(func(c collection) bool {
		return slices.Contains(f.format.ListKeys, Squash(c.key[strings.LastIndex(c.key, ".")+1:]))
	})
	narrow(func(c collection) bool { return c.isWhole })
	if len(candidates) > 1 {
		return collection{}, syntax.Errorf(path, candidates[1].line,
			"a second list starts here, after the one on line %d; give each a file of its own, or join them",
			candidates[0].line)
	}
	return candidates[0], nil
}
