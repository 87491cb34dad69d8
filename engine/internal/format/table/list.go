package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// errNoList says that a document has no entries with any of the required columns.
var errNoList = errors.New("there is no list of entries")

// readList reads the entries of a document as the rows of a table, with their keys as its headings.
func readList(path string, root syntax.Member, format *Format, options Options) (*Table, error) {
	f := &finder{format: format.in(lenient), headers: map[string]*header{}, budget: searchBudget}
	if !f.search(root, "") && f.budget >= 0 {
		return nil, errNoList
	}
	if f.budget < 0 {
		return nil, fmt.Errorf("%s has too many keys to search them for a list", path)
	}
	c, err := f.choose(path)
	if err != nil {
		return nil, err
	}
	r := &reader{Table: &Table{path: path}, isList: true}
	if options.Names != nil {
		r.notef("%s is for tables, and does not apply to a list, whose keys name the columns", format.NamesParam)
	}
	if err := r.readEntries(f.format, c); err != nil {
		return nil, err
	}
	unit, err := r.readOthers(f.others, options.Unit)
	if err != nil {
		return nil, err
	}
	if err := r.parseNumbers(unit); err != nil {
		return nil, err
	}
	for _, other := range f.collections {
		if other.line != c.line || other.key != c.key {
			r.notef("WARNING: the entries under %.60q are read, and those under %.60q are NOT", c.key, other.key)
		}
	}
	r.review(nil)
	r.meets(Lists)
	return r.Table, nil
}

func (r *reader) readEntries(format *Format, c collection) error {
	if len(c.entries) > format.MaxRows {
		return syntax.Errorf(r.path, c.entries[format.MaxRows].Line, "the list is past the limit of %d entries", format.MaxRows)
	}
	keys, records, err := r.recordsOf(format, c.entries)
	if err != nil {
		return err
	}
	h := &r.header
	*h = format.newHeader(keys, ',')
	h.line = c.entries[0].Line
	if len(h.missing) > 0 {
		return syntax.Errorf(r.path, h.line, "no entry has a key for the %s; an entry needs keys such as %s",
			strings.Join(h.missing, " or "), strings.ReplaceAll(format.Example, ",", ", "))
	}
	cellsUnder := func(place int) (cells []string) {
		for _, record := range records {
			cells = append(cells, record[place])
		}
		return cells
	}
	if err := cmp.Or(h.check(r.path), r.takeLetters(cellsUnder)); err != nil {
		return err
	}
	for i, entry := range c.entries {
		row := h.rowOf(records[i])
		row.Line, row.Key = entry.Line, entry.Key
		if missing := format.missingIn(row); missing != "" {
			return syntax.Errorf(r.path, entry.Line, "the %s of this entry is missing", missing)
		}
		r.Rows = append(r.Rows, *row)
	}
	r.listHeadings()
	return nil
}

// recordsOf returns all the keys that any entry has, and for each entry its text under each key.
func (r *reader) recordsOf(format *Format, entries []syntax.Member) (keys []string, records [][]string, err error) {
	places := map[string]int{}
	for _, entry := range entries {
		if !entry.IsObject() {
			return nil, nil, syntax.Errorf(r.path, entry.Line, "this entry has no keys, as the others have")
		}
		record, seen := make([]string, len(keys)), map[int]bool{}
		for _, field := range format.fieldsOf(entry) {
			// "Period" in one entry and "period" in another are one column. "T" and "t" might not be.
			id := field.Key
			if len(id) > 1 {
				id = strings.ToLower(id)
			}
			place, known := places[id]
			if !known {
				place, places[id] = len(keys), len(keys)
				keys, record = append(keys, field.Key), append(record, "")
			}
			switch {
			case len(keys) > source.MaxHeadings || len(keys)*len(entries) > maxCells:
				err = errors.New("the entries have too many different keys")
			case seen[place]:
				err = fmt.Errorf("this entry has the key %.60q twice", field.Key)
			case field.Value == nil && !field.Nested && isQuantity(field.Key):
				err = fmt.Errorf("%q stands alone after a comma; write numbers without commas, as 1000 or 0.5", field.Key)
			}
			if err != nil {
				return nil, nil, syntax.Errorf(r.path, field.Line, "%w", err)
			}
			record[place], seen[place] = textOf(field), true
		}
		records = append(records, record)
	}
	for i, record := range records {
		records[i] = append(record, make([]string, len(keys)-len(record))...)
	}
	return keys, records, nil
}

var (
	// groupKey matches a key that only groups others, as in "timing: {period: 10, wcet: 2}".
	groupKey = regexp.MustCompile(`(?i)^(timings?|params|parameters|properties|attributes|spec|rt|sched(uling)?)$`)
	// boundKey matches the keys of "execution_time: {min: 1, max: 2}".
	boundKey = regexp.MustCompile(`(?i)^(min|max|minimum|maximum|best|worst|mean|avg|average|lo|hi)$`)
)

// fieldsOf returns the members of an entry, with those of its groups, bounds and quantities brought to the top.
func (f *Format) fieldsOf(entry syntax.Member) (fields []syntax.Member) {
	isNoBound := func(m syntax.Member) bool { return !boundKey.MatchString(m.Key) }
	for _, m := range entry.Members {
		value, unit := m.Get("value"), m.Get("unit")
		switch {
		case !m.IsObject():
			fields = append(fields, m)
		case groupKey.MatchString(m.Key):
			fields = append(fields, f.fieldsOf(m)...)
		case len(m.Members) == 2 && value.Line > 0 && unit.Line > 0:
			fields = append(fields, syntax.Member{Key: m.Key, Line: m.Line, Value: textOf(value) + " " + textOf(unit)})
		case !slices.ContainsFunc(m.Members, isNoBound):
			for _, bound := range m.Members {
				bound.Key = m.Key + " " + bound.Key
				fields = append(fields, bound)
			}
		default:
			fields = append(fields, m)
		}
	}
	return fields
}

// textOf returns a value as a cell of a table would have it.
func textOf(m syntax.Member) string {
	switch value := m.Value.(type) {
	case string:
		return strings.TrimSpace(value)
	case float64:
		return source.FormatNumber(value)
	case bool:
		return strconv.FormatBool(value)
	}
	switch {
	case len(m.Members) == 0:
		return ""
	case m.IsObject():
		return "{...}"
	case len(m.Members) == 1:
		return textOf(m.Members[0])
	}
	var items []string
	for _, item := range m.Members {
		items = append(items, textOf(item))
	}
	return "[" + strings.Join(items, " ") + "]"
}
