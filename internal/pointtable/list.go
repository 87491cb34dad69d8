package pointtable

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
	"github.com/rtsweep/rtsweep/internal/tabletext"
)

// A list is the entries of a document in JSON or YAML. They may be the whole document, or stand under some keys:
//
//	study: review
//	points:
//	  - {cores: 2, policy: la-dvs}
//	  - {cores: 4}
type list struct {
	syntax.Member
	// outside has the document's other keys.
	outside []syntax.Member
}

// listKeys decide which list is read if there are several.
var listKeys = []string{"points", "designs"}

func (r *reader) findEntries(s *source.Source) (list, error) {
	root, err := readDocument(s)
	if err != nil {
		return list{}, r.withLine(err)
	}
	isNested := func(m syntax.Member) bool { return m.Nested }
	if s.IsJSON() && root.IsObject() && !slices.ContainsFunc(root.Members, isNested) {
		// This is a file with an object on each line, and only one line.
		return list{Member: syntax.Member{Line: root.Line, Members: []syntax.Member{root}}}, nil
	}
	lists, outside := searchLists(root)
	if len(lists) == 0 {
		return list{}, r.errorf(max(1, root.Line), "there is no list of maps, with a map for each point")
	}
	chosen := slices.IndexFunc(lists, func(m syntax.Member) bool {
		return slices.Contains(listKeys, strings.ToLower(m.Key))
	})
	if chosen < 0 && len(lists) > 1 {
		return list{}, r.errorf(lists[1].Line, "a second list starts here, after the one on line %d; "+
			"give each a file of its own, or join them", lists[0].Line)
	}
	chosen = max(0, chosen)
	return list{lists[chosen], slices.Concat(outside, lists[:chosen], lists[chosen+1:])}, nil
}

// readDocument tries strict JSON first, since that reader keeps every digit of a long number such as a seed.
func readDocument(s *source.Source) (syntax.Member, error) {
	if s.IsJSON() {
		if root, err := syntax.ParseJSON(s.Path, []byte(s.Text)); err == nil {
			return (&syntax.Expander{ValuesLeft: math.MaxInt, MaxDepth: math.MaxInt}).Expand(root), nil
		}
	}
	return s.Document()
}

// searchLists returns the lists of maps in a value, and the keys that lead to none.
func searchLists(m syntax.Member) (lists, outside []syntax.Member) {
	if !m.IsObject() && slices.ContainsFunc(m.Members, syntax.Member.IsObject) {
		return []syntax.Member{m}, nil
	}
	if m.IsObject() {
		for _, inner := range m.Members {
			innerLists, innerOutside := searchLists(inner)
			lists = append(lists, innerLists...)
			outside = append(outside, innerOutside...)
		}
	}
	if lists == nil {
		return nil, []syntax.Member{m}
	}
	return lists, outside
}

// readEntries makes a column of each key that any entry has, and a row of each entry.
func (r *reader) readEntries(l list) (*grid, error) {
	if err := r.noteOutside(l.outside); err != nil {
		return nil, err
	}
	g := &grid{headerLine: l.Members[0].Line}
	keys := keyedColumns{grid: g, params: r.params, byKey: map[string]int{}}
	for _, entry := range l.Members {
		if !entry.Nested || !entry.IsObject() && len(entry.Members) > 0 {
			return nil, r.errorf(entry.Line, "this entry has no keys, as the others have")
		}
		row := gridRow{at: entry.Line}
		var seen []int
		for _, field := range fieldsOf(entry) {
			index := keys.indexOf(field.Key)
			text, err := textOf(field, keys.takesList[index])
			switch {
			case len(g.headings) > source.MaxHeadings || len(g.headings)*len(l.Members) > maxCells:
				return nil, r.errorf(field.Line, "the entries have too many different keys")
			case slices.Contains(seen, index):
				return nil, r.errorf(field.Line, "this entry has the key %.60q twice", field.Key)
			case err != nil && !r.params.isLabel(field.Key):
				return nil, r.errorf(field.Line, "the key %.60q %w", field.Key, err)
			}
			seen = append(seen, index)
			row.cells = padded(row.cells, len(g.headings))
			row.cells[index] = text
		}
		g.rows = append(g.rows, row)
	}
	for i, row := range g.rows {
		g.rows[i].cells = padded(row.cells, len(g.headings))
	}
	return g, nil
}

// noteOutside names the keys beside the list. It refuses one that gives a unit, since the numbers would be misread.
func (r *reader) noteOutside(outside []syntax.Member) error {
	var keys []string
	for _, m := range outside {
		if slices.Contains([]string{"unit", "units", "timeunit"}, tabletext.Squash(m.Key)) {
			return r.errorf(m.Line, "the key %q is not read; put the unit in each key or value, as in 10 ms", m.Key)
		}
		keys = append(keys, m.Key)
	}
	if keys != nil {
		r.notef("ignored keys outside the list: %s", tabletext.Join(keys))
	}
	return nil
}

// keyedColumns adds a column to a grid for each new key.
type keyedColumns struct {
	grid      *grid
	params    *catalog
	byKey     map[string]int
	takesList []bool
}

// indexOf returns the column of a key. "Cores" in one entry and "cores" in another are one, if that name is known.
func (k *keyedColumns) indexOf(key string) int {
	index, isSeen := k.byKey[key]
	if isSeen {
		return index
	}
	own, _ := k.params.match(key)
	index = slices.IndexFunc(k.grid.headings, func(heading string) bool {
		other, _ := k.params.match(heading)
		return own.param != nil && own == other
	})
	if index < 0 {
		index = len(k.grid.headings)
		k.grid.headings = append(k.grid.headings, key)
		k.takesList = append(k.takesList, own.param != nil && own.param.Kind == NumberList)
	}
	k.byKey[key] = index
	return index
}

// fieldsOf returns the keys of an entry. It may group them, as in {name: small, params: {cores: 2}}.
func fieldsOf(entry syntax.Member) (fields []syntax.Member) {
	for _, m := range entry.Members {
		if m.IsObject() && (m.Key == "params" || m.Key == "parameters") {
			fields = append(fields, m.Members...)
		} else {
			fields = append(fields, m)
		}
	}
	return fields
}

// maxExactWhole is where a float64 starts to round whole numbers.
const maxExactWhole = 1 << 53

// textOf returns a value as a cell of a table would have it.
func textOf(m syntax.Member, takesList bool) (string, error) {
	switch value := m.Value.(type) {
	case string:
		return strings.TrimSpace(source.Plain(value)), nil
	case bool:
		return strconv.FormatBool(value), nil
	case json.Number:
		return unambiguous(string(value)), nil
	case float64:
		if math.Abs(value) >= maxExactWhole {
			return "", errors.New("has more digits than are kept; put the number in quotes")
		}
		return source.FormatNumber(value), nil
	}
	switch {
	case !m.Nested && tabletext.IsQuantity(m.Key):
		return "", errors.New("stands alone after a comma; write numbers without commas, as 1000 or 0.5")
	case !m.Nested:
		return "", nil
	case m.IsObject() || !takesList:
		return "", errors.New("has a list or a map, but a point has one value for it")
	}
	var items []string
	for _, item := range m.Members {
		text, err := textOf(item, false)
		if err != nil {
			return "", err
		}
		items = append(items, text)
	}
	return fmt.Sprintf("[%s]", strings.Join(items, "; ")), nil
}

// unambiguous adds a zero to a number such as 1.125, whose point could otherwise be taken to part thousands.
func unambiguous(number string) string {
	if source.ThreeDecimals.MatchString(strings.TrimPrefix(number, "-")) {
		return number + "0"
	}
	return number
}
