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
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"

	"github.com/rtsweep/rtsweep/internal/syntax"
)

// A Source is a decoded file.
type Source struct {
	Path string
	// Text is UTF-8 with plain line ends and spaces. It is empty for a workbook.
	Text string
	// Notes say what was assumed in decoding it.
	Notes []string

	sheets []sheet
}

// Open decodes a file.
func Open(path string, data []byte) (*Source, error) {
	s := &Source{Path: path}
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		if s.sheets, err = readWorkbook(data); err != nil {
			err = fmt.Errorf("%s: %w; save the table as CSV, or as .xlsx", path, err)
		}
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		err = fmt.Errorf("%s is an old or an encrypted workbook; save the table as CSV, or as .xlsx with no password", path)
	default:
		err = s.decode(data)
	}
	return s, err
}

var plainText = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\x1a", "",
	"\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2212", "-",
)

func plain(text string) string { return plainText.Replace(width.Fold.String(text)) }

func (s *Source) decode(data []byte) error {
	source := syntax.EncodingOf(data)
	if source == nil {
		// Numbers are ASCII in every code page, so a wrong one can only garble names.
		source = charmap.Windows1252
		s.Notes = append(s.Notes, s.Path+": it is not UTF-8, and is read as Windows-1252; if names look garbled, save it as UTF-8")
	}
	decoded, err := source.NewDecoder().Bytes(data)
	s.Text = withoutFence(plain(strings.TrimRight(string(decoded), "\x00")))
	switch {
	case err != nil || strings.ContainsRune(s.Text, 0):
		return fmt.Errorf("%s is not a text file", s.Path)
	case strings.TrimSpace(s.Text) == "":
		return fmt.Errorf("%s is empty", s.Path)
	}
	return nil
}

// withoutFence blanks the first and the last line of a text that was copied with its Markdown fence,
// so that what is inside can be told by its first character.
func withoutFence(text string) string {
	const fence = "```"
	trimmed := strings.TrimSpace(text)
	isFenced := strings.HasPrefix(trimmed, fence) && strings.HasSuffix(trimmed, "\n"+fence)
	if !isFenced || strings.Count(text, fence) != 2 {
		return text
	}
	above, rest, _ := strings.Cut(text, fence)
	return above + rest[strings.Index(rest, "\n"):strings.LastIndex(rest, fence)]
}

// Read returns the source's table: in a workbook, that of the first sheet that has one.
func (s *Source) Read(format *Format, options Options) (*Table, error) {
	t, err := s.readAnyForm(format, options)
	if err != nil {
		return nil, err
	}
	t.readAsReleased = func() (*Table, error) { return s.read(format.in(asReleased), options) }
	return t, nil
}

// nestedKey matches a line that only YAML has: a key in an item of a list, or a key under another.
var nestedKey = regexp.MustCompile(`(?m)^ *- +\{?[\w"' -]+:\s|:[ \t]*\n[ \t]+[\w"'-]+:\s`)

// readAnyForm reads a list if the source has one, and otherwise a table. A title may look like YAML by chance,
// so bad YAML is an error only if there is no table either.
func (s *Source) readAnyForm(format *Format, options Options) (*Table, error) {
	d := s.parseDocument()
	if d == nil {
		return s.readTable(format, options)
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
	t, err := s.readTable(format, options)
	if err != nil && nestedKey.MatchString(s.Text[:min(len(s.Text), searchBytes)]) {
		return nil, d.err
	}
	return t, err
}

// readTable tries stand-ins second, so that a title with their words cannot displace a proper header.
func (s *Source) readTable(format *Format, options Options) (*Table, error) {
	t, err := s.read(format, options)
	if err == nil {
		return t, nil
	}
	_, noHeader := errors.AsType[headerError](err)
	_, isLegend := errors.AsType[legendError](err)
	t, lenientErr := s.read(format.in(lenient), options)
	if lenientErr == nil || noHeader || isLegend || options.Names != nil {
		return t, lenientErr
	}
	return nil, err
}

func (s *Source) read(format *Format, options Options) (*Table, error) {
	if s.sheets == nil {
		return readEitherWay(s.Path, sheet{text: s.Text}, format, options)
	}
	var firstErr, legendErr error
	for i, sheet := range s.sheets {
		t, err := readEitherWay(s.Path, sheet, format, options)
		if _, noHeader := errors.AsType[headerError](err); noHeader {
			if firstErr == nil {
				firstErr = err
			}
			continue
		}
		if err != nil {
			err = fmt.Errorf("%w (in the sheet %q)", err, sheet.name)
			if _, isLegend := errors.AsType[legendError](err); !isLegend {
				return nil, err
			}
			legendErr = cmp.Or(legendErr, err)
			continue
		}
		if sheet.hiddenRows > 0 {
			t.notef("%d hidden rows are read like the others", sheet.hiddenRows)
		}
		if len(s.sheets) > 1 {
			var others []string
			for _, other := range slices.Delete(slices.Clone(s.sheets), i, i+1) {
				others = append(others, other.name)
			}
			t.notef("the sheet %q is read, and these are not: %s", sheet.name, list(others))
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
