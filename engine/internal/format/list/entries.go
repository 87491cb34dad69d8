package list

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// readEntries makes a column of each key that any entry has, and a row of each entry.
func (r *reader) readEntries(entries []syntax.Member) (err error) {
	if most := r.format.MaxRows; len(entries) > most {
		return r.Errorf(entries[most].Line, "the list is past the limit of %d entries", most)
	}
	var keys []string
	var records []table.Record
	places := map[string]int{}
	for _, entry := range entries {
		if !entry.IsObject() {
			return r.Errorf(entry.Line, "this entry has no keys, as the others have")
		}
		record := make([]string, len(keys))
		seen := map[int]bool{}
		for _, field := range fieldsOf(entry) {
			// "Period" in one entry and "period" in another are one column. "T" and "t" might not be.
			id := field.Key
			if len(id) > 1 {
				id = strings.ToLower(id)
			}
			place, known := places[id]
			if !known {
				place = len(keys)
				places[id] = place
				keys = append(keys, field.Key)
				record = append(record, "")
			}
			switch {
			case len(keys) > source.MaxHeadings || len(keys)*len(entries) > table.MaxCells:
				err = errors.New("the entries have too many different keys")
			case seen[place]:
				err = fmt.Errorf("this entry has the key %.60q twice", field.Key)
			case field.Value == nil && !field.Nested && tabletext.IsQuantity(field.Key):
				err = fmt.Errorf("%q stands alone after a comma; write numbers without commas, as 1000 or 0.5",
					field.Key)
			}
			if err != nil {
				return r.Errorf(field.Line, "%w", err)
			}
			record[place] = textOf(field)
			seen[place] = true
		}
		records = append(records, table.Record{Line: entry.Line, Key: entry.Key, Cells: record})
	}
	// An early record has no cells yet for the keys that later entries brought.
	for i, record := range records {
		records[i].Cells = append(record.Cells, make([]string, len(keys)-len(record.Cells))...)
	}
	return r.AddRecords(keys, records)
}

var (
	// groupKey matches a key that only groups others, as in "timing: {period: 10, wcet: 2}".
	groupKey = regexp.MustCompile(`(?i)^(timings?|params|parameters|properties|attributes|spec|rt|sched(uling)?)$`)
	// boundKey matches the keys of "execution_time: {min: 1, max: 2}".
	boundKey = regexp.MustCompile(`(?i)^(min|max|minimum|maximum|best|worst|mean|avg|average|lo|hi)$`)
)

// fieldsOf flattens an entry, so that it reads like a row:
//
//	timing: {period: 10}             gives  period: 10
//	wcet: {value: 600, unit: us}     gives  wcet: 600 us
//	exec: {min: 1, max: 2}           gives  exec min: 1, and exec max: 2
func fieldsOf(entry syntax.Member) (fields []syntax.Member) {
	isNoBound := func(m syntax.Member) bool { return !boundKey.MatchString(m.Key) }
	for _, m := range entry.Members {
		value, unit := m.Get("value"), m.Get("unit")
		switch {
		case !m.IsObject():
			fields = append(fields, m)
		case groupKey.MatchString(m.Key):
			fields = append(fields, fieldsOf(m)...)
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
