// Package xlsxtest writes workbooks for tests.
package xlsxtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strconv"
	"strings"
)

// A Book is a workbook for a test. Its sheets are text, with a row on each line and bars between the cells.
// A cell such as "5@0%" has a number format, and "=5" is a formula with that saved value.
type Book struct {
	Sheets []string
	// Merged has ranges of the last sheet, between spaces.
	Merged string
	// IsPending asks a spreadsheet to compute the formulas when it opens the file.
	IsPending bool
}

// String returns the bytes of the .xlsx file.
func (b Book) String() string {
	parts := map[string]string{}
	var sheets, relations, formats, styles strings.Builder
	style := 0
	for i, text := range b.Sheets {
		var rows strings.Builder
		for line, row := range strings.Split(text, "\n") {
			fmt.Fprintf(&rows, `<row r="%d">`, line+1)
			for cell := range strings.SplitSeq(row, "|") {
				value, code, _ := strings.Cut(cell, "@")
				style++
				fmt.Fprintf(&formats, `<numFmt numFmtId="%d" formatCode="%s"/>`, 200+style, html.EscapeString(code))
				fmt.Fprintf(&styles, `<xf numFmtId="%d"/>`, 200+style)
				rows.WriteString(cellOf(value, style))
			}
			rows.WriteString("</row>")
		}
		merged := ""
		if i == len(b.Sheets)-1 && b.Merged != "" {
			merged = `<mergeCell ref="` + strings.ReplaceAll(b.Merged, " ", `"/><mergeCell ref="`) + `"/>`
		}
		parts[fmt.Sprint("xl/", i)] = fmt.Sprintf("<w><sheetData>%s</sheetData><mergeCells>%s</mergeCells></w>",
			&rows, merged)
		fmt.Fprintf(&sheets, `<sheet name="S%d" id="%[1]d"/>`, i)
		fmt.Fprintf(&relations, `<Relationship Id="%d" Type="x/worksheet" Target="%[1]d"/>`, i)
	}
	parts["xl/workbook.xml"] = fmt.Sprintf(`<w><sheets>%s</sheets><calcPr fullCalcOnLoad="%t"/></w>`, &sheets,
		b.IsPending)
	parts["xl/_rels/workbook.xml.rels"] = fmt.Sprintf(`<r>%s<Relationship Type="x/styles" Target="t"/></r>`, &relations)
	parts["xl/t"] = fmt.Sprintf("<s><numFmts>%s</numFmts><cellXfs><xf/>%s</cellXfs></s>", &formats, &styles)
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range parts {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name}) // into memory
		fmt.Fprint(w, content)
	}
	_ = archive.Close()
	return data.String()
}

func cellOf(value string, style int) string {
	if saved, isFormula := strings.CutPrefix(value, "="); isFormula {
		return "<c><f>A1</f><v>" + saved + "</v></c>"
	}
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		return fmt.Sprintf(`<c s="%d"><v>%s</v></c>`, style, value)
	}
	return `<c t="inlineStr"><is><t>` + value + "</t></is></c>"
}
