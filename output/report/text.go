package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/rtsweep/rtsweep/output"
)

// Rows of a study's table.
const (
	maxTerminalRows = 40
	maxPageRows     = 500
	terminalWidth   = 100
)

// printable replaces what a terminal would obey and XML would refuse.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
}

// table has a row for each combination of the axes, and a column for each series.
func (v *view) table(maxRows int) Finding {
	t := Finding{Title: printable(v.study.Name), Intro: v.y.label + ", " + v.basis()}
	for _, d := range v.axes {
		if t.Header = append(t.Header, d.name()); len(d.params) > 2 {
			t.Header[len(t.Header)-1] = "variation"
		}
	}
	series := groupBy(v.rows, v.series)
	for _, s := range series {
		t.Header = append(t.Header, v.seriesName(s.level))
	}
	showsCeiling := v.floor != nil && v.floor.metric.CeilingOf != "" && v.sharesFloor(v.rows)
	if showsCeiling {
		t.Header = append(t.Header, v.floorLabel)
	}
	groups := groupBy(v.rows, v.axes...)
	for _, g := range groups[:min(len(groups), maxRows)] {
		cells := make([]string, len(t.Header))
		for i, d := range v.axes {
			cells[i] = d.levels[d.levelOf[g.rows[0]]].label
		}
		for _, s := range groupBy(g.rows, v.series) {
			cells[len(v.axes)+s.level] = v.y.format(s.rows[0])
			if v.trouble != nil && v.trouble.mean[s.rows[0]] > 0 {
				cells[len(v.axes)+s.level] += fmt.Sprintf(" [%.3g]", v.trouble.mean[s.rows[0]])
			}
		}
		if showsCeiling {
			cells[len(cells)-1] = v.floor.format(g.rows[0])
		}
		t.Rows = append(t.Rows, cells)
	}
	if v.trouble != nil {
		t.Intro += "; [mean " + v.trouble.label + "]"
	}
	if len(groups) > maxRows {
		t.Intro += fmt.Sprintf("; the first %d of %d rows, all in summary.parquet", maxRows, len(groups))
	}
	return t
}

func (m *measure) format(row int) string {
	mean, halfWidth := m.mean[row], m.halfWidth[row]
	if math.IsNaN(mean) {
		return "-"
	}
	decimals := 3
	if !m.relative && mean != 0 && m.metric.Type != output.Bool {
		decimals = min(max(0, 3-int(math.Floor(math.Log10(math.Abs(mean))))), 12)
	}
	text := strconv.FormatFloat(mean, 'f', decimals, 64)
	if halfWidth > 1e-12*math.Abs(mean) { // less is rounding
		text += " ± " + strconv.FormatFloat(halfWidth, 'f', decimals, 64)
	}
	return text
}

// WriteText prints a table for each study, the findings, the notes and the runs in trouble.
// Without a Summary it prints no tables.
func WriteText(w io.Writer, sweep *Sweep) error {
	var text strings.Builder
	if line := sweep.incompleteLine(); line != "" {
		text.WriteString(line + "\n\n")
	}
	if sweep.Summary == nil {
		text.WriteString("There are too many points to print; they are in summary.parquet.\n\n")
	} else {
		views, err := sweep.views(Options{})
		if err != nil {
			return err
		}
		for _, v := range views {
			t := v.table(maxTerminalRows)
			t.print(&text)
		}
	}
	for _, f := range sweep.Findings {
		f.print(&text)
	}
	for _, note := range sweep.notes(maxTerminalNotes) {
		text.WriteString("note: " + note + "\n")
	}
	text.WriteString(strings.Join(sweep.troubleLines(), "\n"))
	_, err := fmt.Fprintln(w, strings.TrimRight(text.String(), "\n"))
	return err
}

func (f *Finding) print(w io.Writer) {
	fmt.Fprintln(w, wrap(f.Title+": "+f.Intro, ""))
	columns := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	if !f.Prose {
		fmt.Fprintln(columns, "  "+strings.Join(f.Header, "\t"))
	}
	for _, row := range f.Rows {
		if !f.Prose {
			fmt.Fprintln(columns, "  "+strings.Join(row, "\t"))
			continue
		}
		fmt.Fprintln(w, "\n  "+wrap(row[0]+". "+row[1], "     "))
		for i := 2; i < len(row); i++ {
			fmt.Fprintf(w, "     %-10s %s\n", strings.ToLower(f.Header[i]), wrap(row[i], strings.Repeat(" ", 16)))
		}
	}
	_ = columns.Flush() // into memory
	fmt.Fprintln(w)
}

// wrap breaks text into lines, and indents all but the first.
func wrap(text, indent string) string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(indent)+len(lines[last])+len(word) < terminalWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n"+indent)
}
