// Package list reads a table that is written in JSON or YAML, with an entry for each row. The entries make a
// list, or a map by their names. That may be the whole document, or stand under some keys:
//
//	# A list                               # A map under two keys
//	- {name: a, period: 10, wcet: 2}       system:
//	- {name: b, period: 25, wcet: 5}         tasks:
//	                                           a: {period: 10, wcet: 2}
//
// This package finds the entries and flattens them. Package table then reads their keys as it reads headings.
package list

import (
	"errors"
	"fmt"

	"github.com/rtsweep/rtsweep/engine/internal/format/table"
	"github.com/rtsweep/rtsweep/internal/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// errNoList says that a document has no entries with any of the required columns.
var errNoList = errors.New("there is no list of entries")

// ReadOrTable reads a list if the source has one, and otherwise a table. The title of a table may look like YAML
// by chance, so bad YAML is an error only if there is no table either.
func ReadOrTable(s *source.Source, format *table.Format, options table.Options) (*table.Table, error) {
	if !s.MayBeDocument() {
		return table.Read(s, format, options)
	}
	root, listErr := s.Document()
	if listErr == nil {
		if t, err := readList(s, root, format, options); !errors.Is(err, errNoList) {
			return t, err
		}
		listErr = syntax.Errorf(s.Path, 1, "there is no list or map of entries with keys such as %s",
			format.ExampleKeys())
	}
	if s.IsJSON() {
		return nil, listErr
	}
	t, err := table.Read(s, format, options)
	if err != nil && s.HasNestedKeys() {
		return nil, listErr
	}
	return t, err
}

// A reader fills a table from a document.
type reader struct {
	*table.Keyed
	format *table.Format
}

// readList reads the entries of a document as the rows of a table, with their keys as its headings.
func readList(s *source.Source, root syntax.Member, format *table.Format, options table.Options) (*table.Table, error) {
	f := &finder{format: format, required: len(format.Lacks(nil)), lacked: map[string]int{}, budget: searchBudget}
	isFound := f.search(root, "")
	switch {
	case f.budget < 0:
		return nil, fmt.Errorf("%s has too many keys to search them for a list", s.Path)
	case !isFound:
		return nil, errNoList
	}
	c, err := f.choose(s.Path)
	if err != nil {
		return nil, err
	}
	r := reader{table.NewKeyed(s, format, options), format}
	if options.Names != nil {
		r.Notef("%s is for tables, and does not apply to a list, whose keys name the columns", format.NamesParam)
	}
	if err := r.readEntries(c.entries); err != nil {
		return nil, err
	}
	unit, err := r.readOthers(f.others, options.Unit)
	if err != nil {
		return nil, err
	}
	if err := r.ParseNumbers(unit); err != nil {
		return nil, err
	}
	for _, other := range f.collections {
		if other.line != c.line || other.key != c.key {
			r.Notef("WARNING: the entries under %.60q are read, and those under %.60q are NOT", c.key, other.key)
		}
	}
	return r.Finish(), nil
}
