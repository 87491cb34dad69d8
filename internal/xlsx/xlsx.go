// Package xlsx reads the cells of an Office Open XML workbook. It turns each visible sheet into CSV, so that the
// reader of tables can take it like any text.
//
// We use no library for this. One would add half as much again to the time of a build, and would not bound what a
// small archive may unpack to.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/rtsweep/rtsweep/internal/source"
)

// maxUnpackedBytes bounds all that is unpacked from a workbook. It also bounds the text that is made of its sheets.
const maxUnpackedBytes = 24 << 20

var errTooLarge = errors.New("unpacked, the workbook is past the limit of 24 MiB")

type workbook struct {
	archive *zip.Reader
	// left and textLeft are what remains of that limit, for unpacking and for the text.
	left, textLeft int64
	strings        []string
	styles         []style
	calculation    calculation
}

// These start a zip archive, such as a workbook, and the older container that .xls and encrypted workbooks use.
const (
	zipMagic      = "PK\x03\x04"
	compoundMagic = "\xd0\xcf\x11\xe0"
)

// IsWorkbook reports whether a file starts as a workbook does.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipMagic)) || bytes.HasPrefix(data, []byte(compoundMagic))
}

// Open returns the visible sheets of a workbook.
func Open(path string, data []byte) (*source.Source, error) {
	if bytes.HasPrefix(data, []byte(compoundMagic)) {
		return nil, fmt.Errorf(
			"%s is an old or an encrypted workbook; save the table as CSV, or as .xlsx with no password", path)
	}
	sheets, err := readWorkbook(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; save the table as CSV, or as .xlsx", path, err)
	}
	return &source.Source{Path: path, Sheets: sheets}, nil
}

// A style is how some cells show their numbers.
type style struct {
	format numberFormat
	// suffix is what the format adds to a number in the sheet's text.
	suffix string
}

// styleOf returns the zero style, which changes nothing, if a cell has none that is known.
func (w *workbook) styleOf(cell *xlsxCell) style {
	if cell.Style < 0 || cell.Style >= len(w.styles) {
		return style{}
	}
	return w.styles[cell.Style]
}

func readWorkbook(data []byte) (sheets []source.Sheet, err error) {
	w := &workbook{left: maxUnpackedBytes, textLeft: maxUnpackedBytes}
	if w.archive, err = zip.NewReader(bytes.NewReader(data), int64(len(data))); err != nil {
		return nil, fmt.Errorf("it is a damaged archive (%w)", err)
	}
	var book struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Calculation calculation `xml:"calcPr"`
	}
	if err := w.decode("xl/workbook.xml", &book); err != nil {
		return nil, err
	}
	w.calculation = book.Calculation
	targets, err := w.readParts()
	if err != nil {
		return nil, err
	}
	for _, listed := range book.Sheets {
		target, isWorksheet := targets[listed.ID]
		if !isWorksheet || listed.State != "" && listed.State != "visible" {
			continue
		}
		s, err := w.readSheet(listed.Name, target)
		if err != nil {
			return nil, err
		}
		if strings.Trim(s.Text, ",\n") != "" {
			sheets = append(sheets, s)
		}
	}
	if sheets == nil {
		return nil, errors.New("the workbook has no visible sheet with anything in it")
	}
	return sheets, nil
}

// maxDepth is far more than the elements of a workbook nest.
const maxDepth = 100

// decode unpacks one XML file of the archive into a struct.
func (w *workbook) decode(name string, into any) error {
	file, err := w.archive.Open(name)
	if err != nil {
		return errors.New("it is an archive, but no .xlsx workbook: it has no " + name)
	}
	defer func() { _ = file.Close() }() // Closing a reader loses nothing.
	data, err := io.ReadAll(io.LimitReader(file, w.left+1))
	// Decoding an element costs as much as some forty bytes of text, so elements count toward the limit too.
	w.left -= max(int64(len(data)), 10*int64(bytes.Count(data, []byte("<")))) + 4096
	if w.left < 0 {
		return errTooLarge
	}
	if err == nil {
		err = xml.NewTokenDecoder(&shallow{Decoder: xml.NewDecoder(bytes.NewReader(data))}).Decode(into)
	}
	if err != nil {
		return fmt.Errorf("the workbook's %s is damaged (%w)", name, err)
	}
	return nil
}

// A shallow is a decoder that refuses elements that nest too deep.
type shallow struct {
	*xml.Decoder
	depth int
}

func (s *shallow) Token() (xml.Token, error) {
	token, err := s.RawToken()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
	case xml.EndElement:
		s.depth--
	}
	if s.depth > maxDepth {
		return nil, errors.New("its elements nest too deep")
	}
	return token, err
}

// readParts reads the strings and the styles, and returns the path of each worksheet by its id.
func (w *workbook) readParts() (map[string]string, error) {
	var relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := w.decode("xl/_rels/workbook.xml.rels", &relations)
	targets := map[string]string{}
	for _, r := range relations.All {
		target, absolute := strings.CutPrefix(r.Target, "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		switch kind := path.Base(r.Type); {
		case err != nil:
		case kind == "worksheet":
			targets[r.ID] = target
		case kind == "sharedStrings":
			err = w.readStrings(target)
		case kind == "styles":
			err = w.readStyles(target)
		}
	}
	return targets, err
}

// richText is a string, whole or in runs with different fonts.
type richText struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// escapedCharacter matches a control character as a workbook writes it, such as _x000D_.
var escapedCharacter = regexp.MustCompile(`_x00[01][0-9A-Fa-f]_`)

func (t richText) String() string {
	text := t.Whole + strings.Join(t.Runs, "")
	if strings.Contains(text, "_x00") {
		text = escapedCharacter.ReplaceAllString(text, " ")
	}
	return strings.Join(strings.Fields(source.Plain(text)), " ")
}

func (w *workbook) readStrings(name string) error {
	var shared struct {
		Items []richText `xml:"si"`
	}
	err := w.decode(name, &shared)
	for _, item := range shared.Items {
		w.strings = append(w.strings, item.String())
	}
	return err
}

func (w *workbook) readStyles(name string) error {
	var styles struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			Format int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	err := w.decode(name, &styles)
	custom := map[int]style{}
	for _, format := range styles.Formats {
		custom[format.ID] = style{parseNumberFormat(format.Code), suffixOf(format.Code)}
	}
	for _, cell := range styles.Cells {
		own, isCustom := custom[cell.Format]
		if !isCustom {
			own = builtInStyle(cell.Format)
		}
		w.styles = append(w.styles, own)
	}
	return err
}

var (
	formatLiteral = regexp.MustCompile(`"[^"]*"|\\.`)
	formatMarkup  = regexp.MustCompile(`\[[^\]]*\]|_.|(?i:general)`)
	formatUnit    = regexp.MustCompile(`(?i)^([numµμ]?s(ec)?|[kmg]?hz|[muµμ]?w)$`)
)

// suffixOf returns what follows a number in the sheet's text: a short unit, or the mark of a date. That text serves
// to find the header and the rows. The numbers that are then read get their whole format from the sheet's view.
func suffixOf(code string) string {
	code, _, _ = strings.Cut(code[:min(len(code), 255)], ";")
	literal := strings.Join(formatLiteral.FindAllString(code, -1), "")
	literal = strings.TrimSpace(strings.NewReplacer(`"`, "", `\`, "").Replace(literal))
	switch bare := formatMarkup.ReplaceAllString(formatLiteral.ReplaceAllString(code, ""), ""); {
	case strings.ContainsAny(bare, "ymdhsYMDHS"):
		return source.DateSuffix
	case formatUnit.MatchString(literal):
		return " " + literal
	}
	return ""
}
