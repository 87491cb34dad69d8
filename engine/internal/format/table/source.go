// Package table reads small tables of numbers with units, however a person or a
// spreadsheet saved them. What is ambiguous is an error or a note, never a silent guess.
//
//	bytes ─► Source: text, or a workbook's sheets as CSV
//	      ─► header: which heading is which column, by its words
//	      ─► rows ─► numbers, in each column's base unit
//
// A list in JSON or YAML is a table too. Its keys are the headings, and its entries the rows.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
	"github.com/rtsweep/rtsweep/internal/syntax"
)

// Read returns the source's table: in a workbook, that of the first sheet that has one.
func Read(s *source.Source, format *Format, options Options) (*Table, error) {
	t, err := readAnyForm(s, format, options)
	if err != nil {
		return nil, err
	}
	t.readAsReleased = func() (*Table, error) { return readSheets(s, format.in(asReleased), options) }
	return t, nil
}

// nestedKey matches a line that only YAML has: a key in an item of a list, or a key under another.
var nestedKey = regexp.MustCompile(`(?m)^ *- +\{?[\w"' -]+:\s|:[ \t]*\n[ \t]+[\w"'-]+:\s`)

// readAnyForm reads a list if the source has one, and otherwise a table. A title may look like YAML by chance,
// so bad YAML is an error only if there is no table either.
func readAnyForm(s *source.Source, format *Format, options Options) (*Table, error) {
	d := parseDocument(s)
	if d == nil {
		return readTable(s, format, options)
	}
	if d.err == nil {
		if t, err := readList(s.Path, d.root, format, options); !errors.Is(err, errNoList) {
			return t, err
		}
		d.err = syntax.Errorf(s.Path, 1, "there is no list or map of entries with keys such as %s",
			strings.ReplaceAll(format.Example, ",", ", "))
	}
	if syntax.IsJSON(s.Text) {
		return nil, d.err
	}
	t, err := readTable(s, format, options)
	if err != nil && nestedKey.MatchString(s.Text[:min(len(s.Text), searchBytes)]) {
		return nil, d.err
	}
	return t, err
}

// readTable tries stand-ins second, so that a title with their words cannot displace a proper header.
func readTable(s *source.Source, format *Format, options Options) (*Table, error) {
	t, err := readSheets(s, format, options)
	if err == nil {
		return t, nil
	}
	_, noHeader := errors.AsType[headerError](err)
	_, isLegend := errors.AsType[legendError](err)
	t, lenientErr := readSheets(s, format.in(lenient), options)
	if lenientErr == nil || noHeader || isLegend || options.Names != nil {
		return t, lenientErr
	}
	return nil, err
}

func readSheets(s *source.Source, format *Format, options Options) (*Table, error) {
	if s.Sheets == nil {
		return readEitherWay(s.Path, sheet{text: s.Text}, format, options)
	}
	var firstErr, legendErr error
	for i, own := range s.Sheets {
		t, err := readEitherWay(s.Path, sheet{own.Text, view{View: own.View}}, format, options)
		if _, noHeader := errors.AsType[headerError](err); noHeader {
			if firstErr == nil {
				firstErr = err
			}
			continue
		}
		if err != nil {
			err = fmt.Errorf("%w (in the sheet %q)", err, own.Name)
			if _, isLegend := errors.AsType[legendError](err); !isLegend {
				return nil, err
			}
			legendErr = cmp.Or(legendErr, err)
			continue
		}
		if own.HiddenRows > 0 {
			t.notef("%d hidden rows are read like the others", own.HiddenRows)
		}
		if len(s.Sheets) > 1 {
			var others []string
			for _, other := range slices.Delete(slices.Clone(s.Sheets), i, i+1) {
				others = append(others, other.Name)
			}
			t.notef("the sheet %q is read, and these are not: %s", own.Name, list(others))
		}
		return t, nil
	}
	return nil, cmp.Or(legendErr, firstErr)
}

// list joins the first of some texts from a file, for a message.
func list(texts []string) string {
	const most = 12
	var shown []string
	for _, text := range texts[:min(len(texts), most)] {
		shown = append(shown, fmt.Sprintf("%.60s", text))
	}
	if len(texts) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(shown, ", ")
}
