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
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/engine/internal/format/source"
)

// Read returns the source's table: in a workbook, that of the first sheet that has one.
func Read(s *source.Source, format *Format, options Options) (*Table, error) {
	t, err := readTable(s, format, options)
	if err != nil {
		return nil, err
	}
	t.readAsReleased = releasedReading(s, format, options)
	return t, nil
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
			t.Notef("%d hidden rows are read like the others", own.HiddenRows)
		}
		if len(s.Sheets) > 1 {
			var others []string
			for _, other := range slices.Delete(slices.Clone(s.Sheets), i, i+1) {
				others = append(others, other.Name)
			}
			t.Notef("the sheet %q is read, and these are not: %s", own.Name, Join(others))
		}
		return t, nil
	}
	return nil, cmp.Or(legendErr, firstErr)
}

// list joins the first of some texts from a file, for a message.
func Join(texts []string) string {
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
