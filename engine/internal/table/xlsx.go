package table

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// This file reads the cells of an Office Open XML workbook. A library for such files
// would add half as much again to the build, and does not bound what it unpacks.

// A sheet is a worksheet as CSV, with a line for each of its rows.
type sheet struct {
	name, text string
	hiddenRows int
}

// maxUnpackedBytes bounds all that is read from a workbook, and again its sheets as text.
const maxUnpackedBytes = 24 << 20

var errTooLarge = errors.New("unpacked, the workbook is past the limit of 24 MiB")

type workbook struct {
	archive *zip.Reader
	// left and textLeft are what remains of the limit.
	left, textLeft int64
	strings        []string
	// formats has the number format of each style.
	formats []string
}

func readWorkbook(data []byte) (sheets []sheet, err error) {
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
	}
	if err := w.decode("xl/workbook.xml", &book); err != nil {
		return nil, err
	}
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
		if strings.Trim(s.text, ",\n") != "" {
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

func (w *workbook) decode(name string, into any) error {
	file, err := w.archive.Open(name)
	if err != nil {
		return errors.New("it is an archive, but no .xlsx workbook: it has no " + name)
	}
	defer func() { _ = file.Close() }() // nothing was written
	data, err := io.ReadAll(io.LimitReader(file, w.left+1))
	// An element costs as much as some forty bytes of text.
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

// shallow fails on elements that nest too deep.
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

var escapedCharacter = regexp.MustCompile(`_x00[01][0-9A-Fa-f]_`)

func (t richText) String() string {
	text := t.Whole + strings.Join(t.Runs, "")
	if strings.Contains(text, "_x00") {
		text = escapedCharacter.ReplaceAllString(text, " ")
	}
	return strings.Join(strings.Fields(plain(text)), " ")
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
	suffixes := map[int]string{}
	for _, format := range styles.Formats {
		suffixes[format.ID] = suffixOf(format.Code)
	}
	for _, style := range styles.Cells {
		suffix, custom := suffixes[style.Format]
		// These are the built-in formats of dates and times.
		if id := style.Format; !custom && (id >= 14 && id <= 22 || id >= 45 && id <= 47) {
			suffix = dateSuffix
		}
		w.formats = append(w.formats, suffix)
	}
	return err
}

// dateSuffix makes a cell no number: a spreadsheet may have made a date of 1.5.
const dateSuffix = " (formatted as a date)"

var (
	formatLiteral = regexp.MustCompile(`"[^"]*"|\\.`)
	formatMarkup  = regexp.MustCompile(`\[[^\]]*\]|_.|(?i:general)`)
	formatUnit    = regexp.MustCompile(`(?i)^([numµμ]?s(ec)?|[kmg]?hz|[muµμ]?w)$`)
)

// suffixOf returns what a number format shows beside the number, if that changes its meaning.
func suffixOf(code string) string {
	code, _, _ = strings.Cut(code[:min(len(code), 255)], ";")
	literal := strings.Join(formatLiteral.FindAllString(code, -1), "")
	literal = strings.TrimSpace(strings.NewReplacer(`"`, "", `\`, "").Replace(literal))
	switch bare := formatMarkup.ReplaceAllString(formatLiteral.ReplaceAllString(code, ""), ""); {
	case strings.ContainsAny(bare, "ymdhsYMDHS"):
		return dateSuffix
	case formatUnit.MatchString(literal):
		return " " + literal
	}
	return ""
}

type xlsxCell struct {
	Place   string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   int       `xml:"s,attr"`
	Value   string    `xml:"v"`
	Formula *string   `xml:"f"`
	Inline  *richText `xml:"is"`
}

// maxColumns is that of a spreadsheet.
const maxColumns = 1 << 14

func (w *workbook) readSheet(name, part string) (sheet, error) {
	var content struct {
		Rows []struct {
			Number int        `xml:"r,attr"`
			Hidden bool       `xml:"hidden,attr"`
			Cells  []xlsxCell `xml:"c"`
		} `xml:"sheetData>row"`
	}
	s := sheet{name: name}
	if err := w.decode(part, &content); err != nil {
		return s, err
	}
	var text strings.Builder
	out, lines := csv.NewWriter(&text), 0
	for _, row := range content.Rows {
		record := w.recordOf(row.Cells)
		if len(record) == 0 && row.Number > 0 {
			continue
		}
		if row.Hidden {
			s.hiddenRows++
		}
		skipped := min(max(0, row.Number-1-lines), maxLines)
		w.textLeft -= int64(skipped)
		for _, cell := range record {
			w.textLeft -= int64(len(cell) + 1)
		}
		if w.textLeft < 0 {
			return s, errTooLarge
		}
		text.WriteString(strings.Repeat("\n", skipped))
		_ = out.Write(record) // into memory
		out.Flush()
		lines += skipped + 1
	}
	s.text = text.String()
	return s, nil
}

func (w *workbook) recordOf(cells []xlsxCell) (record []string) {
	column := -1
	for _, cell := range cells {
		column = max(column+1, columnOf(cell.Place))
		if text := w.textOf(&cell); text != "" && column < maxColumns {
			record = append(record, make([]string, column-len(record))...)
			record = append(record, text)
		}
	}
	return record
}

// columnOf returns 2 for "C7", and -1 for no place.
func columnOf(place string) int {
	column := 0
	for _, letter := range place[:min(len(place), 3)] {
		if letter < 'A' || letter > 'Z' {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column - 1
}

func (w *workbook) textOf(cell *xlsxCell) string {
	switch {
	case cell.Inline != nil:
		return cell.Inline.String()
	case cell.Type == "s":
		if i, err := strconv.Atoi(strings.TrimSpace(cell.Value)); err == nil && i >= 0 && i < len(w.strings) {
			return w.strings[i]
		}
		return "#REF!"
	case cell.Formula != nil && cell.Value == "" && cell.Type != "str":
		return "a formula with no saved value"
	case cell.Type == "b":
		return strconv.FormatBool(cell.Value == "1")
	}
	number, err := strconv.ParseFloat(cell.Value, 64)
	if err != nil || cell.Type != "" && cell.Type != "n" {
		return richText{Whole: cell.Value}.String()
	}
	text := strconv.FormatFloat(number, 'g', -1, 64)
	if threeDecimals.MatchString(text) {
		text += "0" // so that it cannot be thousands
	}
	if cell.Style >= 0 && cell.Style < len(w.formats) {
		text += w.formats[cell.Style]
	}
	return text
}
