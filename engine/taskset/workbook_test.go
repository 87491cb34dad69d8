package taskset

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strconv"
	"strings"
	"testing"
)

// A book is a workbook for a test. Its sheets are text, with a row on each line and bars between the cells.
// A cell such as "5@0%" has a number format, and "=5" is a formula with that saved value.
type book struct {
	sheets []string
	// merged has ranges of the last sheet, between spaces.
	merged string
	// isPending asks a spreadsheet to compute the formulas when it opens the file.
	isPending bool
}

func sheetOf(text string) string { return book{sheets: []string{text}}.String() }

func (b book) String() string {
	parts := map[string]string{}
	var sheets, relations, formats, styles strings.Builder
	style := 0
	for i, text := range b.sheets {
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
		if i == len(b.sheets)-1 && b.merged != "" {
			merged = `<mergeCell ref="` + strings.ReplaceAll(b.merged, " ", `"/><mergeCell ref="`) + `"/>`
		}
		parts[fmt.Sprint("xl/", i)] = fmt.Sprintf("<w><sheetData>%s</sheetData><mergeCells>%s</mergeCells></w>", &rows, merged)
		fmt.Fprintf(&sheets, `<sheet name="S%d" id="%[1]d"/>`, i)
		fmt.Fprintf(&relations, `<Relationship Id="%d" Type="x/worksheet" Target="%[1]d"/>`, i)
	}
	parts["xl/workbook.xml"] = fmt.Sprintf(`<w><sheets>%s</sheets><calcPr fullCalcOnLoad="%t"/></w>`, &sheets, b.isPending)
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

func TestMergedCells(t *testing.T) {
	merged := func(text, ranges string) string { return book{sheets: []string{text}, merged: ranges}.String() }
	const same = "T,C,D\n20,6,8\n20,5,8"
	checkReadings(t, []reading{
		{text: merged("T|C|D\n20|6|8\n20|5", "C2:C3"), same: same, correction: MergedCells},
		{text: merged("T|C|D\n20|6|8\n20|5|9", "C2:C3"), same: same, correction: MergedCells},
		{text: merged("T|20|20\nC|6|5\nD|8", "B3:C3"), same: same, correction: MergedCells},
		{text: merged("T|C|D\n20|6|8\n|5|8", "A2:A3"), same: same},
		{text: merged("Tasks\nT|C|D\n|ms|ms\n20|6|8\n\n20|5|8", "A1:XFD1 A2:A3 A4:A5 B4:B5 C4:C5"), same: same},
		{text: merged("T|C|D\nms|us\n20|6e3|8e3\n20|5e3|8e3", "B2:C2"), same: same, correction: MergedCells},
		{text: merged("T|C|D|note\n20|6|8|x\n20|5|8", "D2:D3"), same: same},
		{text: merged(`T|C`+"\n"+`20|6@0 "us"`+"\n30", "B2:B3"), same: "T,C\n20,6us\n30,6us"},
	})
	checkRefusals(t, ReadOptions{}, map[string]string{
		merged("T|C|note\n20|6|x\n||y", "A2:A3 B2:B3"): "f:3: the period is missing",
	})
}

func TestNumberFormats(t *testing.T) {
	var readings []reading
	for cell, wcet := range map[string]string{
		`800@0 "microseconds"`: "0.8", `2500@0.0,`: "2.5", `2500@#,##0.0,"ms"`: "2.5", `2000@0,.0`: "2", `0.07@0%`: "0.7",
		`20@0\%`: "2", `800@0 [$µs]`: "0.8", `0.002@0.000" (seconds)";"-"`: "2",
	} {
		text := sheetOf("T|C\n10|" + cell)
		readings = append(readings, reading{text: text, same: "T,C\n10," + wcet, correction: NumberFormats})
	}
	for _, code := range []string{
		`0`, `General`, `#,##0.00_);[Red](#,##0.00)`, `0.00E+00`, `# ?/8`, `0 "ms"`, `0 "milliseconds"`, `0.000,"k"`,
		`[Red][>5]0.0;0.0`, `"~"0`, `_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-`, `#\ ##0`,
	} {
		readings = append(readings, reading{text: sheetOf("T|C\n10|2.5@" + code), same: "T,C\n10,2.5"})
	}
	checkReadings(t, append(readings, []reading{
		{text: sheetOf("T|C|priority|made\n10|2|3@\"P\"0|9@[ss]"), same: "T,C,priority\n10,2,3"},
		{text: sheetOf("T|WCET (%)\n10|0.2@0%"), same: "T,C\n10,2", correction: PercentHeading + " " + NumberFormats},
		{text: sheetOf("T|utilization\n10|0.2@0%"), same: "T,C\n10,2"},
		{text: sheetOf("T|C\n10000@0 \"microseconds\"|2000"), same: "T,C\n10,2", correction: NumberFormats},
	}...))
	refusals := map[string]string{}
	for code, want := range map[string]string{
		`[ss].000`: "f:2: the wcet in cell B2 is formatted as a date or a time", `[h]`: "a date or a time",
		`0 "cycles"`: `unknown unit "cycles"`, `[>=1000]0.0,"s";0"ms"`: "depends on the number", `0"000"`: "adds digits",
		`0\.0`: "adds digits", `;;;`: "does not show",
	} {
		refusals[sheetOf("T|C\n10|2@"+code)] = want
	}
	checkRefusals(t, ReadOptions{}, refusals)
}

func TestScaledNumberFormatsGetANote(t *testing.T) {
	for cell, want := range map[string]string{
		`2500@0.0,`:          "cell B2 holds 2500, and is read as 2.5",
		`2500@0.0, "us"`:     "cell B2 holds 2500, and is read as 2.5 us",
		`2500000@0.0,, "ms"`: "cell B2 holds 2.5e+06, and is read as 2.5 ms",
	} {
		if notes := notesOf(t, sheetOf("T|C\n10|"+cell), ReadOptions{}); !strings.Contains(notes, want) {
			t.Errorf("%s: got the notes %q, want %s", cell, notes, want)
		}
	}
	for _, cell := range []string{`0.07@0%`, `2@0 "ms"`, `2@0.000,"k"`} {
		if notes := notesOf(t, sheetOf("T|C\n10|"+cell), ReadOptions{}); strings.Contains(notes, "as their format shows") {
			t.Errorf("%s shows the amount that it holds, but the notes are %q", cell, notes)
		}
	}
}

func TestFormulasThatWereNeverComputed(t *testing.T) {
	pending := func(text string) string { return book{sheets: []string{text}, isPending: true}.String() }
	checkReadings(t, []reading{
		{text: sheetOf("T|C|offset\n10|=2|=0"), same: "T,C\n10,2"},
		{text: pending("T|C|offset|load\n10|=2|0|=0"), same: "T,C\n10,2"},
	})
	checkRefusals(t, ReadOptions{}, map[string]string{
		pending("T|C|offset\n10|2|=0"):   "f:2: the offset in cell C2 is a formula with no saved value; open",
		pending("T|C|priority\n10|2|=0"): "the priority in cell C2",
		pending("T|10\nC|2\njitter|=0"):  "the jitter in cell B3",
		sheetOf("T|C|core\n10|2|="):      "the core in cell C2",
	})
}

func TestSheetsThatExplainTheColumns(t *testing.T) {
	before := func(first string) string { return book{sheets: []string{first, "T|C\n10|2"}}.String() }
	var readings []reading
	for _, legend := range []string{
		"Column|Meaning\nperiod|time between releases\nwcet|worst-case execution time",
		"Column|Meaning|Unit|Example|Least\nperiod|between releases|ms|10|1\nwcet|longest job|ms|2|1",
		"period|wcet\nbetween releases|longest job\n5|1",
		"period|wcet",
		"The period and the wcet are in ms\nAsk me for more",
	} {
		readings = append(readings, reading{text: before(legend), same: "T,C\n10,2", note: `the sheet "S1" is read`})
	}
	checkReadings(t, readings)
	checkRefusals(t, ReadOptions{}, map[string]string{
		before("T|C\n5|l"):                     `"l" is not a number (in the sheet "S0")`,
		before("T|C\n=|="):                     "no saved value",
		before("T|C\nlong|short\n5|1\n6|1"):    `(in the sheet "S0")`,
		book{sheets: []string{"T|C"}}.String(): "there are no rows",
	})
}
